import pytest
import rpp

HALF = "write `0.5`"


@pytest.mark.parametrize(
    ("code", "advice"),
    [
        ("return flip(0,5);", HALF),
        ("return flip(1 - 0,5);", HALF),
        ("f(0,5);", HALF),
        ("ratio p = 0,5;", HALF),
        ("prob { 0,5: f(1); _: f(0); }", HALF),
        ("return (0,5: 1 | 0,5: 2);", HALF),
        ("return flip(0,125);", "write `0.125` if"),
        ("return 1,000;", "`1000` if it groups thousands, or `1.000` if"),
        ("return uniform(1,000,000);", "`1000000`"),
        ("return uniform(1,000);", "`1000`"),
        ("return flip(50%);", HALF),
        ("return flip(100 %);", "write `1`"),
        ("return flip(0%);", "write `0`"),
        ("ratio p = 2.5%;", "write `0.025`"),
        ("prob { 50%: f(1); _: f(0); }", HALF),
        ("return flip(50);", "50 percent is `0.5`"),
        ("return flip(1, 2);", "a fair coin"),
    ],
)
def test_the_cause_is_named(code, advice):
    with pytest.raises(rpp.InputError) as caught:
        rpp.analyze_source(f"void f(ratio p) {{ }} {{ {code} }}")
    assert advice in caught.value.diagnostics[0].help


def test_commas_and_remainders_keep_their_meaning():
    report = rpp.analyze_source("{ return (uniform(0,1), 50%7); }")
    assert [outcome.value for outcome in report.outcomes] == [(0, 1), (1, 1)]
