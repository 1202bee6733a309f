"""Cases in which every bound is right, and a sentence or a claim made of them could be false."""

import json
from fractions import Fraction

import pytest
import rpp
import z3
from rpp.analysis.forms import emit
from rpp.analysis.request.checked_options import settings_of
from rpp.lang.source.decoding import source_from_text
from rpp.render.wording import analysis_conclusion, verdict_text

COUNT = "int[0..1000000000] n; void count() { while flip(0.5) n++; }\n"
NAMED_TERMINATION = "S -> S S [0.9] | termination [0.1]\ntermination -> 'a' [1.0]\n"
STATES = "start q Z\nq Z -> 0.25 : termination\nq Z -> 0.75 : return"


def holds(text, claim, **options):
    return rpp.analyze_source(text, require=[claim], **options).requirements[0].holds


@pytest.mark.parametrize(
    ("body", "claim"),
    [
        ("assert false; return 1;", "mean == 1"),
        ("observe n < 0; return true;", "posterior(true) <= 1"),
        ("while n >= 0 { }", "E(runtime | termination) >= 0"),
    ],
)
def test_no_claim_holds_given_what_may_be_impossible(body, claim):
    assert holds(f"{COUNT}{{ count(); {body} }}", claim, max_states=500) is None


def test_a_program_that_is_not_known_to_return_has_no_mean():
    text = COUNT + "{ count(); assert false; return 1; }"
    assert rpp.analyze_source(text, max_states=500).mean is None


def test_endless_runs_are_possible_evidence():
    assert holds("{ observe flip(0.5); while true { } return true; }", "posterior(true) == 0")


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (NAMED_TERMINATION, "termination >= 0.99"),
        (NAMED_TERMINATION, "P(termination) >= 0.99"),
        (STATES, "P(termination) == 1"),
        (STATES, "P(return) == 1"),
    ],
)
def test_a_word_with_two_meanings_is_refused(text, claim):
    with pytest.raises(rpp.InputError, match="also the name"):
        holds(text, claim)


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (NAMED_TERMINATION, '"termination" == 1'),
        (NAMED_TERMINATION, "P(return) == 1/9"),
        (STATES, 'P("termination") == 1/4'),
        (STATES, "termination == 1"),
        ("termination = 2", "termination == 2"),
    ],
)
def test_each_meaning_can_be_asked_for(text, claim):
    assert holds(text, claim)


def test_an_unlisted_posterior_must_follow_from_the_new_proof(tmp_path):
    path = tmp_path / "proof.json"
    text = COUNT + "{ count(); observe n == 0 || n > 5; return n; }"
    rpp.analyze_source(text, max_states=5000, certificate=path)
    document = json.loads(path.read_text())
    document["recipe"]["compiler"] = "0.0.1+0"
    document["proofs"][0]["system"]["left"][0] = 1
    path.write_text(json.dumps(document))
    assert rpp.verify(path).status == "certified"
    bounds = document["claims"]["bounds"]
    del bounds["posterior(0)"]
    path.write_text(json.dumps(document))
    assert "posterior(unexplored)" in rpp.verify(path).diagnostics[0].message


@pytest.mark.parametrize(
    ("procedures", "culprit"),
    [
        ("void h() { } void f() { if flip(0.1) f(); else while true h(); }", "the loop through"),
        ("void f() { if flip(0.7) { f(); f(); } }", "the recursion of f"),
    ],
)
def test_explain_blames_what_loses_the_probability(procedures, culprit, tmp_path):
    path = tmp_path / "lossy.rpp"
    path.write_text(COUNT + procedures + "{ count(); if flip(0.5) f(); }")
    proof = " ".join(paragraph.text for paragraph in rpp.explain(path, max_states=3000).proof)
    assert f"Probability is lost in {culprit}" in proof


def test_exact_values_that_are_shown_as_bounds_are_said_to_be():
    long = rpp.analyze_source("{ return flip(123456789//1000000000000000003); }")
    assert "shown as bounds" in analysis_conclusion(long)
    assert "every result is exact" in analysis_conclusion(rpp.analyze_source("{ }"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{ while true { } }", "never terminates"),
        ("S -> S S [1.0]", "no derivation ends"),
        ("start q Z\nq Z -> 0.25 : q", "missing weights"),
    ],
)
def test_the_verdict_says_how_runs_fail_to_end(text, words):
    assert words in verdict_text(rpp.analyze_source(text))


def test_a_consistent_grammar_derives_with_probability_one():
    rules = [f"N{i} -> N{(i + 1) % 200} N{i * 7 % 200} [0.3] | 'a' [0.7]" for i in range(200)]
    report = rpp.analyze_source("\n".join(rules))
    assert set(report.variables.values()) == {rpp.Interval(Fraction(1), Fraction(1))}


@pytest.mark.parametrize(("option", "kind"), [("reach", "reached"), ("avoid", "avoided")])
def test_a_label_that_no_run_passes_has_its_row(option, kind):
    report = rpp.analyze_source("{ if uniform(2) > 5 { label far; } }", **{option: ["far"]})
    assert [(o.kind, o.probability.upper) for o in report.outcomes] == [("return", 1), (kind, 0)]


@pytest.mark.parametrize(
    ("text", "rewards"),
    [
        ("x = 0.9999*x + 1", []),
        ("x = 0.999999999999*x + 1e20", []),
        ("void f() { if flip(0.499) { f(); f(); } } { f(); }", ["runtime"]),
    ],
)
def test_the_box_of_the_smt_query_holds_the_solution(text, rewards):
    emitted = emit(source_from_text(text, "a"), "smt2", settings_of({"rewards": rewards}))
    solver = z3.SolverFor("QF_NRA")
    solver.from_string("\n".join(emitted.lines))
    assert solver.check() == z3.sat
