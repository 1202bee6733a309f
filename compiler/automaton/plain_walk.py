"""The walk in Python, which defines the order of nodes and takes any machine."""

import sys
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager

from ...checker.rationals import UNIT, Rational
from ...checker.system import ONE
from .arrays import Automaton, Indices, indices, rationals
from .machine import Arrival, Configuration, Cost, Machine
from .walk import Mark


class PlainWalk:
    edges_per_tick = 2000

    def __init__(self, machine: Machine) -> None:
        self.machine = machine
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
        with call_depth(machine.call_depth):
            self.begin(machine.start)

    @property
    def is_complete(self) -> bool:
        return not self.ready and not self.too_large

    def mark(self) -> Mark:
        lists = self.expanded, self.entry_of, self.costs, self.nodes_of, self.calls, self.exits
        return Mark._make(map(len, lists))

    @property
    def is_ready(self) -> bool:
        return bool(self.ready)

    def raise_cap(self) -> None:
        self.cap = min(self.too_large)
        self.ready.extend(self.too_large.pop(self.cap))

    def expand(self, edges: int, expansions: int) -> None:
        with call_depth(self.machine.call_depth):
            self.expand_ready(edges, expansions)

    def expand_ready(self, edges: int, expansions: int) -> None:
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

    def expanded_nodes(self, mark: Mark) -> Indices:
        return indices(self.expanded[: mark.expanded])

    def automaton(self, mark: Mark) -> Automaton:
        costs = self.costs[: mark.edges]
        numbered = {cost: number for number, cost in enumerate(dict.fromkeys(costs))}
        source, via, target = indices(self.ends[: 3 * mark.edges]).reshape(-1, 3).T
        return Automaton(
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
