"""Whole distributions: their bins, their figures and their views."""

import math
import random
from fractions import Fraction as F
from itertools import pairwise

import pytest
import rpp
from gmpy2 import mpq
from rpp.analysis.distributions.bins import MOST_BINS, ranges_of

RETRY = "{ while flip(4//5) reward n += 1; }"
TREE = "void t() {{ reward n += 1; if flip({}) {{ t(); t(); }} }} {{ t(); }}".format


def exactly(value):
    return rpp.Interval(value, value)


def test_bins_hold_each_value_up_to_their_end_once():
    rng = random.Random(0)
    for _ in range(300):
        step, spread = (
            mpq(rng.randint(1, 9), rng.choice([1, 1, 4, 1009])),
            rng.choice([9, 99, 10**9]),
        )
        start, power = rng.choice([0, 1, -50]), rng.choice([1, 8])
        draws = [
            step * (start + int(spread * rng.random() ** power)) for _ in range(rng.randint(1, 99))
        ]
        values = sorted(set(draws))
        ranges = ranges_of(values, lambda x, all=draws: mpq(sum(d <= x for d in all), len(all)))
        assert 0 < len(ranges) <= MOST_BINS + 2 and all(first <= last for first, last in ranges)
        assert all(before[1] < after[0] for before, after in pairwise(ranges))
        assert all(any(a <= value <= b for a, b in ranges) for value in values)


def test_a_geometric_reward(tmp_path):
    report = rpp.analyze_source(RETRY, distribution="n", certificate=tmp_path / "c.json")
    found, q = report.distributions["n"], F(4, 5)
    assert (report.status, found.given, found.bins[0].first) == ("certified", None, 0)
    for each in found.bins:
        assert q**each.first - q ** (each.last + 1) in each.probability
        assert 1 - q ** (each.last + 1) in each.cumulative
    assert q ** (found.bins[-1].last + 1) in found.tail and found.tail.upper < F(1, 1000)
    assert found.mean == exactly(4) and found.deviation.lower**2 < 20 < found.deviation.upper**2
    assert found.quantiles == {
        0.5: exactly(3),
        0.9: exactly(10),
        0.99: exactly(20),
        0.999: exactly(30),
    }
    assert rpp.verify(tmp_path / "c.json").distributions == report.distributions
    assert report.to_json()["distributions"]["n"]["quantiles"]["0.9"]["upper"] == "10"
    assert "tail" in repr(report) and "Distribution of n" in report._repr_html_()


def test_endless_runs_are_in_the_tail():
    found = rpp.analyze_source(TREE("2//3"), distribution="n").distributions["n"]
    assert F(1, 2) < found.tail.lower < F(501, 1000)
    assert found.quantiles[0.9] == found.deviation == exactly(math.inf)
    forever = rpp.analyze_source("{ while true reward n += 1; }", distribution="n")
    assert forever.distributions["n"].tail == exactly(1) and "over" in repr(forever)


def test_a_grammar_is_given_termination():
    report = rpp.analyze_source("S -> S S [0.75]\nS -> 'a' [0.25]\n", distribution="length")
    found = report.distributions["length"]
    assert (found.given, found.bins[0].probability) == ("termination", exactly(F(3, 4)))
    assert "Given termination." in repr(report)


def test_many_returned_numbers_are_binned_given_that_a_run_returns():
    report = rpp.analyze_source("{ int x = uniform(1, 200); observe x <= 100; return x; }")
    found = report.distributions["return"]
    assert [(each.first, each.last) for each in found.bins[:2]] == [(1, 5), (6, 10)]
    assert {each.probability for each in found.bins} == {exactly(F(1, 20))}
    assert found.quantiles[0.5] == exactly(50) and found.tail == exactly(0)
    assert found.deviation.lower**2 < F(9999, 12) < found.deviation.upper**2
    shown = repr(report)
    assert "96 to 100" in shown and "rejected" in shown and "return 1" not in shown
    assert not rpp.analyze_source("{ return uniform(25); }").distributions


def test_unexplored_runs_may_return_anything():
    text = "{ int n = 0; while flip(0.9) n++; return n; }"
    report = rpp.analyze_source(text, distribution="return", max_states=60, optimize="never")
    found, q = report.distributions["return"], F(9, 10)
    assert report.status == "inconclusive" and found.quantiles[0.999].upper == math.inf
    for each in found.bins:
        assert q**each.first - q ** (each.last + 1) in each.probability
        assert 1 - q ** (each.last + 1) in each.cumulative
    assert found.deviation.lower**2 < 90 < found.deviation.upper**2


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (RETRY, "m", "no reward `m`"),
        (RETRY, "", "no reward ``"),
        (RETRY, "return", "not a number"),
        ("x = 0.5*x + 1", "return", "no runs"),
        ("x = 0.5*x + 1", "runtime", "no reward|no runs"),
    ],
)
def test_a_wrong_name_is_an_input_error(text, name, message):
    with pytest.raises(rpp.InputError, match=message):
        rpp.analyze_source(text, distribution=name)


def test_explain_adds_the_spread_only_if_it_is_cheap():
    assert rpp.explain_source(RETRY, rewards=["n"]).distribution.quantiles[0.9] == exactly(10)
    assert rpp.explain_source(TREE("2//3"), rewards=["n"]).distribution.given == "termination"
    assert rpp.explain_source("{ while flip(0.99999) { } }").distribution is None
