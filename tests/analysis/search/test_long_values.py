"""Values that square with each step end in wide bounds or an error, not in a long wait."""

import math
from fractions import Fraction

import pytest
import rpp

SQUARES = "".join(f"x{i + 1} = x{i}^2\n" for i in range(40))


@pytest.mark.parametrize(
    "text",
    [
        "a = 10\nb = a^10000\nc = b^10000",
        "a = 1.0001\nb = a^10000\nc = b^10000\nd = c^10000",
        "a = 10\nb = 0.5*b + a^10000\nc = 0.5*c + b^10000",
        f"x0 = 3\n{SQUARES}",
    ],
    ids=["powers", "near 1", "cycles", "squares"],
)
def test_a_towering_value_gets_wide_bounds_and_a_reason(text):
    report = rpp.analyze_source(text, input_format="pps", timeout=100)
    assert report.status == "inconclusive" and "bits" in report.diagnostics[-1].help
    assert list(report.variables.values())[-1].upper == math.inf


def test_a_vanishing_value_is_certified():
    report = rpp.analyze_source(f"x0 = 1/3\n{SQUARES}", input_format="pps", eps="1e-200")
    assert report.status == "certified" and report.variables["x1"].lower == Fraction(1, 9)


def power(exponent):
    return "*".join(["x"] * exponent)


@pytest.mark.parametrize("rest", ["while x > 0 x = x * x;", f"return {power(1500)} > 1;"], ids=len)
def test_a_run_with_a_towering_ratio_is_unexplored(rest, tmp_path):
    start = "if flip(0.75) return true; ratio x = 1 + uniform(1, 2) * 1e-9000;"
    text = f"{{ {start} {rest} return false; }}"
    report = rpp.analyze_source(text, timeout=100, certificate=tmp_path / "proof.json")
    assert report.status == "inconclusive" and "bits" in report.diagnostics[-1].help
    returned, unexplored = report.outcomes
    assert (returned.probability.upper, unexplored.kind) == (1, "unexplored")
    assert Fraction("0.7499") < returned.probability.lower <= Fraction(3, 4)
    assert rpp.verify(tmp_path / "proof.json").outcomes == report.outcomes


def test_a_long_expression_of_short_values_is_exact():
    report = rpp.analyze_source(f"{{ ratio x = uniform(1, 2) // 2; return {power(100)}; }}")
    assert [outcome.value for outcome in report.outcomes] == [Fraction(1, 2**100), 1]


def test_a_towering_constant_is_refused():
    constants = "".join(f"const ratio c{i + 1} = c{i} * c{i};" for i in range(40))
    with pytest.raises(rpp.InputError, match="number-too-large"):
        rpp.analyze_source(f"const ratio c0 = 10; {constants} {{ return c40 > 0; }}")


def test_a_grammar_with_a_vanishing_total_weight_ends():
    rules = "".join(f"N{i} -> N{i + 1} N{i + 1} [1]\n" for i in range(40)) + "N40 -> 'a' [1/3]\n"
    report = rpp.analyze_source(rules, timeout=100, eps="1e-200")
    assert report.status == "certified" and report.termination.probability.upper < 1e-200
