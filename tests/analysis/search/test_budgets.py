import signal
import threading
from fractions import Fraction

import pytest
import rpp
from rpp.analysis import pipeline
from rpp.analysis.search import truncations
from rpp.analysis.search.lemmas import SearchedLemmas
from rpp.analysis.search.precision import Attempt
from rpp.analysis.search.prover import Prover
from rpp.compiler.budget import Budget, OutOfTime
from rpp.compiler.deadline import Overrun, hard_deadline, interruptibly

RACE = (
    "{ int a; int b; while true { if flip(1//2) a++; else b++; if a == b + 3 return a % 2 == 0; } }"
)
GOLDEN = "void f() { if flip(1//2) { f(); f(); f(); } } { f(); }"
GOLDEN_RATIO = Fraction("0.6180339887498948482")


def the_warning(report):
    (warning,) = report.diagnostics
    assert (report.status, warning.code) == ("inconclusive", "out-of-budget")
    return warning


def test_max_states_names_the_variables_and_leaves_a_valid_certificate(tmp_path):
    report = rpp.analyze_source(RACE, max_states=2000, certificate=tmp_path / "proof.json")
    warning = the_warning(report)
    assert "--max-states" in warning.message and "`a`" in warning.help and "`b`" in warning.help
    assert 0.5 < sum(o.probability.lower for o in report.outcomes if o.kind == "return") < 1
    assert rpp.verify(tmp_path / "proof.json").outcomes == report.outcomes


def test_a_model_with_no_outcome_in_reach_is_not_certified():
    text = "{ bool a[40]; for (int i = 0; i < 40; i++) a[i] = flip(0.5); return a; }"
    report = rpp.analyze_source(text, max_states=500)
    assert "`a`" in the_warning(report).help
    assert report.termination.verdict == "past"
    assert [outcome.kind for outcome in report.outcomes] == ["unexplored"]


def test_a_wide_uniform_keeps_to_the_budget():
    report = rpp.analyze_source(
        "{ return uniform(1, 30000) * uniform(1, 30000); }", max_states=3000
    )
    assert the_warning(report) and report.stats.terms < 30_000


@pytest.mark.parametrize("ticks", range(11))
def test_running_out_of_time_anywhere_leaves_sound_bounds(ticks, monkeypatch, tmp_path):
    left = [ticks]

    def tick(_budget, _doing=None):
        left[0] -= 1
        if left[0] < 0:
            raise OutOfTime

    with monkeypatch.context() as patch:
        patch.setattr(Budget, "tick", tick)
        report = rpp.analyze_source(GOLDEN, eps="1e-18", certificate=tmp_path / "proof.json")
    assert "--timeout" in the_warning(report).message
    assert GOLDEN_RATIO in report.termination.probability
    assert rpp.verify(tmp_path / "proof.json").termination == report.termination


def test_an_overrun_drops_the_attempt_under_way_and_keeps_the_one_before(monkeypatch):
    sizes = []

    def attempt(compiled, *rest):
        if len(sizes) == 3:
            raise Overrun
        sizes.append(compiled.model.system.size - 1)
        return Attempt(compiled, *rest)

    monkeypatch.setattr(truncations, "Attempt", attempt)
    report = rpp.analyze_source(RACE, max_states=5000)
    assert "--timeout" in the_warning(report).message and report.stats.variables == sizes[-1]


QUEUE = "{ int q = 5; while q > 0 { reward wait += q; if flip(0.3) q++; if flip(0.5) q--; } }"


def test_a_round_that_is_cut_short_takes_no_answer_away(monkeypatch, tmp_path):
    prove_series, calls = SearchedLemmas.prove_series, []

    def only_once(*arguments):
        calls.append(arguments)
        if len(calls) > 1:
            raise OutOfTime
        return prove_series(*arguments)

    monkeypatch.setattr(SearchedLemmas, "prove_series", only_once)
    proof = tmp_path / "proof.json"
    report = rpp.analyze_source(QUEUE, ask=["P(wait > 20)", "E(wait)"], certificate=proof)
    assert "--timeout" in the_warning(report).message
    assert 0.9 < report.answers[0].value.lower <= report.answers[0].value.upper < 1
    assert rpp.verify(proof).answers == report.answers


def test_an_answer_that_was_not_reached_is_not_shown_as_none():
    text = "{ int n; while n < 900 { reward r += 1; n += uniform(2); } return n == 900; }"
    stopped = rpp.analyze_source(text, ask=["E(r | true)"], max_states=20, optimize="never")
    impossible = rpp.analyze_source(text, ask=["E(r | false)"])
    assert "unknown" in str(stopped) and not stopped.answers[0].is_undefined
    assert "none" in str(impossible) and impossible.answers[0].is_undefined


def test_a_large_lemma_that_is_narrow_in_doubles_gets_no_more_digits(monkeypatch):
    text = """import distributions;
    { int k = 1; while k > 0 && k < 40 { reward r += 1; k = binomial(40, 51 * k // (2000 + k)); }
      return k > 0; }"""
    monkeypatch.setattr(Prover, "sharpen", lambda *_: pytest.fail("it was solved again"))
    assert rpp.analyze_source(text, ask=["E(r | true)"]).status == "certified"


def test_a_question_about_a_reward_seeks_no_digits_of_an_overflow(monkeypatch):
    deepen, rounds = Prover.deepen, []

    def counted(prover, *arguments):
        deepen(prover, *arguments)
        rounds.append(prover.rounds)

    monkeypatch.setattr(Prover, "deepen", counted)
    (answer,) = rpp.analyze_source(QUEUE, ask=["Var(wait)"]).answers
    assert Fraction("7866.40625") in answer.value and not any(rounds)


def test_a_reader_that_never_looks_at_the_time_is_stopped(monkeypatch, tmp_path):
    monkeypatch.setattr(pipeline, "record", lambda *_: threading.Event().wait())
    (tmp_path / "model.rpp").write_text(GOLDEN)
    before = signal.getsignal(signal.SIGALRM)
    report = rpp.explain(tmp_path / "model.rpp", timeout=0.01).report
    assert "before anything" in the_warning(report).message
    assert signal.getsignal(signal.SIGALRM) == before


def test_a_long_call_into_c_does_not_hold_up_the_deadline():
    release = threading.Event()
    with pytest.raises(Overrun), hard_deadline(0.01):
        interruptibly(release.wait)
    release.set()


def test_progress_tells_the_stages():
    told = []
    rpp.analyze_source(GOLDEN, progress=told.append)
    assert {text.split()[0] for text in told} >= {"exploring:", "solving:", "checking"}


def test_a_reward_that_only_the_whole_model_bounds_does_not_grow_the_proof():
    text = "{ if flip(0.5) while true {} int n; while flip(0.5) n++; if n > 99 while true {} }"
    report = rpp.analyze_source(text, rewards=["runtime"], max_states=20_000)
    assert "--max-states" in the_warning(report).message and report.stats.variables < 2000


def test_large_arrays_count_against_the_states():
    text = "{ bool a[5000]; for (int i = 0; i < 5000; i++) a[i] = flip(0.5); return a[0]; }"
    report = rpp.analyze_source(text, max_states=20_000)
    assert the_warning(report) and report.stats.variables < 1000


def test_a_truncated_model_says_why_a_ratio_has_no_mean():
    report = rpp.analyze_source("{ int n = 0; while flip(1//2) n++; return n//2; }")
    assert (report.mean, [d.code for d in report.diagnostics]) == (None, ["no-mean"])
