"""Each premise of docs/internals/endless.md, where ignoring it gives a false answer."""

import json
from fractions import Fraction as F

import pytest
import rpp
from gmpy2 import mpq
from rpp.checker.answers import Undefined, rate
from rpp.checker.rationals import INF, Interval

WALK = """
void f() { reward a += 1; label down; if flip(%s) { f(); f(); } }
{ while true { reward b += 1; label top; f(); } }"""
# Critical, and its two exits are irrational: no rule proves that they add up to 1.
NAND = """bool f() {
  if flip(1//2) return flip(1//3);
  bool x = f(); bool y = f();
  return !(x && y);
}"""
UNDECIDED = f"""{NAND} {{
  if flip(1//4) while true {{ reward b += 1; label top; }}
  while true {{ reward b += 1; label top; if f() label yes; }}
}}"""
GROWS = """{
  if flip(1//4) while true { label top; reward a += 1; reward b += 1; }
  int n;
  while true { label top; reward b += 1; if flip(1//2) n++; }
}"""


def answer(text, question, **options):
    report = rpp.analyze_source(text, ask=[question], **options)
    return report.answers[0].value, [each.code for each in report.diagnostics]


def exactly(value):
    return rpp.Interval(value, value)


def test_an_undecided_call_gives_no_guess():
    value, codes = answer(UNDECIDED, "P[G F top]")
    assert (value, "undecided-call" in codes) == (rpp.Interval(F(1, 4), 1), True)
    assert answer(UNDECIDED, "longrun(b / runtime)") == (None, ["undecided-call"])


def test_an_undecided_call_does_no_harm_where_little_depends_on_it():
    text = NAND + "{ if flip(1//4) return; if f() label yes; for (;;) label top; }"
    value, codes = answer(text, "P[G F top]")
    assert F(3, 4) in value and value.upper - value.lower < 1e-6 and not codes


def test_unexplored_runs_may_do_anything():
    """In truth, the counter overflows."""
    value, codes = answer(GROWS, "P[G F top]", max_states=300)
    assert value.lower == F(1, 4) and value.upper == 1 and "unexplored-runs" in codes
    value, codes = answer(GROWS, "longrun(a / b)", max_states=300)
    assert value is None and "unexplored-runs" in codes


def test_a_call_that_only_looks_safe_is_open():
    text = "void f() { if flip(1//%d) for (;;) { } } { while true { label top; f(); } }"
    assert answer(text % 10**40, "P[G F top]")[0] == exactly(0)


def test_finitely_many_activations_do_not_make_a_trap_exit():
    text = "void f() { if flip(1//2) f(); else if flip(1//2) for (;;) { } } { f(); }"
    assert answer(text, "P[F silent]")[0] == exactly(F(1, 2))


def test_a_step_to_a_node_that_exits_surely_is_no_step():
    text = "void g() { label level; if flip(1//4) { label back; return; } g(); g(); } { g(); }"
    assert answer(text, "P[G F level]")[0] == exactly(F(2, 3))


def test_only_marks_of_calls_that_return_to_the_regime_count():
    text = """void fail() { if flip(1//2) { label doom; assert false; } }
    void k() { label level; if flip(1//9) { fail(); return; } k(); k(); }
    { k(); }"""
    assert answer(text, "P[G F doom]")[0] == exactly(0)
    assert answer(text, "P[G F level <-> G !doom && G !return]")[0] == exactly(1)


def test_a_component_that_can_be_left_is_no_regime():
    text = "{ while flip(999999//1000000) label a; while true label b; }"
    assert answer(text, "P[G F a]")[0] == exactly(0)


def test_two_infinite_means_give_no_ratio():
    value, codes = answer(WALK % "1//2", "longrun(a / runtime)")
    assert (value, codes) == (None, ["no-limit"])


def test_a_rate_takes_no_missing_bound_for_an_infinite_value():
    finite, open_ended = Interval(mpq(2), mpq(3)), Interval(mpq(6), INF)
    assert rate(finite, open_ended) == (0, mpq(1, 2))
    assert rate(finite, Interval(mpq(0), INF)) == (0, INF)
    assert rate(open_ended, finite) == (2, INF)
    with pytest.raises(Undefined):
        rate(Interval(INF, INF), open_ended)


@pytest.fixture
def verified(tmp_path):
    def after(text, question, change):
        path = tmp_path / "proof.json"
        rpp.analyze_source(text, ask=[question], certificate=path)
        assert rpp.verify(path).status == "certified"
        document = json.loads(path.read_text())
        change(document)
        path.write_text(json.dumps(document))
        return rpp.verify(path)

    return after


def without_steps(key):
    return lambda document: document["lemmas"][key]["steps"].clear()


@pytest.mark.parametrize(
    ("chance", "question", "change"),
    [
        ("1//2", "P[G F top]", without_steps("exits")),
        ("2//3", "P[G F top]", without_steps("exits")),
        ("1//2", "P[G F top]", lambda document: document["lemmas"].clear()),
        ("2//3", "P[X F top]", without_steps("ways of P[X F top]")),
        ("1//3", "longrun(a / b)", without_steps("cycles of longrun(a / b)")),
        ("2//3", "P[G F top]", lambda d: d["answers"]["P[G F top]"].update(bounds=["1", "1"])),
    ],
)
def test_a_certificate_without_its_proof_is_refused(verified, chance, question, change):
    assert verified(WALK % chance, question, change).status == "refuted"


@pytest.mark.parametrize(
    ("text", "holds", "code"),
    [
        (UNDECIDED, None, "undecided-call"),
        ("{ int[0..9] n; for (;;) { label top; n++; } }", False, "overflow-ends-run"),
    ],
    ids=["undecided", "refuted"],
)
def test_a_claim_that_does_not_hold_says_why(text, holds, code):
    report = rpp.analyze_source(text, require=["P[G F top] == 1"])
    assert report.requirements[0].holds is holds
    assert code in [each.code for each in report.diagnostics]


def test_a_claim_on_endless_runs_needs_no_main_proof(tmp_path):
    path = tmp_path / "proof.json"
    report = rpp.analyze_source(WALK % "1//3", require=["P[G F top] == 1"], certificate=path)
    assert (report.status, report.termination) == ("certified", None)
    assert not json.loads(path.read_text())["proofs"][0]["steps"]
    replayed = rpp.verify(path)
    assert (replayed.status, replayed.answers[0].value) == ("certified", exactly(1))


def test_a_claim_holds_although_the_outcomes_of_a_truncated_model_are_wide():
    report = rpp.analyze_source(GROWS, require=["P[G F top] >= 1/4"], max_states=300)
    assert report.status == "certified"


def test_a_verdict_beside_such_a_claim_is_still_proved():
    report = rpp.analyze_source(WALK % "1//3", require=["P[G F top] == 1", "non-ast"])
    assert [each.holds for each in report.requirements] == [True, True]


@pytest.mark.parametrize("ratio", ["return / a", "a / return", "return / return"])
def test_an_average_takes_only_rewards(ratio):
    with pytest.raises(rpp.InputError, match="no reward `return`"):
        answer(WALK % "1//3", f"longrun({ratio})")


def test_an_overflow_is_warned_of_once():
    text = "{ int[0..9] n; for (;;) { label top; n++; } }"
    report = rpp.analyze_source(text, ask=["P[G F top]", "P[G top]"])
    assert [each.code for each in report.diagnostics].count("overflow-ends-run") == 1
