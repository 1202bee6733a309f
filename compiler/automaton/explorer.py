"""Builds the reachable nodes of a machine, those with small numbers first.

The order is fixed, so the first n expansions are the same truncated automaton in every run.
A certificate therefore needs only n, and going back to a smaller truncation costs nothing.
"""

import math
import sys
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...checker.fractions import Fractions
from ...checker.rationals import UNIT, Rational
from ...checker.system import ONE
from ..budget import Budget
from .arrays import Automaton, indices, rationals
from .machine import Arrival, Configuration, Cost, Machine

EDGES_PER_STATE = 5  # an automaton with more edges than this per node counts as more states
EDGES_PER_TICK = 2000


class Mark(NamedTuple):
    """The lengths of the explorer's lists at one moment."""

    expanded: int
    nodes: int
    edges: int
    entries: int
    calls: int
    exits: int

    @property
    def states(self) -> int:
        return max(self.nodes, self.edges // EDGES_PER_STATE)


class Explorer:
    def __init__(self, machine: Machine, budget: Budget) -> None:
        self.machine, self.budget = machine, budget
        self.configurations: list[Configuration] = [()]
        self.entry_of = [-1]
        self.ends: list[int] = []  # source, via and target of each edge
        self.probabilities: list[Rational] = []
        self.costs: list[Cost] = []
        self.calls: list[int] = []
        self.callees: list[int] = []
        self.exits: list[int] = []
        self.expanded: list[int] = []

        self.entries: dict[Configuration, int] = {}
        self.nodes_of: list[dict[Configuration, int]] = []
        self.callers_of: list[list[int]] = []
        self.exits_of: list[list[int]] = []

        self.cap = 1  # in bits
        self.ready: deque[int] = deque()
        self.too_large: defaultdict[int, list[int]] = defaultdict(list)
        self.caps_exhausted: list[Mark] = []  # the best places to truncate
        self.pauses: list[Mark] = []  # others, for where those are far apart
        with call_depth(machine.call_depth):
            self.begin(machine.start)

    @property
    def is_complete(self) -> bool:
        return not self.ready and not self.too_large

    def mark(self) -> Mark:
        lists = self.expanded, self.entry_of, self.costs, self.nodes_of, self.calls, self.exits
        return Mark._make(map(len, lists))

    def advance(
        self,
        states: int,
        expansions: int = sys.maxsize,
        reserve: float = 0.0,
        spare_bytes: float = -math.inf,
    ) -> None:
        """Expand until complete, at either limit, or down to `reserve` seconds or `spare_bytes`."""
        with call_depth(self.machine.call_depth):
            while not self.is_complete and self.budget.remaining > reserve:
                mark = self.mark()
                if mark.states >= states or mark.expanded >= expansions:
                    return
                if mark.expanded and self.budget.bytes_left < spare_bytes:
                    return
                if not self.ready:
                    self.caps_exhausted.append(mark)
                    self.cap = min(self.too_large)
                    self.ready.extend(self.too_large.pop(self.cap))
                self.pauses.append(mark)
                edges = min(EDGES_PER_TICK, states - mark.states, 1 + mark.edges // 4)
                self.expand(mark.edges + edges, expansions)
                if self.budget.progress:
                    self.budget.progress(f"exploring: {mark.nodes:,} states")

    def expand(self, edges: int, expansions: int) -> None:
        points, ready, link, cap = self.machine.points, self.ready, self.link, self.cap
        configurations, entry_of, expanded = self.configurations, self.entry_of, self.expanded
        while ready and len(self.costs) < edges and len(expanded) < expansions:
            node = ready.popleft()
            configuration = configurations[node]
            size, _, draw, callee_of, resume = points[configuration[0]]
            if (bits := size(configuration)) > cap:
                self.too_large[bits].append(node)
                continue
            expanded.append(node)
            entry = entry_of[node]
            if draw:
                for probability, arrival in draw(configuration):
                    link(entry, node, ONE, probability, arrival)
            elif callee_of and resume:
                called = callee_of(configuration)
                callee = self.entries.get(called)
                if callee is None:
                    callee = self.begin(called)
                self.calls.append(node)
                self.callees.append(callee)
                self.callers_of[callee].append(node)
                for exit in self.exits_of[callee]:
                    link(entry, node, exit, UNIT, resume(configuration, configurations[exit]))
            else:
                self.exits.append(node)
                self.exits_of[entry].append(node)
                for call in self.callers_of[entry]:
                    caller = configurations[call]
                    arrival = points[caller[0]].resume(caller, configuration)  # type: ignore[misc]
                    link(entry_of[call], call, node, UNIT, arrival)

    def begin(self, configuration: Configuration) -> int:
        entry = self.entries[configuration] = len(self.entries)
        self.nodes_of.append({})
        self.callers_of.append([])
        self.exits_of.append([])
        enter = self.machine.points[configuration[0]].enter
        assert enter
        self.link(entry, ONE, ONE, UNIT, enter(configuration))
        return entry

    def link(self, entry: int, source: int, via: int, chance: Rational, arrival: Arrival) -> None:
        configuration, cost = arrival
        fresh = len(self.entry_of)
        target = self.nodes_of[entry].setdefault(configuration, fresh)
        if target == fresh:
            self.configurations.append(configuration)
            self.entry_of.append(entry)
            self.ready.append(fresh)
        self.ends += source, via, target
        self.probabilities.append(chance)
        self.costs.append(cost)

    def automaton(self, mark: Mark) -> Automaton:
        """The automaton as it was at the mark. Its frontier leads to `unexplored` exits."""
        costs = self.costs[: mark.edges]
        numbered = {cost: number for number, cost in enumerate(dict.fromkeys(costs))}
        source, via, target = indices(self.ends[: 3 * mark.edges]).reshape(-1, 3).T
        is_open = np.ones(mark.nodes, dtype=bool)
        is_open[[ONE, *self.expanded[: mark.expanded]]] = False
        built = Automaton(
            source=source,
            via=via,
            target=target,
            probability=rationals(self.probabilities[: mark.edges]),
            cost=indices(list(map(numbered.__getitem__, costs))),
            earnings=list(map(self.machine.legend.earnings, numbered)),
            entry_of=indices(self.entry_of[: mark.nodes]),
            calls=indices(self.calls[: mark.calls]),
            callees=indices(self.callees[: mark.calls]),
            exits=indices(self.exits[: mark.exits]),
            entries=list(self.entries)[: mark.entries],
            configurations=self.configurations[: mark.nodes],
            legend=self.machine.legend,
            traits=self.machine.traits,
            frontier=np.flatnonzero(is_open).tolist(),
        )
        return with_unexplored_exits(built) if built.frontier else built


def with_unexplored_exits(built: Automaton) -> Automaton:
    """Each entry gets one more exit, taken from its frontier and after that exit of a callee."""
    frontier, entries = indices(built.frontier), np.arange(len(built.entries), dtype=np.int32)
    leaving = np.concatenate([frontier, built.calls])
    free = np.full(len(leaving), len(built.earnings), dtype=np.int32)
    return replace(
        built,
        source=np.concatenate([built.source, leaving]),
        via=np.concatenate([built.via, np.full_like(frontier, ONE), built.size + built.callees]),
        target=np.concatenate([built.target, built.size + built.entry_of[leaving]]),
        probability=Fractions.joined([built.probability, Fractions.repeated(UNIT, len(leaving))]),
        cost=np.concatenate([built.cost, free]),
        earnings=[*built.earnings, {}],
        entry_of=np.concatenate([built.entry_of, entries]),
        exits=np.concatenate([built.exits, built.size + entries]),
    )


@contextmanager
def call_depth(extra: int) -> Iterator[None]:
    """Calls between Python functions use no C stack, so any limit is safe for them."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + extra)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
