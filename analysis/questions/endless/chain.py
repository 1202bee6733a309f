"""The step chain: the nodes of an endless run whose activations never exit."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....checker.answers import Expression, apply, number, variables
from ....checker.rationals import UNIT
from ....checker.system import ONE
from ....compiler.automaton.arrays import START, Indices
from .fates import Fates
from .graph import Edge, Graph, components, marks_before
from .lemma import Lemma


class Regime(NamedTuple):
    """A bottom component of the chain. Runs settle in it with a positive probability."""

    steps: Sequence[Edge]
    gates: Sequence[int]  # the nodes at which it is entered
    marks: int  # those that almost all of these runs set infinitely often; they set no other


class Chain:
    """A step is an edge between open nodes, or leads from a call to the callee's first node.

    `plain[n]` is the node of the plain graph behind node n.
    """

    def __init__(self, graph: Graph, fates: Fates, plain: Sequence[int]) -> None:
        self.graph, self.fates, self.plain = graph, fates, plain
        leaving = self.reachable_steps()
        self.doubtful = [node for node in leaving if plain[node] in fates.doubtful]
        successors = {node: [step.target for step in steps] for node, steps in leaving.items()}
        bottoms = [nodes for nodes in components(successors) if self.is_regime(nodes, successors)]
        settled = {node for nodes in bottoms for node in nodes}
        self.approach = [step for node in leaving if node not in settled for step in leaving[node]]
        entered, before = {step.target for step in self.approach}, marks_before(graph)
        self.regimes = []
        for nodes in sorted(map(sorted, bottoms)):
            steps, marks = [step for node in nodes for step in leaving[node]], 0
            for step in steps:
                marks |= step.marks | before[step.via]
            self.regimes.append(Regime(steps, [node for node in nodes if node in entered], marks))

    def reachable_steps(self) -> dict[int, list[Edge]]:
        graph, plain, first_edges = self.graph, self.plain, self.graph.first_edges()
        steps = [edge for edge in graph.edges if edge.source != ONE] + first_edges[START]
        for call, callee in graph.callee.items():
            if plain[call] in self.fates.descending:
                steps += [edge._replace(source=call) for edge in first_edges[callee]]
        leaving: list[list[Edge]] = [[] for _ in graph.entry_of]
        for step in steps:
            if plain[step.target] in self.fates.open:
                leaving[step.source].append(step)
        reached, pending = {}, [ONE]
        while pending:
            if (node := pending.pop()) not in reached:
                reached[node] = leaving[node]
                pending += (step.target for step in leaving[node])
        return reached

    def is_regime(self, nodes: list[int], successors: dict[int, list[int]]) -> bool:
        targets = {target for node in nodes for target in successors[node]}
        is_doubtful = any(self.plain[node] in self.fates.doubtful for node in nodes)
        return targets == set(nodes) and not is_doubtful


class Settling:
    """The probabilities of regimes, as variables of a lemma."""

    def __init__(self, lemma: Lemma, chain: Chain, returns: Indices, exiting: Indices) -> None:
        self.lemma, self.chain, self.exiting = lemma, chain, exiting
        self.ways = lemma.weights(chain.graph, chain.approach, returns)

    def probability(self, regimes: Iterable[Regime]) -> Expression:
        """The ways to a gate, times the probability that its activation never exits."""
        lemma, chain = self.lemma, self.chain
        gates: dict[int | None, list[int]] = {None: []}
        for gate in (gate for regime in regimes for gate in regime.gates):
            plain = chain.plain[gate]
            gates.setdefault(None if plain in chain.fates.trapped else plain, []).append(gate)
        addends = []
        for behind, nodes in gates.items():
            ways = variables(lemma.key, lemma.want(self.ways[nodes]))
            if behind is not None:
                exits = variables(lemma.key, lemma.want([self.exiting[behind]]))
                ways = apply("product", ways, apply("difference", number(UNIT), exits))
            addends.append(ways)
        return apply("sum", *addends)
