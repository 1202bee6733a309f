"""Values far below the range of doubles keep their digits, and cost no more than others."""

from fractions import Fraction

import pytest
import rpp

EVIDENCE = """{
  bool b = flip(1//3);
  for (int i = 0; i < %d; i++) { observe flip(b ? 0.6 : 0.5); observe flip(b ? 0.5 : 0.6); }
  return b;
}"""
RUIN = "{ int x = 1; while x > 0 && x < %d { if flip(1//4) x++; else x--; } return x > 0; }"


def assert_six_digits(bounds, value):
    assert bounds.lower <= value <= bounds.upper <= bounds.lower * Fraction("1.000001")


@pytest.mark.parametrize("optimize", ["never", "always"])
def test_long_evidence_takes_doubles_alone(optimize, tmp_path):
    proof = tmp_path / "proof.json"
    report = rpp.analyze_source(EVIDENCE % 1800, optimize=optimize, certificate=proof)
    (heads,) = (outcome for outcome in report.outcomes if outcome.value is True)
    assert_six_digits(heads.posterior, Fraction(1, 3))
    assert report.stats.guesses < 10
    assert rpp.verify(proof).outcomes == report.outcomes


def test_a_claim_that_hangs_on_long_values_gets_them():
    report = rpp.analyze_source(EVIDENCE % 1000, require=["posterior(true) == 1/3"])
    assert report.status == "certified" and report.requirements[0].holds


def test_more_digits_alone_do_not_make_long_values_exact():
    report = rpp.analyze_source(EVIDENCE % 1000, eps="1e-30")
    (heads,) = (outcome for outcome in report.outcomes if outcome.value is True)
    assert Fraction(1, 3) in heads.posterior
    assert 0 < heads.posterior.upper - heads.posterior.lower < Fraction("1e-30")


@pytest.mark.parametrize("goal", [100, 3000])
def test_a_tiny_value_on_a_cycle_has_six_digits(goal):
    (answer,) = rpp.analyze_source(RUIN % goal, ask=["P(true)"]).answers
    assert_six_digits(answer.value, Fraction(2, 3**goal - 1))


@pytest.mark.parametrize(
    ("equations", "value"),
    [
        ("a = 1e200\nx = 1e-400*a*a + 0.1*x^2", "1.1270166537925831"),
        ("a = 0.5*a^2 + 0.25\nx = 1e-900*a + 0.5*x", "5.857864376269049e-901"),
        ("a = 0.5*a^2 + 0.25\nb = 1e-900*a\nx = 1e1800*b", "2.928932188134524e899"),
    ],
)
def test_exponents_far_outside_doubles(equations, value):
    report = rpp.analyze_source(equations, input_format="pps", optimize="always")
    lower, upper = report.variables["x"].lower, report.variables["x"].upper
    assert Fraction(value) * Fraction("0.999999") < lower <= Fraction(value) * Fraction("1.000001")
    assert Fraction(value) * Fraction("0.999999") <= upper < Fraction(value) * Fraction("1.000001")


def test_many_tiny_outcomes_that_nobody_asked_for_stay_short():
    report = rpp.analyze_source(
        "{ int n = 0; while n < 3500 && flip(0.1) n++; return n; }",
        eps="1e-6",
        update="gauss-seidel",
    )
    last = max(report.outcomes, key=lambda outcome: outcome.value).probability
    assert last.lower == 0 and Fraction("1e-400") < last.upper < Fraction("1e-150")
