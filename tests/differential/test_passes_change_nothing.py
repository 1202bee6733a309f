"""`--optimize always` against `never`, on generated programs.

For a long run that prints how often each pass applied:
PROGRAMS=10000 SEED=1 pytest -s --timeout 0 tests/differential/test_passes_change_nothing.py
"""

import os
import random
import runpy
from collections import Counter
from dataclasses import fields, is_dataclass
from heapq import heappop, heappush
from itertools import count
from pathlib import Path

import pytest
import rpp
from rpp.analysis.explain.assembly import explanation_of
from rpp.analysis.pipeline import analyse
from rpp.analysis.request.checked_options import Settings
from rpp.analysis.results.report import Interval
from rpp.analysis.search import reductions
from rpp.compiler.budget import Budget
from rpp.compiler.flow import cfg
from rpp.compiler.passes import optimiser
from rpp.compiler.problem import PASSES, Shape
from rpp.compiler.reading import read_problem
from rpp.lang.source.decoding import read_source
from rpp.lang.source.imports import read_import_from_disk

WASTEFUL = runpy.run_path(str(Path(__file__).with_name("wasteful_programs.py")))
PROGRAMS, SEED = int(os.environ.get("PROGRAMS", 40)), int(os.environ.get("SEED", 0))
REWARDS = [(), (), ("cost",), ("runtime",), ("runtime", "calls", "samples", "cost")]
TARGETS = [*[{}] * 5, {"reach": ["here"]}, {"reach": ["here@.+"]}, {"avoid": ["here@"]}]
CONSTANT_FAULTS = {
    *("out-of-range", "division-by-zero", "integer-division", "negative-reward"),
    *("empty-range", "invalid-probability"),
}
WAYS = ["always", *["auto"] * 4]  # here `auto` runs the passes too, but spares the native code
MOST_STEPS, MOST_STATES = 800, 1500


def runs_of(machine):
    """The probability of each outcome with its earnings and its labels in order, shortest first.

    Also the runtime below which all runs are listed.
    """
    points, legend, ended, order = machine.points, machine.legend, Counter(), count()
    waiting, queue = Counter(), []

    def arrive(stack, earned, labels, chance, arrival):
        top, cost = arrival
        earned, news = Counter(dict(earned)), legend.earnings(cost)
        earned.update({site: n for site, n in news.items() if site.reward != cfg.LABELS})
        passed = sorted((s for s in news if s.reward == cfg.LABELS), key=lambda s: s.position)
        key = top, stack, frozenset((+earned).items()), (*labels, *(s.label for s in passed))
        if key not in waiting:
            runtime = sum(n for site, n in earned.items() if site.reward == "runtime")
            heappush(queue, (runtime, next(order), key))
        waiting[key] += chance

    arrive((), (), (), 1, points[machine.start[0]].enter(machine.start))
    while queue and next(order) < MOST_STEPS:
        runtime, _, key = heappop(queue)
        (top, stack, *past), chance = key, waiting.pop(key)
        point = points[top[0]]
        if point.draw:
            for probability, arrival in point.draw(top):
                arrive(stack, *past, chance * probability, arrival)
        elif point.callee:
            entry = point.callee(top)
            arrive((top, stack), *past, chance, points[entry[0]].enter(entry))
        elif stack:
            arrive(stack[1], *past, chance, points[stack[0][0]].resume(stack[0], top))
        else:
            kind, value, span = legend.result(top)
            ended[runtime, kind, repr(value), span, *past] += chance
    return ended, queue[0][0] if queue else float("inf")


def without_runtime(runs, below=float("inf")):
    merged = Counter()
    for (runtime, *outcome, earned, labels), chance in runs.items():
        others = frozenset(item for item in earned if item[0].reward != "runtime")
        merged[(*outcome, others, labels)] += chance * (runtime < below)
    return merged


def assert_same_but_slower(expected, first, found):
    """A run that is short after the passes was so before. No trace gains more than is unlisted."""
    before, unlisted = without_runtime(expected), 1 - sum(expected.values())
    assert all(p <= before[run] for run, p in without_runtime(found, first).items())
    after, open_after = without_runtime(found), 1 - sum(found.values())
    assert all(-open_after <= after[run] - before[run] <= unlisted for run in {*before, *after})


def assert_same_runs(plain, problem):
    optimised = problem.subject
    (expected, first), (found, second) = runs_of(plain), runs_of(optimised)
    if problem.graph().needs_runtime:
        assert {run: p for run, p in found.items() if run[0] < min(first, second)} == {
            run: p for run, p in expected.items() if run[0] < min(first, second)
        }
    else:
        assert_same_but_slower(expected, first, found)
    if bounds := optimised.traits.result_range:
        assert all(bounds[0] <= int(run[2]) <= bounds[1] for run in expected if run[1] == "return")
    if any(run[1] == "error" for run in expected):  # the slice goes on there, and never ends sooner
        longer, third = runs_of(problem.slice())
        early = [
            sum(p for run, p in runs.items() if run[0] < min(first, third))
            for runs in (longer, expected)
        ]
        assert early[0] <= early[1]


def assert_alike(one, other):
    """Equal, except that intervals need only meet."""
    assert type(one) is type(other)
    if isinstance(one, Interval):
        assert one.lower <= other.upper and other.lower <= one.upper
    elif is_dataclass(one):
        for field in fields(one):
            assert_alike(getattr(one, field.name), getattr(other, field.name))
    elif isinstance(one, dict):
        assert one.keys() == other.keys()
        for key in one:
            assert_alike(one[key], other[key])
    elif isinstance(one, tuple):
        assert len(one) == len(other)
        for pair in zip(one, other, strict=True):
            assert_alike(*pair)
    else:
        assert one == other


def by_outcome(outcomes):
    return {(o.kind, repr(o.value), o.file, o.line, o.column): o for o in outcomes}


def is_whole(report):
    return report.status == "certified" and all(o.kind != "unexplored" for o in report.outcomes)


def assert_same_reports(plain, optimised):
    expected, found = by_outcome(plain.outcomes), by_outcome(optimised.outcomes)
    verdicts = {plain.termination.verdict, optimised.termination.verdict}
    assert_alike(plain.termination.probability, optimised.termination.probability)
    assert_alike(dict(plain.rewards), dict(optimised.rewards))
    if is_whole(plain) and is_whole(optimised):
        assert len(verdicts) == 1
        assert_alike((expected, plain.mean), (found, optimised.mean))
        return
    verdicts -= {"unknown"}
    assert len(verdicts) <= 1 or verdicts in ({"ast", "past"}, {"ast", "ast-not-past"})
    for key in expected.keys() & found.keys() - {("unexplored", "None", None, None, None)}:
        assert_alike(expected[key].probability, found[key].probability)


def figures(explanation):
    """Of many calls it shows the most frequent, and ties may fall either way."""
    shown = {"runs": explanation.runs}
    for file in explanation.files:
        for number, line in file.lines.items():
            failures = by_outcome(line.failures)
            shown[file.name, number] = line.executions, line.earned, line.share, failures
        for each in file.procedures:
            cases = {
                (case.call, position): (case.calls, case.never_returns, dict(case.results))
                for position, case in enumerate(sorted(each.cases, key=lambda case: case.call))
                if len(each.cases) == each.case_count == len({c.call for c in each.cases})
            }
            shown[each.name] = each.line, each.calls, each.case_count, cases
    return shown


def compare(path, chooser, tally):
    options = {"rewards": chooser.choice(REWARDS), **chooser.choice(TARGETS)}
    explains = chooser.random() < 0.25
    shape = Shape(**options, visits=explains, traces=not explains and chooser.random() < 0.3)
    problem = read_problem(read_source(path), shape, read_import_from_disk)
    assert_same_runs(problem.subject, problem.reduced(PASSES))
    if explains:  # a count takes the cases of its procedures away, and has a test of its own
        problem = problem._replace(reductions={PASSES: problem.reductions[PASSES]})
    plain, optimised = (
        analyse(problem, Settings(shape, max_states=MOST_STATES, optimize=way), Budget())
        for way in ("never", chooser.choice(WAYS))
    )
    assert not plain.finding.applied and optimised.finding.applied
    assert_same_reports(plain.report, optimised.report)
    if is_whole(plain.report) and is_whole(optimised.report):
        tally["whole models"] += 1
        if explains:
            assert_alike(figures(explanation_of(plain)), figures(explanation_of(optimised)))
            tally["explanations"] += 1


def test_always_and_never_agree(tmp_path, monkeypatch):
    tally, applied, optimised = Counter(), set(), optimiser.optimised

    def noting(graph):
        applied.update((result := optimised(graph)).passes)
        return result

    monkeypatch.setattr(optimiser, "optimised", noting)
    monkeypatch.setattr(reductions, "WORTH_OPTIMISING", 0)
    path = tmp_path / "main.rpp"
    (tmp_path / "library.rpp").write_text(WASTEFUL["GENERAL"]["LIBRARY"])
    for seed in count(SEED * 10**6):
        chooser = random.Random(seed)
        path.write_text(WASTEFUL["Generator"](chooser, chooser.random() < 0.35).program())
        applied.clear()
        try:
            compare(path, chooser, tally)
        except rpp.InputError as error:
            if {diagnostic.code for diagnostic in error.diagnostics} <= CONSTANT_FAULTS:
                continue
            pytest.fail(f"seed {seed}: {error}\n{path.read_text()}")
        except Exception as failure:
            failure.add_note(f"seed {seed}, after {sorted(applied)}:\n{path.read_text()}")
            raise
        tally.update(["programs", *applied])
        if tally["programs"] == PROGRAMS:
            break
    print("", *(f"{number:6,} {name}" for name, number in tally.most_common()), sep="\n")
    assert [name for name in optimiser.PASSES if tally[name] < PROGRAMS / 50] == []
