import math
from fractions import Fraction as F

import pytest
import rpp
from rpp.compiler.formats.automata import problem as ppda

BRANCHING = """\
start q Z
q Z -> 1//4 : q Z Z
q Z -> 1//2 : q
q Z -> 1//4 : r
r Z -> 1 : r
reward cost r = 3
"""
ROOT = math.sqrt(2)


def outcomes(report):
    return {outcome.value: outcome.probability for outcome in report.outcomes}


def near(interval, value):
    return interval.lower - 1e-12 <= value <= interval.upper + 1e-12 < interval.lower + 1e-4


def test_outcomes_and_rewards():
    report = rpp.analyze_source(BRANCHING, rewards=["runtime", "cost"])
    assert near(outcomes(report)["q"], 2 - ROOT) and near(outcomes(report)["r"], ROOT - 1)
    assert near(report.rewards["runtime"].total, 2 * ROOT - 1)
    assert near(report.rewards["cost"].total, 3 * (3 - 2 * ROOT))
    assert report.termination.verdict == "past" and not report.diagnostics


def test_explain_counts_each_rule(tmp_path):
    (tmp_path / "a.ppda").write_text(BRANCHING)
    [file] = rpp.explain(tmp_path / "a.ppda").files
    assert near(file.lines[3].executions, 2 * (ROOT - 1))
    assert near(file.lines[5].executions, 3 - 2 * ROOT)
    assert (file.procedures[0].name, file.procedures[0].line) == ("q Z", 2)


def test_pushes_are_top_first():
    text = "start a S\na S -> 1 : a X Y Z\na X -> 1 : b\nb Y -> 1 : c W\nc W -> 1 : c\nc Z -> 1 : d"
    report = rpp.analyze_source(text, rewards=["runtime"])
    assert 1 in outcomes(report)["d"] and 5 in report.rewards["runtime"].total
    assert report.termination.verdict == "past"


def test_long_push_is_linear():
    report = rpp.analyze_source(f"start q S\nq S -> 1 : q{' A' * 500}\nq A -> 1 : q")
    assert 1 in outcomes(report)["q"] and report.stats.terms < 1100


def test_names_comments_and_a_late_start():
    text = """
    start f@3(n=1,a=[0,1]) -> 0.5 : return(true) # a state called start
    start f@3(n=1,a=[0,1])->1 / 4: a#b:c
    start f@3(n=1,a=[0,1]) -> 25e-2 : a#b:c
    start f@3(n=1,a=[0,1]) -> 0 : never stuck
    start start f@3(n=1,a=[0,1])
    reward calls start=2
    """
    report = rpp.analyze_source(text, rewards=["calls"])
    assert {name: p.lower for name, p in outcomes(report).items()} == {
        "return(true)": 0.5,
        "a#b:c": 0.5,
    }
    assert 2 in report.rewards["calls"].total and not report.diagnostics


@pytest.mark.parametrize(
    ("push", "pop", "verdict", "probability"),
    [
        ("0.6", "0.4", "non-ast", F(2, 3)),
        ("0.5", "0.5", "ast-not-past", 1),
        ("0.5", "0.375", "non-ast", F(1, 2)),
        ("0.1", "1.6", "unknown", 2),
    ],
)
def test_verdict(push, pop, verdict, probability):
    report = rpp.analyze_source(f"start q Z\nq Z -> {push} : q Z Z\nq Z -> {pop} : q")
    assert report.termination.verdict == verdict and probability in outcomes(report)["q"]


def test_endless_steps_pay_runtime():
    report = rpp.analyze_source("start q Z\nq Z -> 1 : q Z", rewards=["runtime"])
    assert report.termination.verdict == "non-ast"
    assert report.rewards["runtime"].total.lower == math.inf


def test_unreachable_pairs_do_not_count():
    report = rpp.analyze_source(BRANCHING + "s Z -> 7 : q\nq Y -> 0.1 : s Z")
    assert report.termination.verdict == "past" and not report.diagnostics


def test_reachable_pair_without_rules_loses_its_runs():
    report = rpp.analyze_source(BRANCHING.replace("r Z -> 1", "r Y -> 1"), normalize=True)
    [warning] = report.diagnostics
    assert "`r Z`, which has no rules" in warning.message and warning.line == 4
    assert report.termination.verdict == "non-ast"


def test_one_warning_names_the_worst_pair_and_normalize_mends_it():
    text = "start q A\nq A -> 0.9 : q B\nq B -> 0.25 : q\nq B -> 0.25 : r"
    [warning] = rpp.analyze_source(text).diagnostics
    assert "2 reachable pairs" in warning.message and "`q B`" in warning.message
    assert "--normalize" in warning.help and warning.line == 3
    report = rpp.analyze_source(text, normalize=True)
    assert 0.5 in outcomes(report)["r"] and report.termination.verdict == "past"
    assert not report.diagnostics


def test_unfinished_reachability_claims_no_termination(monkeypatch):
    monkeypatch.setattr(ppda, "BASE_EFFORT", 3)
    monkeypatch.setattr(ppda, "EFFORT_PER_RULE", 0)
    assert rpp.analyze_source(BRANCHING).termination.verdict == "past"
    report = rpp.analyze_source(BRANCHING + "s Y -> 1 : s")
    assert report.termination.verdict == "unknown" and near(outcomes(report)["r"], ROOT - 1)
    assert [warning.code for warning in report.diagnostics] == ["weights-unchecked"]


def test_reward_of_a_state_that_is_never_left():
    [warning] = rpp.analyze_source(BRANCHING + "reward cost rr = 1").diagnostics
    assert (warning.code, warning.line) == ("unused-reward", 7)


@pytest.mark.parametrize(
    ("line", "code", "says"),
    [
        ("q Z -> -0.7 : q", "negative-weight", "logarithm"),
        ("q Z -> 0,5 : q", "decimal-comma", "0.5"),
        ("q Z -> p : q", "invalid-number", "`p`"),
        ("q Z -> 1//0 : q", "division-by-zero", "zero"),
        ("q Z -> 1e99999 : q", "number-too-large", "limit"),
        ("q -> 1 : q", "syntax-error", "before its `->`"),
        ("q Z -> q Z Z", "syntax-error", "a weight"),
        ("q Z -> 1 :", "syntax-error", "next state"),
        ("q Z -> 0.5 : q | 0.5 : r", "syntax-error", "one rule"),
        ("The end", "syntax-error", "not a rule"),
        ("start q Z Z", "syntax-error", "one stack symbol"),
        ("start r Z", "duplicate-name", "line 1"),
        ("reward cost r = 1", "duplicate-name", "line 6"),
        ("reward cost = 1", "syntax-error", "a state"),
        ("reward cost q = -1", "negative-reward", "negative"),
        ("reward runtime q = 1", "reserved-name", "built in"),
    ],
)
def test_error(line, code, says):
    with pytest.raises(rpp.InputError) as raised:
        rpp.analyze_source(BRANCHING + line)
    [error] = raised.value.diagnostics
    assert (error.code, error.line) == (code, 7) and says in f"{error.message} {error.help}"


def test_sum_of_weights_is_limited():
    rules = "".join(f"q Z -> 1/{10**3000 + n} : q\n" for n in range(20))
    with pytest.raises(rpp.InputError, match="number-too-large"):
        rpp.analyze_source(f"start q Z\n{rules}")


def test_missing_start_and_empty_file():
    with pytest.raises(rpp.InputError, match=r":2:1: error\[no-start\]"):
        rpp.analyze_source("\nq Z -> 1 : q")
    with pytest.raises(rpp.InputError, match="no rules"):
        rpp.analyze_source("# later", input_format="ppda")
