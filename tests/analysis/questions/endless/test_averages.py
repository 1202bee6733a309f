"""`longrun(a / b)` against closed forms, and against stationary distributions."""

import math
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest
import rpp

JOBS = """
void job() { reward a += 1; if flip(%s) { job(); job(); } }
{ while true { reward b += 1; job(); } }"""
DESCENT = "void f() { reward b += 1; if flip(3//4) { f(); f(); reward a += 1; } } { f(); }"
REGIMES = """{
  if flip(1//2) return;
  int n = flip(1//3) ? 6 : 3;
  while true { reward b += 2; reward a += n; }
}"""
UNEQUAL_DESCENTS = """
void f() { reward b += 1; if flip(2//3) { f(); f(); } }
void g() { reward b += 1; reward a += 1; if flip(3//4) { g(); g(); } }
{ if flip(1//2) f(); else g(); }"""
RETRIES = """
void f() { reward a += 1; observe flip(1//5); }
{ while true { reward b += 1; query f(); } }"""
EARLY = "{ reward a += 9; while true { reward b += 1//3; } }"


@pytest.mark.parametrize(
    ("text", "ratio", "value"),
    [
        (JOBS % "1//4", "a / b", 2),
        (JOBS % "1//4", "b / b", 1),
        (JOBS % "1//2", "a / b", math.inf),
        (JOBS % "1//2", "b / a", 0),
        (JOBS % "2//3", "b / a", 0),
        (DESCENT, "a / b", F(1, 12)),
        (REGIMES, "a / b", 2),
        (UNEQUAL_DESCENTS, "a / b", F(4, 7)),
        (RETRIES, "a / b", 5),
        (JOBS % "1//4", "a / (a + b)", F(2, 3)),
        (JOBS % "1//4", '(a+"b"+b) / (b)', 4),
        (JOBS % "1//2", "(a + b) / (b + a)", 1),
        (JOBS % "1//2", "b / (a + b)", 0),
        (JOBS % "2//3", "b / (a + b)", 0),
        (REGIMES, "a / (a + b)", F(1, 3) * F(6, 8) + F(2, 3) * F(3, 5)),
        (EARLY, "b / (a + b)", 1),
        (EARLY, "a / b", 0),
        (EARLY, "runtime / b", 3),
    ],
)
def test_exact_answers(asked, text, ratio, value):
    report = asked(text, f"longrun({ratio})")
    assert (report.status, report.answers[0].value) == ("certified", rpp.Interval(value, value))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("{ reward a += 1; reward b += 1; }", "almost no run is endless"),
        (DESCENT.replace("3//4", "1//2"), "almost no run is endless"),
        (JOBS % "2//3", "`b` stops growing"),
        ("{ if flip(1//9) for (;;) { } for (;;) { reward a += 1; reward b += 1; } }", "stops"),
        ("{ int[0..9] n; for (;;) { n++; reward a += n; reward b += 1; } }", "give it a cap"),
    ],
)
def test_no_answer(asked, text, says):
    report = asked(text, "longrun(a / b)")
    assert (report.status, report.answers[0].value) == ("certified", None)
    assert any(says in f"{each.message} {each.help}" for each in report.diagnostics)


def test_an_overloaded_queue_is_not_cut_where_it_is_empty(asked):
    text = """{ int[0..1500] n; while true {
        reward b += 1; reward a += 1500 - n;
        if flip(2//3) { if n < 1500 n++; } else if n > 0 n--; } }"""
    value = asked(text, "longrun(a / b)").answers[0].value
    assert 1 - F(1501, 2**1501 - 1) in value and value.upper - value.lower < 1e-6


def test_averages_agree_with_the_stationary_distribution():
    """Chains may be periodic, or have transient states and several bottom components."""
    random, with_regimes = Random(15), 0
    for _ in range(25):
        size, is_split = random.randint(3, 8), random.random() < 0.6
        matrix, cases = np.zeros((size, size)), []
        a, b = ([random.randint(least, 5) for _ in range(size)] for least in (0, 1))
        for state in range(size):
            chance, targets = random.randint(1, 9), random.choices(range(size), k=2)
            if state and is_split:
                targets = random.choices(range(2 - state % 2, size, 2), k=2)
            np.add.at(matrix[state], targets, [chance / 10, 1 - chance / 10])
            earns = f"reward a += {a[state]}; reward b += {b[state]};"
            move = f"s = flip({chance}//10) ? {targets[0]} : {targets[1]};"
            cases.append(f"if s == {state} {{ {earns} {move} }}")
        text = f"{{ int s = 0; while true {{ {' else '.join(cases)} }} }}"
        limit = np.linalg.matrix_power((matrix + np.eye(size)) / 2, 2**20)
        ratios = (limit @ a) / (limit @ b)
        with_regimes += np.ptp(ratios[limit[0] > 1e-9]) > 1e-6
        value = rpp.analyze_source(text, ask=["longrun(a / b)"]).answers[0].value
        assert value.lower - 1e-8 <= limit[0] @ ratios <= value.upper + 1e-8, text
        assert value.upper - value.lower < 1e-5
    assert with_regimes >= 3
