"""Builds one further system from the edges of graphs, and has it proved."""

from collections.abc import Iterable, Sequence

import numpy as np

from ....checker.fractions import Fractions
from ....checker.model import Model
from ....checker.rules import Bounds
from ....checker.system import ONE
from ....compiler.automaton.arrays import Indices
from ....compiler.systems.builder import SystemBuilder, packed
from ..inquiry import Inquiry
from .graph import Edge, Graph


class Columns:
    """Edges as arrays."""

    def __init__(self, edges: Sequence[Edge], inquiry: Inquiry) -> None:
        table = np.array([edge[:5] for edge in edges], dtype=np.int32).reshape(-1, 5)
        self.source, self.via, self.target, origin, self.cost = table.T
        self.probability: Fractions = inquiry.automaton.probability[origin]


class Lemma:
    """A family of variables is an array by node. At ONE it has ONE, or a variable that is 0."""

    def __init__(self, inquiry: Inquiry, key: str) -> None:
        self.inquiry, self.key = inquiry, key
        self.system = SystemBuilder()
        self.exit_of: dict[int, int] = {}
        self.wanted: list[int] = []

    def columns(self, edges: Sequence[Edge]) -> Columns:
        return Columns(edges, self.inquiry)

    def weights(self, graph: Graph, edges: Sequence[Edge], returns: Indices | None) -> Indices:
        """The weight of all ways from ONE along the edges. A call counts by `returns`."""
        x, each = self.system.variables(len(graph.entry_of)), self.columns(edges)
        x[ONE] = ONE
        inner = x if returns is None else returns
        self.system.add(x[each.target], each.probability, x[each.source], inner[each.via])
        return x

    def returns(self, graph: Graph) -> Indices:
        """The expected visits in one activation. At an exit, that is a probability."""
        x = self.weights(graph, graph.edges, None)
        self.exit_of |= {int(x[exit]): int(x[1]) + graph.entry_of[exit] for exit in graph.exits}
        return x

    def exiting(self, graph: Graph, returns: Indices) -> Indices:
        """The probability that an activation exits, from each of its nodes."""
        y = self.system.variables(len(graph.entry_of))
        each = self.columns([edge for edge in graph.edges if edge.source != ONE])
        self.system.add(y[list(graph.exits)])
        self.system.add(y[each.source], each.probability, y[each.target], returns[each.via])
        return y

    def totals(self, graph: Graph, returns: Indices) -> Indices:
        """Per entry, what its callees add up to. What it adds itself is left to the caller."""
        totals = self.system.variables(max(graph.entry_of) + 1)
        calls, callees = list(graph.callee), list(graph.callee.values())
        callers = [graph.entry_of[call] for call in calls]
        self.system.add(totals[callers], left=returns[calls], right=totals[callees])
        return totals

    def want(self, variables: Iterable[int]) -> list[int]:
        """These are to be proved narrowly."""
        listed = list(map(int, variables))
        self.wanted += listed
        return listed

    def prove(self) -> Bounds:
        exit_of = np.full(max(self.exit_of, default=-1) + 1, -1)
        exit_of[list(self.exit_of)] = list(self.exit_of.values())
        names = {str(variable): variable for variable in self.wanted}
        model = Model(self.system.build(), exit_of=packed(exit_of), variables=names)
        return self.inquiry.prove(self.key, model)
