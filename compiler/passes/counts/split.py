"""Splits a program at its cuts: a body that earns the count, and an epilogue that reads it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from ...flow import cfg
from ...flow.formulas import Formula, combine
from .choice import chosen_counts
from .holding import Holdings
from .steps import Steps, closure
from .sums import as_sum

COUNT = "<count>"  # the name of the reward


class Cut(NamedTuple):
    """Where the epilogue takes over. The body returns the cut's block, and the values of `kept`."""

    kept: tuple[str, ...]
    counts: tuple[str, ...]  # only their sum matters
    is_checked: bool  # no run of the program gets here with a count above the limit


class Split(NamedTuple):
    """A run of the body that earns at most `limit` fails none of the checks that it lacks."""

    body: cfg.Graph
    whole: Steps
    cuts: Mapping[int, Cut]
    limit: int
    overflow: cfg.Ending | None  # how those checks fail, if all do alike
    overflows_at_once: bool  # a run fails as soon as the body's has earned more than the limit
    counting: frozenset[str]  # the procedures in whose calls a count is held


def split_at_counts(graph: cfg.Graph) -> Split | None:
    """None if the program has no count."""
    steps = Steps(graph)
    if (holdings := chosen_counts(steps)) is None:
        return None
    limit = min(check.high for check in holdings.checks.values())
    failures = {
        (step.otherwise, check.high)
        for index, check in holdings.checks.items()
        if isinstance(step := steps[index], cfg.Check)
    }
    unchecked, cuts = unchecked_counts(holdings, limit), {}
    for index in sorted(holdings.cuts):
        live = steps.live[index]
        counts = tuple(sorted(live & holdings.counts))
        is_checked = len(counts) == 1 and counts[0] not in unchecked
        cuts[index] = Cut(tuple(sorted(live - holdings.counts)), counts, is_checked)
    return Split(
        body_of(holdings, cuts),
        steps,
        cuts,
        limit,
        failures.pop()[0] if len(failures) == 1 else None,
        holdings.is_undivided and not unchecked,
        frozenset(counting_procedures(holdings)),
    )


def body_of(holdings: Holdings, cuts: Mapping[int, Cut]) -> cfg.Graph:
    graph, counts = holdings.steps.graph, holdings.counts
    result = f"v{1 + max(int(variable[1:]) for variable in graph.names)}"
    blocks = list(graph.blocks)
    for index in holdings.before:
        block = blocks[index]
        if index in cuts:
            kept = cuts[index].kept
            state = cfg.Set(result, Formula(f"({index}, {', '.join(kept)})", frozenset(kept)))
            blocks[index] = cfg.Block(cfg.MAIN, (state,), cfg.Leave(), None)
            continue
        assigned, terminator = holdings.steps.assignments(index), block.terminator
        if isinstance(terminator, cfg.Invoke):
            passed = assigned.keys() - counts
            arguments = tuple(each for each in terminator.arguments if each.target in passed)
            terminator = terminator._replace(arguments=arguments)
        instructions = block.instructions
        if index in holdings.checks or not counts.isdisjoint(assigned):
            values = [value for target, value in assigned.items() if target in counts]
            instructions = tuple(step for value in values for step in payment(value, counts))
        blocks[index] = block._replace(instructions=instructions, terminator=terminator)
    routines = {
        name: routine._replace(outputs=tuple(v for v in routine.outputs if v not in counts))
        for name, routine in graph.routines.items()
    }
    routines[cfg.MAIN] = routines[cfg.MAIN]._replace(outputs=(result,))
    names = {**graph.names, result: cfg.RESULT}
    return replace(
        graph, blocks=blocks, routines=routines, names=names, result_range=None, observes=False
    )


def payment(value: Formula, counts: frozenset[str]) -> Iterator[cfg.Instruction]:
    """A run that would take something away is left unexplored."""
    total = as_sum(value, counts)
    assert total
    if total.amount is None:
        yield cfg.Check(combine("{} >= 0", total.rest), cfg.UNEXPLORED)
    if total.amount != 0:
        yield cfg.Pay(cfg.Site(COUNT), None if total.amount == 1 else total.rest)


def unchecked_counts(holdings: Holdings, limit: int) -> set[str]:
    """Those that may hold more than the limit, other than just before their check fails."""
    steps, unchecked = holdings.steps, set()
    copies: dict[str, set[str]] = {count: set() for count in holdings.counts}
    for index in holdings.before.keys() - holdings.cuts:
        check = holdings.checks.get(steps.next(index)[0]) if steps.next(index) else None
        for target, value in steps.assignments(index).items():
            is_set = isinstance(steps[index], cfg.Set)
            if is_set and check and check.variable == target and check.high <= limit:
                continue
            if target in copies and value.text in copies:
                copies[value.text].add(target)
            elif target in copies and not (value.range and value.range[1] <= limit):
                unchecked.add(target)
    return closure(unchecked, copies.__getitem__)


def counting_procedures(holdings: Holdings) -> Iterator[str]:
    steps = holdings.steps
    for name, routine in steps.graph.routines.items():
        inside = closure([routine.entry], steps.following) & holdings.before.keys()
        if any(holdings.counts.intersection(steps.assignments(index)) for index in inside):
            yield name
