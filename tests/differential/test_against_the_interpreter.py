"""Certified bounds against exact enumeration by the interpreter, on generated programs.

For a long run: PROGRAMS=10000 SEED=1 pytest tests/differential
"""

import os
import random
import re
import runpy
from collections import Counter, deque
from fractions import Fraction
from pathlib import Path

import pytest
import rpp
from hypothesis import HealthCheck, Phase, assume, event, given, note, seed, settings
from hypothesis import strategies as st
from rpp.analysis.search import truncations
from rpp.lang.interpreter import runs as interpreter
from rpp.lang.loader import load_program
from rpp.lang.source.decoding import read_source

GENERATOR = runpy.run_path(str(Path(__file__).with_name("program_generator.py")))
PROGRAMS, SEED = int(os.environ.get("PROGRAMS", 100)), int(os.environ.get("SEED", 0))
REWARDS = ("runtime", "calls", "samples", "cost")
CONSTANT_FAULTS = {"out-of-range", "division-by-zero", "integer-division", "negative-reward"}
MOST_RUNS, STEP_LIMIT = 300, 600
TARGETS = [
    {},
    {},
    {},
    {"reach": ["here@.+"]},
    {"reach": ["here@.* f0"], "avoid": ["here@. .+"]},
    {"avoid": ["here@(f0|.){2}"]},
]


class Replay:
    """Makes the given choices, then always the first, and notes the branches that it passes."""

    def __init__(self, choices, probability):
        self.choices, self.made, self.probability, self.passed = choices, 0, probability, []

    def choose(self, weights):
        if self.made == len(self.choices):
            first, *others = [index for index, weight in enumerate(weights) if weight]
            self.passed += [([*self.choices, i], self.probability * weights[i]) for i in others]
            self.choices = [*self.choices, first]
            self.probability *= weights[first]
        self.made += 1
        return self.choices[self.made - 1]

    def pick(self, low, high):
        return low + self.choose([Fraction(1, high - low + 1)] * (high - low + 1))


def enumerated(program, stop_at):
    """Distinct runs with their probabilities: all of them, or the first MOST_RUNS."""
    pending, runs = deque([([], Fraction(1))]), []
    while pending and len(runs) < MOST_RUNS:
        chance = Replay(*pending.popleft())
        runs.append((interpreter.run(program, chance, STEP_LIMIT, stop_at), chance.probability))
        pending += chance.passed[:MOST_RUNS]
        if runs[-1][0].kind == "cut-off" and len(runs) > MOST_RUNS // 10:
            break
    return runs


def watcher(targets):
    def stop_at(label, stack):
        for option, kind in (("reach", "reached"), ("avoid", "avoided")):
            for target in targets.get(option, ()):
                name, pattern = target.replace(" ", "").replace("f0", "0").split("@")
                if name == label and re.fullmatch(pattern, "".join(p[-1] for p in stack)):
                    return kind
        return None

    return stop_at


def outcome_of(run):
    if run.kind == "error":
        return "error", Path(run.span.source.name).name, run.span.line, run.span.column
    return run.kind, run.value


def assert_agree(report, runs):
    ended = [(run, chance) for run, chance in runs if run.kind != "cut-off"]
    unknown = 1 - sum(chance for _, chance in ended)
    event("bounded" if unknown == 0 else "unbounded")
    found, lower, upper = Counter(), Counter(), Counter()
    for run, chance in ended:
        found[outcome_of(run)] += chance
    for o in report.outcomes:
        key = ("error", Path(o.file).name, o.line, o.column) if o.file else (o.kind, o.value)
        lower[key] += o.probability.lower
        upper[key] += o.probability.upper
    unexplored = upper.pop(("unexplored", None), 0)
    for key in {*found, *upper}:
        assert found[key] <= upper.get(key, unexplored), key
        assert lower[key] <= found[key] + unknown, key
    termination = report.termination.probability
    assert 1 - unknown <= termination.upper

    for name, reward in report.rewards.items():
        total = sum(chance * run.rewards.get(name, 0) for run, chance in runs)
        assert total <= reward.total.upper, name
        if earned := sum(chance * run.rewards.get(name, 0) for run, chance in ended):
            assert earned / termination.upper <= reward.given_termination.upper, name
        if unknown == 0:
            assert total in reward.total and total in reward.given_termination, name
    if unknown:
        return
    assert report.termination.verdict in ("past", "unknown" if unexplored else "past")
    assert unexplored or report.status == "certified"
    returns = {key[1]: chance for key, chance in found.items() if key[0] == "return"}
    if report.mean and returns:
        assert (
            sum(v * chance for v, chance in returns.items()) / sum(returns.values()) in report.mean
        )
    posteriors = {(o.kind, o.value): o.posterior for o in report.outcomes if o.posterior}
    for value, chance in returns.items() if posteriors else ():
        bounds = posteriors.get(("return", value)) or posteriors["unexplored", None]
        assert chance / (1 - found["rejected", None]) in bounds


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    (folder / "library.rpp").write_text(GENERATOR["LIBRARY"])
    return folder


@seed(SEED)
@settings(
    max_examples=PROGRAMS,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
# Free seeds would depend on what else is imported, and would repeat from one SEED to the next.
@given(st.integers(SEED * PROGRAMS, (SEED + 1) * PROGRAMS - 1).map(random.Random))
def test_enumeration_lies_inside_the_certified_bounds(folder, chooser):
    path, certificate = folder / "main.rpp", folder / "proof.json"
    path.write_text(GENERATOR["Generator"](chooser, chooser.random() < 0.35).program())
    targets, max_states = chooser.choice(TARGETS), chooser.choice([1500, 1500, 1500, 40, 8])
    small_model = chooser.choice([10, truncations.SMALL_MODEL])  # so that slices are tested too
    note(f"{path.read_text()}\n{targets} {max_states=} {small_model=}")
    try:
        program = load_program(read_source(path))
    except rpp.InputError as error:
        assume(not {diagnostic.code for diagnostic in error.diagnostics} <= CONSTANT_FAULTS)
        raise
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(truncations, "SMALL_MODEL", small_model)
        options = {"rewards": REWARDS, "max_states": max_states, "certificate": certificate}
        report = rpp.analyze(path, **options, **targets)
    event(f"{report.status}, {report.termination.verdict}")
    assert_agree(report, enumerated(program, watcher(targets)))
    assert rpp.verify(certificate).outcomes == report.outcomes


def test_the_generator_uses_every_construct():
    texts = " ".join(GENERATOR["Generator"](random.Random(n), n % 2).program() for n in range(60))
    words = "import const bool ratio int[ void if else while for prob return break continue observe"
    words += " assert reward label query flip uniform _: ? || && == != <= >= // % ! += -= *= ++ --"
    words += " /= %= pow( round("
    assert [word for word in words.split() if word not in texts] == []
