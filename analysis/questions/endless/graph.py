"""An automaton with an observer that rides along, and that no return or retry rolls back."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ....checker.system import ONE
from ....compiler.automaton.arrays import START, Automaton

EDGES_PER_TICK = 4096

# From a state and the cost of an edge to the next state, and the marks that the edge gets.
Observer: TypeAlias = Callable[[int, int], tuple[int, int]]


class Edge(NamedTuple):
    """As in an Automaton. `origin` is the edge there, and `marks` is a set of bits."""

    source: int
    via: int
    target: int
    origin: int
    cost: int
    marks: int = 0


class Graph(NamedTuple):
    """Node n is node `base[n]` of the graph that was observed, with the observer in `state[n]`."""

    edges: Sequence[Edge]
    entry_of: Sequence[int]
    callee: Mapping[int, int]  # per call
    exits: Sequence[int]
    base: Sequence[int] = ()
    state: Sequence[int] = ()

    def first_edges(self) -> defaultdict[int, list[Edge]]:
        """Per entry."""
        found = defaultdict(list)
        for edge in self.edges:
            if edge.source == ONE:
                found[self.entry_of[edge.target]].append(edge)
        return found

    def outcomes(self) -> list[int]:
        return [exit for exit in self.exits if self.entry_of[exit] == START]


def graph_of(automaton: Automaton) -> Graph:
    """With the nodes that no run comes to, which `observed` leaves out."""
    ends = automaton.source.tolist(), automaton.via.tolist(), automaton.target.tolist()
    edges = list(map(Edge, *ends, range(len(automaton.cost)), automaton.cost.tolist()))
    callee = dict(zip(automaton.calls.tolist(), automaton.callees.tolist(), strict=True))
    return Graph(edges, automaton.entry_of.tolist(), callee, automaton.exits.tolist())


def observed(graph: Graph, observer: Observer, start: int, tick: Callable[[int], None]) -> Graph:
    """The product. Some run takes each of its edges. `tick` is told their number now and then."""
    first_edges, is_exit = graph.first_edges(), set(graph.exits)
    leaving: defaultdict[tuple[int, int], list[Edge]] = defaultdict(list)
    for edge in graph.edges:
        leaving[edge.source, edge.via].append(edge)
    edges: list[Edge] = []
    entry_of, base, state = [-1], [ONE], [start]
    callee: dict[int, int] = {}
    entries: dict[tuple[int, int], int] = {}
    nodes: dict[tuple[int, int, int], int] = {}
    callers_of: defaultdict[int, list[int]] = defaultdict(list)
    exits_of: defaultdict[int, list[int]] = defaultdict(list)

    def link(entry: int, source: int, via: int, before: int, originals: Iterable[Edge]) -> None:
        for _, _, plain, origin, cost, _ in originals:
            after, marks = observer(before, cost)
            target = nodes.setdefault((entry, plain, after), len(base))
            if target == len(base):
                entry_of.append(entry)
                base.append(plain)
                state.append(after)
            edges.append(Edge(source, via, target, origin, cost, marks))
            if len(edges) % EDGES_PER_TICK == 0:
                tick(len(edges))

    def begin(plain: int, before: int) -> int:
        if (plain, before) not in entries:
            entries[plain, before] = len(entries)
            link(entries[plain, before], ONE, ONE, before, first_edges[plain])
        return entries[plain, before]

    def resume(call: int, exit: int) -> None:
        link(entry_of[call], call, exit, state[exit], leaving.get((base[call], base[exit]), ()))

    begin(START, start)
    for node, plain in enumerate(base):  # which grows meanwhile
        if plain in graph.callee:
            callee[node] = begin(graph.callee[plain], state[node])
            callers_of[callee[node]].append(node)
            for exit in exits_of[callee[node]]:
                resume(node, exit)
        elif plain in is_exit:
            exits_of[entry_of[node]].append(node)
            for call in callers_of[entry_of[node]]:
                resume(call, node)
        elif node != ONE:
            link(entry_of[node], node, ONE, state[node], leaving[plain, ONE])
    exits = [node for node, plain in enumerate(base) if plain in is_exit]
    return Graph(edges, entry_of, callee, exits, base, state)


def marks_before(graph: Graph) -> list[int]:
    """Per node, all marks that its activation can have set so far, also inside its calls."""
    users = defaultdict(list)
    for edge in graph.edges:
        users[edge.source].append(edge)
        users[edge.via].append(edge)
    marks, pending = [0] * len(graph.entry_of), deque(graph.edges)
    while pending:
        source, via, target, _, _, own = pending.popleft()
        if new := (marks[source] | marks[via] | own) & ~marks[target]:
            marks[target] |= new
            pending += users[target]
    return marks


def closure(seeds: Iterable[int], pairs: Iterable[tuple[int, int]]) -> set[int]:
    """The least set with the seeds, and with the second of each pair whose first is in it."""
    following = defaultdict(list)
    for first, second in pairs:
        following[first].append(second)
    found, pending = set(), list(seeds)
    while pending:
        found.add(vertex := pending.pop())
        pending += following.pop(vertex, ())
    return found


def components(successors: Mapping[int, Sequence[int]]) -> Iterator[list[int]]:
    """The strongly connected ones, by Gabow's search. Every vertex is a key."""
    depth: dict[int, int] = {}  # on the stack, or -1 once it is in a component
    stack: list[int] = []
    borders: list[int] = []
    work: list[tuple[int | None, Iterator[int]]] = [(None, iter(successors))]
    while work:
        vertex, rest = work[-1]
        for other in rest:
            if other not in depth:
                depth[other] = len(stack)
                borders.append(len(stack))
                stack.append(other)
                work.append((other, iter(successors[other])))
                break
            while depth[other] != -1 and borders[-1] > depth[other]:
                borders.pop()
        else:
            work.pop()
            if vertex is not None and borders[-1] == depth[vertex]:
                members = stack[borders.pop() :]
                del stack[-len(members) :]
                depth.update(dict.fromkeys(members, -1))
                yield members
