"""Answers against closed forms. Each one's certificate has to give the same again."""

import math
from fractions import Fraction as F

import pytest
import rpp

TREE = "void t() { reward nodes += 1; if flip(%s) { t(); t(); } } { t(); }"
DIE = "int die() { int d = uniform(1, 4); return d == 4 ? 4 + die() : d; } { return die(); }"
SIGNED = "{ int d = uniform(-2, 3); assert d != 3; return d; }"
HALVES = "{ return uniform(1, 4) // 2; }"
MOODS = "{ bool b = flip(1//3); while flip(b ? 3//4 : 1//2) reward t += 2; return b; }"
HANGS = "{ reward fee += 1; if flip(1//4) { reward fee += 4; while true { } } }"
RETRY = "void f() { reward tries += 1; observe flip(1//4); } { query f(); }"
COUNTED = "int[0..1000000000] n; { while flip(1//2) { n++; reward t += 1; } return n % 2 == 0; }"
SUMS = "S -> S '+' S [0.25] | 'x' [0.5] | 'New York' [0.25]"
LEAKY = "0.75 S -> S S\n0.25 S -> a"
EMPTY = "S -> 'a' S [0.5] | S [0.25] | [0.25]"
HIDDEN = "{ int x = uniform(1, 6); bool even = x % 2 == 0; return even; }"
STATES = "start q Z\nq Z -> 0.5 : q Z\nq Z -> 0.125 : yes\nq Z -> 0.375 : no"


@pytest.mark.parametrize(
    ("text", "question", "value"),
    [
        (TREE % "1//3", "Var(nodes)", 24),
        (TREE % "1//2", "Var(nodes)", math.inf),
        (TREE % "2//3", "Var(nodes)", math.inf),
        (TREE % "2//3", "Var(nodes | termination)", 24),
        (TREE % "2//3", "E(nodes | return)", 3),
        (TREE % "2//3", "termination", F(1, 2)),
        (DIE, "P(return > 40)", F(1, 4**10)),
        (DIE, "P(5 <= return < 7)", F(1, 8)),
        (DIE, "P(7 > return)", F(7, 8)),
        (DIE, "P(return = 5 | return > 4)", F(1, 4)),
        (DIE, "P(return > 0 | return > 4)", 1),
        (DIE, "E(return | return > 4)", 4 + F(10, 3)),
        (DIE, "Var(return)", F(2, 3) + 16 * F(4, 9)),
        (DIE, "quantile(return, 0.99)", 14),
        (DIE, "quantile(return, 0.6 | return > 8)", 11),
        (MOODS, "median(t | true)", 4),
        (SIGNED, "mean", 0),
        (SIGNED, "median(return)", 0),
        (SIGNED, "Var(return)", 2),
        (SIGNED, "E(return | return < 0)", F(-3, 2)),
        (SIGNED, "P(return >= 0)", F(1, 2)),
        (SIGNED, "P(return != 0)", F(2, 3)),
        (SIGNED, "P(error | termination)", F(1, 6)),
        (SIGNED, "P(error | return)", 0),
        (SIGNED, "quantile(return, 0.4)", -1),
        (SIGNED, "quantile(return, 1)", 2),
        (HALVES, "P(3/2)", F(1, 4)),
        (HALVES, "Var(return)", F(5, 16)),
        (MOODS, "E(t | true)", 6),
        (MOODS, "Var(t | true)", 48),
        (MOODS, "Var(t)", F(1, 3) * 84 + F(2, 3) * 12 - F(10, 3) ** 2),
        (HANGS, "Var(fee)", 3),
        (HANGS, "Var(fee | termination)", 0),
        (RETRY, "Var(tries)", 12),
        (COUNTED, "Var(t)", 2),
        (COUNTED, "E(t | true)", F(2, 3)),
        (SUMS, 'P("x + x + x")', 2 * F(1, 16) / 8),
        (SUMS, 'P("New York + x")', F(1, 32)),
        (SUMS, 'P("x x")', 0),
        (SUMS, 'prefix("x +")', F(2, 3) - F(1, 2)),
        (SUMS, 'prefix("")', 1),
        (LEAKY, 'prefix("a a")', F(1, 3) - F(1, 4)),
        (LEAKY, "Var(length)", F(3, 2)),
        (LEAKY, "E(length)", math.inf),
        (EMPTY, 'P("")', F(1, 3)),
        (EMPTY, 'P("a a")', F(4, 27)),
        (STATES, "P(yes | termination)", F(1, 4)),
        (STATES, "Var(runtime | no)", 2),
        ("x = 0.5*x + 1", "x", 2),
    ],
)
def test_an_answer_is_right_and_verifies(text, question, value, tmp_path):
    report = rpp.analyze_source(text, ask=[question], certificate=tmp_path / "proof.json")
    (answer,) = report.answers
    assert (report.status, answer.question) == ("certified", question)
    assert value in answer.value
    if question.startswith(("P(", "prefix")):
        assert answer.value.upper - answer.value.lower <= value / 10**6
    assert (report.outcomes, report.termination, report.variables) == ((), None, {})
    assert value in rpp.verify(tmp_path / "proof.json").answers[0].value


@pytest.mark.parametrize(
    "rule",
    ["1 S -> a b", "S -> a b 1.0", "S->[_a _b] : 1", "1 0.1 S --> a b", "lhs,rhs,p\nS,a b,1"],
)
def test_every_dialect_keeps_its_words(rule):
    report = rpp.analyze_source(rule, ask=['P("a b")', 'P("b a")'])
    assert [answer.value.upper for answer in report.answers] == [1, 0]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (MOODS, "E(t | error)"),
        (SIGNED, "P(1 | return > 5)"),
        (SIGNED, "Var(return | error)"),
        ("{ while true { } }", "E(runtime | termination)"),
        ("{ observe false; return true; }", "posterior(true)"),
    ],
)
def test_an_impossible_condition_has_no_answer_and_no_claim(text, question):
    report = rpp.analyze_source(text, ask=[question])
    assert (report.status, report.to_json()["answers"][0]["value"]) == ("certified", None)
    assert report.diagnostics[-1].code == "no-answer"
    assert rpp.analyze_source(text, require=[f"{question} >= 0"]).requirements[0].holds is None


def test_a_condition_that_may_be_unexplored_is_not_called_impossible():
    text = "int[0..1000000000] n; { while flip(1//2) n++; return n; }"
    report = rpp.analyze_source(text, ask=["P(9000 | return > 5000)"], max_states=300)
    assert (report.status, report.answers[0].value) == ("inconclusive", None)
    assert "no-answer" not in [each.code for each in report.diagnostics]


def test_unexplored_runs_may_earn_anything():
    text = "int[0..1000000000] n; { while flip(1//2) { n++; if n == 900 reward r += 1e600; } }"
    for question in ("Var(r)", "E(r | return)", "Var(r | return)"):
        value = rpp.analyze_source(text, ask=[question], max_states=100).answers[0].value
        assert value.upper > 10**300


@pytest.mark.parametrize(
    ("text", "question", "place", "says"),
    [
        (MOODS, "Var(tt)", "tt", "did you mean `t`"),
        (MOODS, "P(t)", "t", "P(t > 10)"),
        (MOODS, "P(ture)", "ture", "did you mean `true`"),
        (MOODS, "E(return)", "return", "returns bool"),
        (MOODS, "P(true | t > 1)", "t", "conditioned on a reward"),
        (MOODS, "P(t > many)", "many", "not a number"),
        (MOODS, "P(1 < t > 3)", "1 < t > 3", "no range"),
        (MOODS, "P(t > 1 && t < 3)", "&&", "2 <= nodes <= 5"),
        (MOODS, "P(t > 1", "", "ends too early"),
        (MOODS, "quantile(t, 99)", "99", "0.99"),
        (MOODS, "quantile(t)", ")", "quantile(nodes, 0.99)"),
        (MOODS, "percentile(t, 99)", "percentile(t, 99)", "`quantile`"),
        (MOODS, "median(t, 0.9)", ",", "median(nodes)"),
        (MOODS, "stdev(t)", "stdev(t)", "`sd`"),
        (MOODS, "sd(t, 1)", ",", "sd(nodes | true)"),
        (HIDDEN, "P(true | x > 3)", "x", "`observe x > 3;`"),
        (HIDDEN, "E(runtime | 3 < x)", "x", "ask `E(runtime | return)`"),
        (HIDDEN, "P(true | 2 ≤ x < 5)", "x", "`observe 2 <= x && x < 5;`"),
        (HIDDEN, "P(true | x = y)", "x = y", "`observe x == y;`"),
        (HIDDEN, "P(true | even)", "even", "`observe` it there and add `| return`"),
        (HIDDEN, "P(even)", "even", "`return` it from the main block"),
        (HIDDEN, "P(x > y)", "y", "`return` it from the main block"),
        (HIDDEN, "P(x > 1 && even)", "&&", "`return` it from the main block"),
        (HIDDEN, "P(x > 3)", "x", "`return x;`"),
        (HIDDEN, "sd(x)", "x", "`return x;`"),
        (HIDDEN, "longrun(calls / calls + runtime)", "+", "(busy + idle)"),
        (HIDDEN, "longrun(calls + runtime / calls)", "+", "(busy + idle)"),
        (HIDDEN, "longrun(calls / (calls + runtme))", "runtme", "`runtime`"),
        (MOODS, "mean", "mean", "returns bool"),
        ("{ }", "mean", "mean", "returns nothing"),
        (SUMS, "mean", "mean", "only a program"),
        (MOODS, 'prefix("a")', 'prefix("a")', "only a grammar"),
        (MOODS, "P(" + "[" * 500, "P(" + "[" * 500, "nested"),
        (MOODS, "", "", "empty"),
        (SUMS, "P(x)", "x", "in quotes"),
        ("x = 1", "E(x)", "x", "no reward"),
        ("x = 1", "P(true)", "P(true)", "no runs"),
    ],
)
def test_a_mistake_is_pointed_at(text, question, place, says):
    with pytest.raises(rpp.InputError) as raised:
        rpp.analyze_source(text, ask=[question])
    (fault,) = raised.value.diagnostics
    assert (fault.file, fault.span.text) == ("--ask", place)
    assert says in f"{fault.message} {fault.help}"


def test_the_advice_on_a_variable_gives_the_conditional_probability():
    text = HIDDEN.replace("return", "observe x > 3; return")
    assert rpp.analyze_source(text, ask=["P(true | return)"]).answers[0].value.lower == F(2, 3)


def test_a_claim_about_the_mean_of_no_number_stays_undecided(tmp_path):
    report = rpp.analyze_source(MOODS, require=["mean > 0"], certificate=tmp_path / "proof.json")
    assert report.requirements[0].holds is None
    assert rpp.verify(tmp_path / "proof.json").termination.verdict == "past"


def test_an_unknown_word_is_named():
    report = rpp.analyze_source(SUMS, ask=['P("New Yrok")'])
    assert report.answers[0].value.upper == 0
    assert report.diagnostics[-1].help == "did you mean `York`?"


def test_a_requirement_takes_any_question_and_gives_its_value():
    report = rpp.analyze_source(MOODS, require=["Var(t | true) < 40"])
    assert (report.status, report.requirements[0].value.lower) == ("refuted", 48)
    assert report.termination.verdict == "past"


def test_a_run_that_returns_nothing_has_no_other_value():
    text = "{ assert flip(1//2); return flip(1//4); }"
    report = rpp.analyze_source(text, ask=["P(return != true)", "P(false | true != return)"])
    assert [answer.value.lower for answer in report.answers] == [F(3, 8), 1]
    with pytest.raises(rpp.InputError, match="`error` is no"):
        rpp.analyze_source(text, ask=["P(return == error)"])


def test_no_claim_holds_given_an_infinite_weight():
    claim = "P(length == 1 | termination) <= 1"
    assert rpp.analyze_source("1 S -> S S\n1 S -> a", require=[claim]).requirements[0].holds is None


def test_a_probability_beside_evidence_is_said_to_be_no_posterior():
    text = "{ bool b = flip(1//2); observe b || flip(1//2); return b; }"
    codes = [
        [each.code for each in rpp.analyze_source(text, ask=[question]).diagnostics]
        for question in ("P(true)", "P(true | return)", "posterior(true)", "P(rejected)")
    ]
    assert codes == [["not-a-posterior"], [], [], []]
