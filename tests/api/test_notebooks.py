import math
from fractions import Fraction

import pytest
import rpp

WALK = "const ratio p = 0.25; void f() { if flip(p) { f(); f(); } } { f(); }"


@pytest.mark.parametrize(
    ("lower", "upper", "specification", "text"),
    [
        (Fraction(1, 4), Fraction(1, 2), ".3f", "0.375"),
        (Fraction(1, 3), Fraction(1, 3), ".1%", "33.3%"),
        (Fraction(3, 10**900), Fraction(3, 10**900), ".2e", "3.00e-900"),
        (Fraction(0), Fraction(0), ".1f", "0.0"),
        (Fraction(2), math.inf, ">5", "  inf"),
    ],
)
def test_an_interval_is_formatted_by_its_midpoint(lower, upper, specification, text):
    interval = rpp.Interval(lower, upper)
    assert format(interval, specification) == text
    assert float(interval) == float((lower + upper) / 2)
    assert f"{interval}" == str(interval)


def test_the_probability_of_a_value():
    pair = rpp.analyze_source("{ return (uniform(1, 4) // 10, flip(0.5)); }")
    assert pair.probability([0.1, True]) == rpp.Interval(Fraction(1, 8), Fraction(1, 8))
    assert pair.probability((7, False)).upper == 0
    with pytest.raises(ValueError, match="type"):
        pair.probability((0.1, 1))


def test_a_value_that_is_not_listed_may_be_unexplored():
    text = "int[0..1000000000] n; { while flip(0.5) n = n * n % 999983 + 1; return n; }"
    report = rpp.analyze_source(text, max_states=20)
    assert report.probability(123456).upper == report.outcomes[-1].probability.upper > 0


def test_results_print_short():
    text = "{ return uniform(3000); }"
    for result in (rpp.analyze_source(text), rpp.explain_source(text)):
        assert len(str(result)) < 2000
        assert "Certified" in str(result)


def test_a_sweep_has_public_reports(tmp_path):
    (tmp_path / "walk.rpp").write_text(WALK)
    sweep = rpp.sweep(tmp_path / "walk.rpp", defines={"p": [0.25, "3/4"]}, jobs=1)
    assert [row.report.probability(None).lower for row in sweep.rows] == [1, Fraction(1, 3)]
    assert "non-ast" in repr(sweep)
    assert len(sweep.to_csv().splitlines()) == len(sweep.to_json()["rows"]) + 1
    with pytest.raises(rpp.InputError, match="means nothing"):
        rpp.sweep(tmp_path / "walk.rpp", defines={"p": [0.25]}, require=["past"])


def test_a_simulation_is_seeded_and_says_that_it_proves_nothing(tmp_path):
    (tmp_path / "walk.rpp").write_text(WALK)
    first, second = (
        rpp.simulate(tmp_path / "walk.rpp", runs=300, seed=1, rewards=["calls"]) for _ in range(2)
    )
    assert first.to_json() == second.to_json()
    assert 1.5 < first.rewards["calls"].total.value < 2.5
    assert "not proved" in repr(first)
