from pathlib import Path

import pytest
import rpp

EXAMPLES = Path(__file__).parents[3] / "examples"
AND_OR = (EXAMPLES / "and_or.rpp").read_text()
DICE = "{ int d = uniform(6); observe d != 5; return 4 / d + 4 / (d - 1); }"
COUNTER = "{ int n = 0; while flip(1//2) n++; return n; }"
PAIR = "{ ratio a[2] = [0.5, uniform(2)]; return (a, flip(1//4)); }"
GOLDEN = "void f() { if flip(1//2) { f(); f(); f(); } } { f(); }"
# The two chances are equal and irrational, so no bounds can show that the posterior is 1/2.
EDGE = "bool c() { return flip(0.5) ? flip(0.5) : c() && c(); } { observe c(); return flip(0.5); }"


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["rw.rpp", "-D", "p=1//2", "--require", "ast"], 0),
        (["rw.rpp", "-D", "p=1//2", "--require", "past"], 1),
        (["rw.rpp", "-D", "p=0.501", "--require", "ast"], 1),
        (["and_or.rpp", "--require", "P(true) <= 0.41886117"], 0),
        (["and_or.rpp", "--require", "P(true) <= 0.41886116"], 1),
        (["and_or.rpp", "--require", "P(ture) <= 0.5"], 2),
    ],
)
def test_exit_statuses(arguments, status, run_rpp):
    assert run_rpp("run-analysis", *arguments, cwd=EXAMPLES).returncode == status


@pytest.mark.parametrize(
    ("text", "claim", "holds"),
    [
        (AND_OR, "P(true) < 0.418861169915810334000553227783641", True),
        (AND_OR, "P(true) < 0.418861169915810334000553227783640", False),
        (AND_OR, "P(false) != 0.5811388300841896", True),
        (AND_OR, "E(runtime) < 13", True),
        (AND_OR, "E( calls | termination ) >= 5", False),
        (AND_OR, "P(error) == 0", True),
        (AND_OR, "P(return) == 1", True),
        (AND_OR, "non-ast", False),
        (GOLDEN, "E(runtime) < inf", False),
        (GOLDEN, "E(runtime) == inf", True),
        (GOLDEN, "P(termination) > 0.618", True),
        (DICE, "P(error) == 1/3", True),
        (DICE, "P(6) >= 1//6", True),
        (DICE, "P(6) > 1/6", False),
        (DICE, "P(7) == 0", True),
        (DICE, "posterior(6) == 0.2", True),
        (DICE, "mean == 11/3", True),
        (PAIR, "P(([1/2, 1], true)) == 1/8", True),
        (COUNTER, "P(200) > 0", True),
        (COUNTER, "P(error) < 1e-50", True),
        (COUNTER, "P(error) == 0", False),
        (EDGE, "posterior(true) <= 0.5", None),
        ("{ }", "mean > 0", None),
        ("x = 0.5*x^2 + 0.1", "x < 0.10557280900008413", True),
        ("S -> S S [0.6] | 'a' [0.4]", "S == 2/3", True),
        ("start q Z\nq Z -> 0.25 : q\nq Z -> 0.75 : r", "P(r) == 0.75", True),
    ],
)
def test_a_claim_is_decided_by_bounds_that_verify(text, claim, holds, tmp_path):
    report = rpp.analyze_source(text, require=[claim], certificate=tmp_path / "proof.json")
    assert [requirement.holds for requirement in report.requirements] == [holds]
    assert report.status == {True: "certified", False: "refuted", None: "inconclusive"}[holds]
    assert rpp.verify(tmp_path / "proof.json").outcomes == report.outcomes


def test_a_spent_budget_leaves_the_claim_undecided():
    report = rpp.analyze_source(COUNTER, require=["P(error) == 0"], max_states=1000)
    (warning,) = report.diagnostics
    assert (report.status, warning.code) == ("inconclusive", "claim-undecided")
    assert "--max-states" in warning.help


@pytest.mark.parametrize(
    ("text", "claim", "says"),
    [
        (AND_OR, "pats", "did you mean `past`"),
        (AND_OR, "P(true) = 1", "neither a verdict nor a comparison"),
        (AND_OR, "P(true) <= half", "not a number"),
        (AND_OR, "P(1) <= 0.5", "returns bool"),
        (DICE, "P(true) <= 0.5", "returns int"),
        (PAIR, "P([1, true]) <= 0.5", "no outcome"),
        (AND_OR, "P(reached) == 0", "without --reach"),
        (AND_OR, "E(runtme) < 1", "did you mean `runtime`"),
        (AND_OR, "E(runtime | luck) < 1", "`luck` is no outcome"),
        (AND_OR, "speed > 1", "no quantity"),
        ("x = 1", "ast", "no runs"),
    ],
)
def test_a_mistaken_claim_is_an_error_and_never_true_by_default(text, claim, says):
    with pytest.raises(rpp.InputError) as raised:
        rpp.analyze_source(text, require=[claim])
    (diagnostic,) = raised.value.diagnostics
    assert says in f"{diagnostic.message} {diagnostic.help}"
