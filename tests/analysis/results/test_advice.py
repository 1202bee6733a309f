import pytest
import rpp


@pytest.mark.parametrize(
    ("text", "place", "rewrite"),
    [
        ("{ int a; int b; while a != b + 3 { if flip(0.5) a++; else b++; } }", "ab", "difference"),
        ("{ int x = 1; while x > 0 x += flip(0.5) ? 1 : -1; }", ["x"], "a recursion"),
        ("{ ratio x = 1; while x > 0.001 x *= flip(0.5) ? 0.9 : 1.07; }", ["x"], "Round it"),
        ("{ int s; while flip(0.9) s += uniform(9); return s % 99; }", ["s"], "`--reward total`"),
        ("{ bool a[30]; while flip(0.9) a[uniform(30)] = true; return a; }", ["a"], "combination"),
        ("{ return uniform(9999) * uniform(9999); }", ["uniform(9999)"], "fewer values"),
    ],
)
def test_a_large_model_is_told_its_cause_and_a_rewrite(text, place, rewrite):
    (warning,) = rpp.analyze_source(text, max_states=500, optimize="never").diagnostics
    assert warning.span.text in place
    assert rewrite in warning.help and warning.help.endswith("raise --max-states")


def test_a_verdict_that_rests_on_int_says_so_and_the_rewrite_has_the_other():
    report = rpp.analyze_source("{ int x = 32760; while x > 32700 x += flip(0.5) ? 1 : -1; }")
    (warning,) = report.diagnostics
    assert report.termination.verdict == "past" and "the verdict rests on the range" in warning.help
    unbounded = rpp.analyze_source(warning.help.split("`")[-2] + "{ down(); }")
    assert unbounded.termination.verdict == "ast-not-past"


@pytest.mark.parametrize(
    "text",
    [
        "{ int[0..40] x = 1; while x > 0 x += flip(0.5) ? 1 : -1; }",
        "{ int x = 32700; while x > 32699 x += flip(0.1) ? 1 : -1; }",
        "{ int x = 200; if flip(0.5) x *= x; }",
    ],
)
def test_a_chosen_range_a_negligible_overflow_and_a_plain_fault_get_no_such_advice(text):
    (warning,) = rpp.analyze_source(text).diagnostics
    assert warning.help == "such a run ends with the outcome `error`"


def test_so_does_the_verdict_of_a_truncated_model():
    race = "{ int a; int b; while a != b + 3 { if flip(0.5) a++; else b++; } }"
    queue = "{ int q = 1; while q > 0 q += flip(0.4) ? 1 : -1; }"
    for text, rests in (race, True), (queue, False):
        report = rpp.analyze_source(text, max_states=20)
        assert report.termination.verdict == "past"
        assert ("may rest on the range" in report.diagnostics[0].message) == rests


def test_stats_count_the_nodes_explored():
    walk = "{ int[0..N] x = 1; while x > 0 x += flip(0.5) ? 1 : -1; }"
    small, large = (rpp.analyze_source(walk.replace("N", n)).stats.nodes for n in ("10", "30"))
    assert large - small == 20


def test_under_a_question_an_error_says_how_to_ask_for_it():
    (warning,) = rpp.analyze_source("{ return 1 / uniform(2); }", ask=["P(1)"]).diagnostics
    assert "`P(error)`" in warning.help


def test_arithmetic_in_a_question_is_named():
    with pytest.raises(rpp.InputError) as refusal:
        rpp.analyze_source("{ return 1; }", ask=["P(1) / P(1)"])
    assert "no arithmetic" in refusal.value.diagnostics[0].help
