from decimal import Decimal
from fractions import Fraction

import nltk
import numpy
import pytest
import rpp


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "0.6*x^2\n + y", "y": "2/5"},
        {"x": "0.6*x^2 + y", "y": [(Fraction(1, 5), []), (2e-1, ())]},
        {"x": [(numpy.float32(0.6), ["x", "x"]), (1, ["y"])], "y": Decimal("0.4")},
        {"x": [("3/5", ["x", "x"]), (0.4, []), (1e-7, ["[q Z, é] #"])], "[q Z, é] #": []},
    ],
)
def test_systems(equations, tmp_path):
    report = rpp.analyze_system(equations, eps="1e-30", certificate=tmp_path / "proof")
    assert list(report.variables) == list(equations)
    assert Fraction(2, 3) in report.variables["x"]
    assert rpp.verify(tmp_path / "proof").status == "certified"


@pytest.mark.parametrize("name", ["S", "#", "->", "''", "|", "'a'", "0.5", "A->B", "Été"])
def test_any_word_names_a_nonterminal(name, tmp_path):
    rules = [(name, [name, name], 0.6), (name, ["a", "two words", "#x"], 0.4), ("ROOT", "", 1)]
    report = rpp.analyze_grammar(iter(rules), eps="1e-30", certificate=tmp_path / "proof")
    assert set(report.variables) == {name, "ROOT"}
    assert Fraction(2, 3) in report.termination.probability
    assert [each.code for each in report.diagnostics] == ["unreachable-symbol"]
    assert rpp.verify(tmp_path / "proof").status == "certified"


def test_grammar_options():
    rules = [("A", "S", 1), ("S", "a b S", 1), ("S", [], 3)]
    report = rpp.analyze_grammar(rules, start="S", normalize=True, rewards=["length"])
    assert Fraction(2, 3) in report.rewards["length"].total


def test_nltk_keeps_its_start_and_its_kinds_of_symbols():
    grammar = nltk.PCFG.fromstring("%start S\nA -> 'S' [1]\nS -> A 'A' [0.7] | Missing [0.3]")
    report = rpp.analyze_grammar(grammar)
    assert Fraction(7, 10) in report.termination.probability
    assert (report.variables["A"].lower, report.variables["Missing"].upper) == (1, 0)


@pytest.mark.parametrize(
    "equations, says",
    [
        ({}, "at least one"),
        ({1: "0.5"}, "1 cannot name a variable"),
        ({"a>b": 1}, "'a>b' cannot name"),
        ({"a b": "1"}, "polynomials in text"),
        ({"x": "1; y = 2"}, "equation of 'x': `;`"),
        ({"x": "1", "y": "1 - x"}, "equation of 'y': subtraction"),
        ({"x": "", "y": "1"}, "equation of 'x'"),
        ({"x": [(1, ["y"])]}, "'y' has no equation"),
        ({"x": [(1, "xx")]}, "no term"),
        ({"x": [(-1, [])]}, "negative"),
        ({"x": float("nan")}, "not a number"),
        ({"x": None}, "not a number"),
        ({"x": 10**5000}, "limit"),
    ],
)
def test_bad_systems(equations, says):
    with pytest.raises(rpp.InputError, match=says):
        rpp.analyze_system(equations)


@pytest.mark.parametrize(
    "rules, says",
    [
        ([], "no rules"),
        ("S -> 'a' [1]", "analyze_source"),
        ([("S", [], 1), ("S", 1)], "rule 2: .* is no rule"),
        ([("a b", [], 1)], "rule 1: 'a b' cannot name"),
        ([("a\u200bb", [], 1)], "cannot name"),
        ([("S", [], -0.7)], "rule 1: `-0.7` is negative"),
        (nltk.CFG.fromstring("S -> 'a'"), "no probabilities"),
    ],
)
def test_bad_grammars(rules, says):
    with pytest.raises(rpp.InputError, match=says):
        rpp.analyze_grammar(rules)


def test_the_format_is_not_the_callers_choice():
    with pytest.raises(rpp.InputError, match="input_format"):
        rpp.analyze_system({"x": 1}, input_format="pcfg")
