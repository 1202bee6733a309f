import math
from fractions import Fraction

import pytest
import rpp


def exactly(value):
    return rpp.Interval(Fraction(value), Fraction(value))


def test_rules_that_end_alike_keep_their_own_lengths():
    text = (
        "S -> A 'x' B [0.25] | A B [0.25] | 'y' 'y' A B [0.5]\nA -> 'a' [1]\nB -> [0.5] | 'b' [0.5]"
    )
    report = rpp.analyze_source(text, rewards=["length", "runtime"])
    assert report.rewards["length"].total == exactly("11/4")
    assert report.rewards["runtime"].total == exactly(3)


def test_a_leaky_grammar_with_an_irrational_solution_has_infinite_length():
    report = rpp.analyze_source("S -> S S S [0.5] | 'a' [0.5]", rewards=["length"])
    assert (report.status, report.rewards["length"].total.lower) == ("certified", math.inf)


def test_a_left_recursion_that_never_writes_has_finite_length():
    report = rpp.analyze_source("S -> 'a' L [1]\nL -> L 'b' [1]", rewards=["length"])
    assert report.termination.verdict == "non-ast"
    assert report.rewards["length"].total == exactly(1)


def test_only_what_the_start_reaches_decides_the_verdict():
    text = "S -> 'a' [1]\nT -> T T [0.5] | 'a' [0.6]\nU -> U U [0.6] | 'a' [0.4]"
    report = rpp.analyze_source(text)
    assert report.termination.verdict == "past"
    assert (report.variables["T"].lower, report.variables["U"]) == (math.inf, exactly("2/3"))
    assert [d.code for d in report.diagnostics] == ["weights-miss-one", "unreachable-symbol"]
    assert rpp.analyze_source(text, start="T").termination.verdict == "unknown"
    assert rpp.analyze_source(text, start="T", normalize=True).termination.verdict == "past"
    with pytest.raises(rpp.InputError, match="has no rules"):
        rpp.analyze_source(text, start="V")


def test_useless_symbols_are_named_where_they_stand():
    report = rpp.analyze_source("S -> 'a' [0.5] | A [0.5]\nA -> A 'b' [0.5] | Nuon [0.5]")
    (warning,) = report.diagnostics
    assert (warning.code, warning.line) == ("useless-symbol", 2) and "Nuon" in warning.help
    assert report.variables == {"S": exactly("1/2"), "A": exactly(0), "Nuon": exactly(0)}


def test_options_for_other_formats_are_refused():
    for text, options in (("S -> 'a' [1]", {"entry": "f()"}), ("{ }", {"normalize": True})):
        with pytest.raises(rpp.InputError, match="means nothing"):
            rpp.analyze_source(text, **options)


def test_a_long_grammar_shows_where_it_loses(run_rpp, tmp_path):
    rules = [f"N{i} -> 'a' [0.5] | N{i + 1} [0.5]" for i in range(400)]
    rules[3] = "N3 -> N4 [0.25] | Leak [0.75]"
    (tmp_path / "g.pcfg").write_text(
        "\n".join([*rules, "N400 -> 'a' [1]", "Leak -> Leak Leak [0.9] | 'a' [0.1]"])
    )
    table = run_rpp("run-analysis", "g.pcfg").stdout
    assert "Leak " in table and "377 more nonterminals; `--all`" in table
    page = " ".join(run_rpp("explain", "g.pcfg").stdout.split())
    assert "lost in the recursion of Leak (line 402)" in page and "Leak -> Leak Leak" in page


def test_nothing_is_conditioned_on_an_infinite_weight():
    report = rpp.analyze_source("2 S S S\n1 S a", rewards=["length"])
    assert (report.status, report.rewards["length"].given_termination) == ("certified", None)
