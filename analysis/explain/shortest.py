"""The way to a node with the fewest draws, calls and returns."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from ...checker.system import ONE
from ...compiler.automaton.arrays import START
from ..questions.endless.graph import Edge, Graph


class ShortestWays:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.length = {ONE: 0}  # per node, from the beginning of its activation
        self.last_edge: dict[int, Edge] = {}
        self.depth: dict[int, int] = {}  # per entry, from the beginning of the run
        self.caller: dict[int, int] = {}
        self.within_activations()
        self.across_calls()

    def within_activations(self) -> None:
        """Dijkstra's method, as Knuth extends it: an edge waits for its source and for its call."""
        users, length = defaultdict(list), self.length
        for edge in self.graph.edges:
            users[edge.source].append(edge)
            users[edge.via].append(edge)
        heap = sorted((1, edge) for edge in self.graph.edges if edge.source == ONE)
        while heap:
            steps, edge = heappop(heap)
            if edge.target not in length:
                length[edge.target], self.last_edge[edge.target] = steps, edge
                for user in users[edge.target]:
                    if user.source in length and user.via in length:
                        heappush(heap, (length[user.source] + length[user.via] + 1, user))

    def across_calls(self) -> None:
        calls = defaultdict(list)
        for call in self.graph.callee:
            calls[self.graph.entry_of[call]].append(call)
        heap = [(0, START, ONE)]
        while heap:
            steps, entry, caller = heappop(heap)
            if entry not in self.depth:
                self.depth[entry], self.caller[entry] = steps, caller
                for call in calls[entry]:
                    heappush(heap, (steps + self.length[call], self.graph.callee[call], call))

    def nearest(self, nodes: Iterable[int]) -> int:
        return min(nodes, key=lambda n: (self.depth[self.graph.entry_of[n]] + self.length[n], n))

    def way_to(self, node: int) -> Iterator[Edge | int]:
        """Its edges in order, and each call as it is made. Lazy: it can be exponentially long."""
        pending: list[Edge | int] = [~node]  # ~n stands for the way to n within its activation
        while (node := self.caller[self.graph.entry_of[node]]) != ONE:
            pending += node, ~node
        while pending:
            item = pending.pop()
            if isinstance(item, Edge) or item > 0:
                yield item
            elif ~item != ONE:
                pending.append(edge := self.last_edge[~item])
                if edge.via != ONE:
                    pending += ~edge.via, edge.source
                pending.append(~edge.source)
