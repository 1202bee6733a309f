"""The docs suffice to check a certificate: a checker that follows only them agrees with rpp."""

import json
import runpy
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
import rpp

OUTSIDE = runpy.run_path(str(Path(__file__).with_name("outside_checker.py")))
Certificate, Invalid = OUTSIDE["Certificate"], OUTSIDE["Invalid"]

TREE = "void t() { reward n += 1; if flip(%s) { t(); t(); } } { t(); }"
COUNTER = "int[0..1000000000] c; { while flip(1//2) { c++; reward n += 1//2; } %s }"
CASES = {
    "tree": (TREE % "1//3", ["Var(n)", "P(n > 6)", "P(2 <= n <= 5)"], {}),
    "critical": (TREE % "1//2", ["E(n)", "P(n == 3)", "quantile(n, 1)"], {}),
    "endless": (TREE % "2//3", ["E(n)", "Var(n | termination)", "quantile(n, 0.9)"], {}),
    "irrational": (
        "void t() { if flip(1//2) { t(); t(); t(); } else if flip(1//9) reward n += 1; } { t(); }",
        ["P(n > 2)", "P(n <= 1)", "P(n > 1 | termination)"],
        {},
    ),
    "dice": (
        "{ int d = uniform(-2, 3); observe d != 0; assert d != 3; reward n += d * d; return d; }",
        ["posterior(1)", "Var(return)", "quantile(return, 0.6)", "quantile(n, 0.5 | return > 0)"],
        {},
    ),
    "roots": ("{ int d = uniform(3); reward n += d; return d % 2; }", ["sd(n)", "sd(n | 0)"], {}),
    "sliced": (
        COUNTER % "return c;",
        ["E(n)", "P(n > 1)"],
        {"max_states": 20, "optimize": "never"},
    ),
    "truncated": (
        COUNTER % "observe c != 1; return c;",
        ["E(n)", "P(n <= 1 | return)", "P(0 | return < 3)", "posterior(99)", "Var(return)"],
        {"max_states": 20, "optimize": "never"},
    ),
    "potential": (
        "{ int[0..99999] x = 1; while x > 0 { x = flip(1//4) ? x + 1 : x - 1; } }",
        ["E(runtime)"],
        {"max_states": 30},
    ),
    "server": (
        "{ while true { reward all += 1; if flip(1//3) { label busy; reward work += 1; } } }",
        ["longrun(work / all)", "longrun(work / (work + all))", "P[G F busy]"],
        {},
    ),
    "grammar": ("0.25 S -> S S\n0.5 S -> a", ['P("a a")', 'prefix("a")', "P(length > 2)"], {}),
    "excessive": ("start q Z\nq Z -> 1 : a Z\na Z -> 5 : b", ["P(b)"], {"max_states": 2}),
    "equations": ("x = 0.25*x*x + 0.5", ["x"], {}),
}


@cache
def written(case):
    text, questions, options = CASES[case]
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        rpp.analyze_source(text, ask=questions, certificate=path, **options)
        return path.read_text()


@pytest.mark.parametrize("case", CASES)
def test_it_accepts_what_rpp_writes(case):
    document = json.loads(written(case))
    assert list(document["answers"]) == CASES[case][1]
    assert all(answer["bounds"] for answer in document["answers"].values())
    Certificate(document)


@pytest.mark.parametrize("case", CASES)
def test_it_rejects_each_answer_if_that_is_moved(case):
    document = json.loads(written(case))
    certificate = Certificate(document)
    for question, answer in document["answers"].items():
        lower, upper = map(OUTSIDE["number"], answer["bounds"])
        beside = ["0", "1000000"] if lower == OUTSIDE["INF"] else [str(lower - 1)] * 2
        for moved in beside, [str(upper + 1) if upper > lower - 1 else "0"] * 2:
            with pytest.raises(Invalid):
                certificate.compare(question, moved, answer["expression"])


def lower_a_witness(document):
    step = next(step for step in document["proofs"][0]["steps"] if step["rule"] == "bracket")
    step["witnesses"][1] = step["witnesses"][0]


def change_a_series(rule, text):
    def change(document):
        steps = document["lemmas"]["P(n > 2)"]["series_steps"]
        witness = next(step for step in steps if step["rule"] == rule)["witnesses"][0]
        witness[:] = [text] * len(witness)

    return change


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lower_a_witness, "bracket"),
        (change_a_series("upper", "9 0 0/1"), "upper"),
        (change_a_series("lower", "0 1 1/1"), "lower"),
        (lambda d: d["claims"].update(verdict="past"), "verdict"),
        (lambda d: d["claims"]["bounds"].update(termination=["7/10", "1"]), "termination"),
        (lambda d: d["claims"]["bounds"].pop("termination"), "names"),
        (lambda d: d["lemmas"]["P(n > 2)"].update(series_steps=[]), "n > 2"),
    ],
)
def test_both_checkers_reject_a_tampered_certificate(change, says, tmp_path):
    document = json.loads(written("irrational"))
    change(document)
    with pytest.raises(Invalid, match=says):
        Certificate(document)
    (path := tmp_path / "proof.json").write_text(json.dumps(document))
    assert rpp.verify(path).status == "refuted"
