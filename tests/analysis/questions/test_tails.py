"""Probabilities and quantiles of rewards, against closed forms."""

import json
import math
from fractions import Fraction as F

import pytest
import rpp
from gmpy2 import mpq
from rpp.checker.answers import threshold
from rpp.checker.rationals import INF, Interval

TREE = "void t() {{ reward n += 1; if flip({}) {{ t(); t(); }} }} {{ t(); }}".format
QUIET = "void q() {{ if flip({}) {{ q(); q(); q(); }} }}".format  # earns nothing
RETRY = "{ while flip(2//3) reward n += 3//2; }"
HANGS = "{ reward n += 2; if flip(1//4) { reward n += 4; while true { } } }"
# A third of the runs hang for nothing, a third earn for ever.
MIXED = "{ int k = uniform(3); reward n += 1; while k > 0 { if k == 2 reward n += 1; } }"
CRITICAL_START = QUIET("1//3") + "{ while flip(1//2) { q(); reward n += 1; } }"
GOLDEN = QUIET("1//2") + "{ reward n += 1; q(); reward n += 2; }"
RARE = "void t() { if flip(1e-6) reward n += 1; if flip(1//2) { t(); t(); } } { t(); }"
GROWING = "{ int k = 0; while flip(1//2) { k++; reward n += k; } return k % 2 == 0; }"
SLICED = "{ int k = 0; while flip(1//2) { k++; reward n += 1; } return k; }"
COINS = "{ int k = 0; while k < 30 { k++; if flip(1//3) reward n += 1; } }"
JITTER = """{
  reward n += uniform(1000); if flip(1//4) return false;
  reward n += uniform(1, 999); return true;
}"""
WALK = "{ int[0..5000] x = 1; while x > 0 { x += flip(2//5) ? 1 : -1; reward n += 1; } }"
LEAKY = "S -> S S [0.75]\nS -> 'a' [0.25]\n"


def size(p, nodes):
    """The probability that a tree has so many nodes."""
    inner = nodes // 2
    return math.comb(2 * inner, inner) // (inner + 1) * p**inner * (1 - p) ** (inner + 1)


def more_than(p, nodes):
    return 1 - sum(size(p, each) for each in range(1, nodes + 1, 2))


def answer(text, question, folder, **options):
    report = rpp.analyze_source(text, ask=[question], certificate=folder / "c.json", **options)
    assert rpp.verify(folder / "c.json").answers == report.answers
    return report.status, report.answers[0].value


@pytest.mark.parametrize(
    ("text", "question", "value"),
    [
        (TREE("1//3"), "P(n == 7)", size(F(1, 3), 7)),
        (TREE("1//3"), "P(n != 7)", 1 - size(F(1, 3), 7)),
        (TREE("1//3"), "P(n == 1000)", 0),
        (TREE("1//3"), "P(n < 1)", 0),
        (TREE("1//3"), "P(n >= -4)", 1),
        (TREE("1//3"), "P(n == 2.5)", 0),
        (TREE("1//3"), "P(5 < n < 3)", 0),
        (TREE("1//3"), "P(n < inf)", 1),
        (TREE("1//3"), "quantile(n, 1)", math.inf),
        (TREE("1//2"), "quantile(n, 0.5)", 1),
        (TREE("2//3"), "P(n == inf)", F(1, 2)),
        (TREE("2//3"), "P(1 < n < inf)", F(1, 6)),
        (TREE("2//3"), "P(n > 9 | termination)", more_than(F(1, 3), 9)),
        (TREE("2//3"), "quantile(n, 0.51)", math.inf),
        (RETRY, "P(3 <= n < 6)", F(4, 9) - F(16, 81)),
        (RETRY, "quantile(n, 5/9)", F(3, 2)),
        (HANGS, "P(n == 6)", F(1, 4)),
        (HANGS, "P(n > 1e12)", 0),
        (HANGS, "quantile(n, 1)", 6),
        (HANGS, "quantile(n, 1 | termination)", 2),
        (MIXED, "P(n == 1)", F(2, 3)),
        (MIXED, "P(n == inf)", F(1, 3)),
        (MIXED, "quantile(n, 2/3)", 1),
        (MIXED, "quantile(n, 0.67)", math.inf),
        (CRITICAL_START, "P(n > 20)", F(1, 2**21)),
        (GOLDEN, "P(n == 2)", 0),
        (GROWING, "P(n > 10)", F(1, 32)),
        (GROWING, "quantile(n, 0.9)", 6),
        (SLICED, "P(n > 99)", F(1, 2**100)),
        (COINS, "P(n == 30)", F(1, 3**30)),
        (COINS, "quantile(n, 1)", 30),
        (COINS, "P(calls > 0)", 0),
        (JITTER, "P(n > 1996)", F(3, 4) * F(3, 1000 * 999)),
        (JITTER, "P(n > 899 | false)", F(1, 10)),
        (JITTER, "quantile(n, 1)", 1998),
        (LEAKY, "P(length >= 0)", F(1, 3)),
        (LEAKY, "P(length > 1)", F(1, 12)),
        (LEAKY, "P(length > 1 | termination)", F(1, 4)),
        (LEAKY, "quantile(length, 0.75)", 1),
    ],
)
def test_a_cheap_answer_is_exact(text, question, value, tmp_path):
    assert answer(text, question, tmp_path) == ("certified", rpp.Interval(value, value))


@pytest.mark.parametrize(
    ("text", "question", "value", "eps"),
    [
        (TREE("1//10"), "P(n > 2500)", more_than(F(1, 10), 2500), "1e-6"),
        (TREE("1//2"), "P(n == 4201)", size(F(1, 2), 4201), "1e-6"),
        (TREE("2//3"), "P(n == 1501)", size(F(2, 3), 1501), "1e-6"),
        (TREE("1//3"), "P(n > 1700)", more_than(F(1, 3), 1700), "1e-30"),
        (RETRY, "P(n > 30000)", F(2, 3) ** 20001, "1e-6"),
        (CRITICAL_START, "P(n > 2000)", F(1, 2**2001), "1e-6"),
        (GROWING, "P(n > 10 | true)", F(1, 64), "1e-6"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_far_tail_keeps_its_digits(text, question, value, eps, tmp_path):
    status, found = answer(text, question, tmp_path, eps=eps)
    assert status == "certified" and value in found
    assert found.upper - found.lower <= F(eps) * value


def test_states_beyond_the_series_cost_it_nothing(tmp_path):
    """The variance needs the whole model. A walk takes as many steps as a tree has nodes."""
    questions = ["Var(n)", "P(n > 200)"]
    report = rpp.analyze_source(WALK, ask=questions, certificate=tmp_path / "c.json")
    assert report.status == "certified" and more_than(F(2, 5), 200) in report.answers[1].value
    lemma = json.loads((tmp_path / "c.json").read_text())["lemmas"]["P(n > 200)"]
    assert sum(len(step["block"]) for step in lemma["series_steps"]) < 1000


def test_runs_that_earn_nothing_may_be_nearly_critical_or_irrational(tmp_path):
    rare, golden = answer(RARE, "P(n > 0)", tmp_path), answer(GOLDEN, "P(n == 1)", tmp_path)
    keep = 1 - 1e-6
    assert rare[0] == golden[0] == "certified"
    assert float(rare[1]) == pytest.approx(1 - (1 - math.sqrt(1 - keep**2)) / keep, rel=1e-6)
    assert float(golden[1]) == pytest.approx((3 - math.sqrt(5)) / 2, rel=1e-6)


def test_unexplored_runs_may_earn_anything(tmp_path):
    for question, value in ("P(n > 5000)", F(1, 2**100)), ("P(n == 5050)", F(1, 2**101)):
        status, found = answer(GROWING, question, tmp_path, max_states=30)
        assert status == "inconclusive" and value in found
    assert 45 in answer(GROWING, "quantile(n, 0.999)", tmp_path, max_states=8)[1]


def test_a_condition_that_never_holds_gives_no_answer(tmp_path):
    for question in "P(n > 1 | error)", "quantile(n, 0.5 | error)":
        assert answer(RETRY, question, tmp_path) == ("certified", None)


def test_a_limit_ends_in_sound_bounds_and_says_so():
    fine = "{ while flip(1//2) reward n += flip(1//2) ? 1 : 0.123456789; }"
    report = rpp.analyze_source(fine, ask=["P(n > 0.5)"])
    assert report.status == "inconclusive" and report.answers[0].value.upper == F(1, 2)
    assert [each.code for each in report.diagnostics] == ["series-cut"]
    assert "about 1e-09" in report.diagnostics[0].help


def test_rounding_a_discounted_reward_as_advised_encloses_its_tail():
    def tail(rounding):
        earned = f"{rounding}(1000 * pow(1.035, -y)) // 1000"
        text = f"{{ for (int y = 0; y < 20 && flip(0.8); y++) reward q += {earned}; }}"
        return rpp.analyze_source(text, ask=["P(q > 2)"]).answers[0].value

    assert tail("floor").lower <= F(4, 5) ** 3 <= tail("ceil").upper < 0.52


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda lemma: lemma["series_steps"].pop(), "does not follow"),
        (lambda lemma: lemma.update(steps=[]), r"u(0)"),
        (lambda lemma: lemma.update(scale="2"), "f(u) <= u"),
        (lambda lemma: lemma.update(degree=10), "cut series"),
        (lambda lemma: lemma.update(shifts=[0] * len(lemma["shifts"])), "compile to"),
        (lambda lemma: lemma["meaning"].update(exits=[[1, 2]]), "misstates"),
        (lambda lemma: lemma.pop("shifts"), "is missing"),
    ],
)
def test_a_changed_series_proves_nothing(tamper, message, tmp_path):
    answer(TREE("1//3"), "P(n > 300)", tmp_path)
    document = json.loads((tmp_path / "c.json").read_text())
    tamper(document["lemmas"]["P(n > 300)"])
    (tmp_path / "c.json").write_text(json.dumps(document))
    report = rpp.verify(tmp_path / "c.json")
    assert report.status == "refuted" and message in report.diagnostics[0].message


def test_a_quantile_needs_both_of_its_inequalities():
    def bounds(from_low, beyond_high):
        operands = [mpq(1, 2)], [mpq(3)], from_low, [mpq(5)], beyond_high
        return threshold(*(Interval(each[0], each[-1]) for each in operands))

    half, less, more = mpq(1, 2), mpq(1, 3), mpq(2, 3)
    assert bounds([more], [less, half]) == (3, 5)
    assert bounds([half, more], [half]) == (0, 5)
    assert bounds([more], [less, more]) == (3, INF)
