"""`sd(q)`, against closed forms."""

import math
from fractions import Fraction as F

import pytest
import rpp

TREE = "const ratio P = 0.4; void t() { reward n += 1; if flip(P) { t(); t(); } } { t(); }"
DIE = "{ int d = uniform(1, 6); reward n += d; return d; }"
RARE = "void t() { if flip(1e-8) { reward n += 1; t(); t(); t(); } } { t(); }"


@pytest.mark.parametrize(
    ("text", "question", "value"),
    [
        ("{ return flip(0.1) ? 1 : 0; }", "sd(return)", F(3, 10)),
        ("{ while flip(4//9) reward n += 1; }", "sd(n)", F(6, 5)),
        (DIE, "sd(n | return > 4)", F(1, 2)),
        (DIE, "sd(return | 3)", 0),
        (TREE.replace("0.4", "0.5"), "sd(n)", math.inf),
    ],
)
def test_the_root_of_a_square_is_exact(text, question, value):
    report = rpp.analyze_source(text, ask=[question])
    assert (report.status, report.answers[0].value) == ("certified", rpp.Interval(value, value))


@pytest.mark.parametrize("eps", ["1e-6", "1e-40", "1e-2000"])
@pytest.mark.parametrize(
    ("text", "question", "square"),
    [(TREE, "sd(n)", 120), (DIE, "sd(return)", F(35, 12)), (DIE, "sd(n | return < 4)", F(2, 3))],
)
def test_any_other_root_is_enclosed(text, question, square, eps, tmp_path):
    path = tmp_path / "proof.json"
    report = rpp.analyze_source(text, ask=[question], eps=eps, certificate=path)
    value = report.answers[0].value
    assert report.status == "certified" and value.lower**2 < square < value.upper**2
    assert rpp.verify(path).answers == report.answers


def test_a_small_deviation_is_narrow_too():
    report, p = rpp.analyze_source(RARE, ask=["sd(n)"]), F(1, 10**8)
    value = report.answers[0].value
    assert report.status == "certified"
    assert value.lower**2 <= p * (1 - p) / (1 - 3 * p) ** 3 <= value.upper**2


def test_it_has_no_answer_where_the_variance_has_none():
    assert rpp.analyze_source(DIE, ask=["sd(n | 7)"]).answers[0].value is None


def test_claims_about_it():
    claims = ["sd(n) < 11", "sd(n) < 10.95", "sd(n) > 0"]
    report = rpp.analyze_source(TREE, require=claims)
    assert [each.holds for each in report.requirements] == [True, False, True]
