"""The ranges of the live variables at the start of each block, across calls too."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from ...flow import cfg
from ...flow.liveness import Liveness
from .evaluation import Evaluator, merged
from .ranges import UNKNOWN, State, Values
from .terms import term_of

PATIENCE = 2  # arrivals along one edge, before a bound that still moves is given up
NARROWINGS = 2


class Inference:
    """The places are the blocks and the routines' exits. One that no run reaches has no state."""

    def __init__(self, graph: cfg.Graph, live: Liveness) -> None:
        self.graph, self.live, self.evaluator = graph, live, Evaluator(graph.constants)
        self.exits = {name: len(graph.blocks) + n for n, name in enumerate(graph.routines)}
        self.arrivals: defaultdict[int, dict[int, State]] = defaultdict(dict)  # by their source
        start = graph.routines[cfg.MAIN].entry
        self.arrivals[start][-1] = {}
        self.states: dict[int, State] = {start: {}}
        for _ in range(NARROWINGS * self.ascend(start)):
            self.descend()

    def ascend(self, start: int) -> bool:
        """Until every arrival lies within the state that it arrives at. Tells if it widened."""
        blocks, callers = self.graph.blocks, defaultdict(list)
        for index, block in enumerate(blocks):
            if isinstance(block.terminator, cfg.Invoke):
                callers[self.exits[block.terminator.procedure]].append(index)
        pending, queued, has_widened = [start], {start}, False
        taken = Counter[tuple[int, int]]()
        while pending:
            queued.remove(source := heappop(pending))
            for target, arrival in self.departures(source):
                self.arrivals[target][source] = arrival
                old = self.states.get(target)
                new = merged(old, arrival)
                assert new is not None
                if new == old:
                    continue
                is_exit = target >= len(blocks)
                if (
                    is_exit
                    or target <= source
                    or blocks[target].procedure != blocks[source].procedure
                ):
                    taken[source, target] += 1
                    if old and taken[source, target] > PATIENCE:
                        new, has_widened = {v: widened(old[v], new[v]) for v in new}, True
                self.states[target] = new
                for user in callers[target] if is_exit else [target]:
                    if user in self.states and user not in queued:
                        queued.add(user)
                        heappush(pending, user)
        return has_widened

    def descend(self) -> None:
        """What follows from states that cover all runs covers them too, and may be narrower."""
        for place in sorted(self.states):
            narrower: State | None = None
            for arrival in self.arrivals[place].values():
                narrower = merged(narrower, arrival)
            self.states[place] = narrower or {}
            if place < len(self.graph.blocks):
                for target, arrival in self.departures(place):
                    if target in self.states:
                        self.arrivals[target][place] = arrival

    def steps(self, index: int) -> Iterator[tuple[cfg.Instruction | cfg.Terminator, State]]:
        """Those that a run may reach, each with the state before it, which the next one changes."""
        if index not in self.states:
            return
        block, state = self.graph.blocks[index], dict(self.states[index])
        for step in block.instructions:
            yield step, state
            if isinstance(step, cfg.Set):
                state[step.target] = self.evaluator.formula(step.value, state)
            elif isinstance(step, cfg.Check):
                holds, _ = self.evaluator.cases(term_of(step.condition), state)
                if holds is None:
                    return
                # A slice may drop a failing check for one variable, and still use the others.
                # A run that is left unexplored goes on, and a slice must bound that too.
                is_alone = len(step.condition.reads) == 1 and step.otherwise != cfg.UNEXPLORED
                if is_alone or step.otherwise == cfg.REJECTED:
                    state.update(holds)
        yield block.terminator, state

    def departures(self, index: int) -> Iterator[tuple[int, State]]:
        *_, (step, state) = self.steps(index)
        block = self.graph.blocks[index]
        if step is not block.terminator:
            return
        ways: list[tuple[int, State | None]]
        match step:
            case cfg.Leave():
                outputs = self.graph.routines[block.procedure].outputs
                yield self.exits[block.procedure], {v: state.get(v, UNKNOWN) for v in outputs}
                return
            case cfg.Branch():
                cases = self.evaluator.cases(term_of(step.condition), state)
                ways = list(zip(cfg.successors(step), cases, strict=True))
            case cfg.Pick():
                low, high = state.get(step.low, UNKNOWN).low, state.get(step.high, UNKNOWN).high
                drawn = {**state, step.target: Values(low, high, int)}
                ways = [(step.next, drawn if low <= high else None)]
            case cfg.Invoke():
                passed = {a.target: self.evaluator.formula(a.value, state) for a in step.arguments}
                returned = self.states.get(self.exits[step.procedure])
                ways = [
                    (self.graph.routines[step.procedure].entry, {**state, **passed}),
                    (step.next, None if returned is None else {**state, **returned}),
                ]
            case _:
                ways = [(target, state) for target in cfg.successors(block.terminator)]
        for target, after in ways:
            if after is not None:
                yield target, {v: after.get(v, UNKNOWN) for v in self.live.at_start[target]}


def widened(old: Values, new: Values) -> Values:
    if new.kind is bool:
        return new
    low = new.low if new.low == old.low else -math.inf
    return new._replace(low=low, high=new.high if new.high == old.high else math.inf)
