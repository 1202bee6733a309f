"""Which rewards grow without bound on almost every endless run. The proof rules say why."""

from collections import defaultdict
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from ...checker.system import ONE, System
from ..automaton.arrays import Automaton, Indices
from .rewards import earning_edges

Edges = list[tuple[int, int]]


class EndlessRewards:
    """A container of reward names. It is only ever asked about a model with endless runs."""

    def __init__(self, automaton: Automaton, system: System) -> None:
        self.automaton, self.system = automaton, system
        # Each step of a run pays runtime before it is taken.
        self.known: dict[object, bool] = {"runtime": True}

    def __contains__(self, reward: object) -> bool:
        if reward not in self.known:
            self.known[reward] = self.is_earned_forever(str(reward))
        return self.known[reward]

    def is_earned_forever(self, reward: str) -> bool:
        """Whether no recursion and no trap lies among the nodes from which nothing is earned.

        Almost surely, whatever can follow a node that is visited infinitely often does follow
        it infinitely often. So a run that stops earning ends up among those nodes.
        """
        automaton, can_earn = self.automaton, self.can_earn(reward)
        steps, calls = self.steps(slice(None)), pairs(automaton.calls, ~automaton.callees)
        can_return = ancestors(automaton.exits.tolist(), steps)
        callers = (~automaton.entry_of[automaton.calls]).tolist()
        recursions = [
            (caller, callee)
            for caller, (call, callee) in zip(callers, calls, strict=True)
            if call not in can_earn
        ]
        traps = [edge for edge in steps if edge[0] not in can_earn and edge[0] not in can_return]
        return not has_cycle(recursions) and not has_cycle(traps)

    def can_earn(self, reward: str) -> set[int]:
        """The nodes and entries that are not barren."""
        automaton = self.automaton
        earning = [source for source, _ in self.steps(earning_edges(automaton, reward)[0])]
        return ancestors(
            earning, self.steps(slice(None)) + pairs(automaton.calls, ~automaton.callees)
        )

    def steps(self, edges: slice | NDArray[np.intp]) -> Edges:
        """Those of the edges that a run can take."""
        automaton, positive = self.automaton, np.array(self.system.positive)
        source, target = automaton.source[edges], automaton.target[edges]
        possible = positive[source] & positive[automaton.via[edges]]
        entries = ~automaton.entry_of[target]  # negative, to tell them from nodes
        return pairs(np.where(source == ONE, entries, source)[possible], target[possible])


def pairs(sources: Indices, targets: Indices) -> Edges:
    return list(zip(sources.tolist(), targets.tolist(), strict=True))


def ancestors(goals: Iterable[int], edges: Edges) -> set[int]:
    predecessors = defaultdict(list)
    for source, target in edges:
        predecessors[target].append(source)
    found, pending = set(), list(goals)
    while pending:
        found.add(node := pending.pop())
        pending += predecessors.pop(node, ())
    return found


def has_cycle(edges: Edges) -> bool:
    graph: TopologicalSorter[int] = TopologicalSorter()
    for source, target in edges:
        graph.add(target, source)
    try:
        graph.prepare()
    except CycleError:
        return True
    return False
