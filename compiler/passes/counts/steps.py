"""A graph with one step per block, and what the analysis of counts asks about its steps."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from ...flow import cfg
from ...flow.formulas import Formula
from ...flow.liveness import liveness

T = TypeVar("T")


class Steps:
    """Each reachable block has one instruction and a jump, or a terminator alone."""

    def __init__(self, graph: cfg.Graph) -> None:
        blocks = list(graph.blocks)
        for index, needed in liveness(graph).needed.items():
            procedure, _, terminator, loop = blocks[index]
            for instruction in needed:
                blocks[index] = cfg.Block(procedure, (instruction,), cfg.Jump(len(blocks)), loop)
                index, loop = len(blocks), None
                blocks.append(blocks[0])
            blocks[index] = cfg.Block(procedure, (), terminator, loop)
        self.graph = replace(graph, blocks=blocks)
        live = liveness(self.graph)
        self.reachable, self.live = live.reachable, live.at_start
        self.bounds = self._bounds()

    def __getitem__(self, index: int) -> cfg.Instruction | cfg.Terminator:
        block = self.graph.blocks[index]
        return block.instructions[0] if block.instructions else block.terminator

    def next(self, index: int) -> tuple[int, ...]:
        return cfg.successors(self.graph.blocks[index].terminator)

    def entered(self, index: int) -> tuple[int, ...]:
        step = self[index]
        return (self.graph.routines[step.procedure].entry,) if isinstance(step, cfg.Invoke) else ()

    def following(self, index: int) -> tuple[int, ...]:
        return *self.next(index), *self.entered(index)

    def assignments(self, index: int) -> Mapping[str, Formula]:
        """What the step sets. A call sets all that its callee reads, globals too."""
        match step := self[index]:
            case cfg.Set():
                return {step.target: step.value}
            case cfg.Invoke():
                passed = dict(step.arguments)
                inputs = sorted(self.live[self.entered(index)[0]])
                return {v: passed.get(v, Formula(v, frozenset([v]), (0, 0))) for v in inputs}
        return {}

    def reads(self, index: int) -> frozenset[str]:
        values = self.assignments(index).values()
        return cfg.reads(self[index]).union(*(value.reads for value in values))

    def live_after(self, index: int) -> frozenset[str]:
        """Of a step that is no call: the variables whose values from before it are read later."""
        later = frozenset[str]().union(*(self.live[each] for each in self.next(index)))
        return later.difference(self.assignments(index))

    def may_draw(self, index: int) -> bool:
        ahead = closure([index], self.following)
        return any(isinstance(self[each], cfg.Draw | cfg.Pick) for each in ahead)

    def _bounds(self) -> dict[int, int]:
        """For each step that no loop, recursion or query can follow, the most steps that do."""
        waiting = {index: set(self.following(index)) for index in self.reachable}
        users: dict[int, list[int]] = {index: [] for index in self.reachable}
        for index, awaited in waiting.items():
            for each in awaited:
                users[each].append(index)
        bounds: dict[int, int] = {}
        ready = [index for index, awaited in waiting.items() if not awaited]
        while ready:
            if isinstance(step := self[index := ready.pop()], cfg.Invoke) and step.retry:
                continue
            longest = max((bounds[each] for each in self.next(index)), default=0)
            bounds[index] = 1 + longest + sum(bounds[each] for each in self.entered(index))
            for user in users[index]:
                waiting[user].remove(index)
                ready += [] if waiting[user] else [user]
        return bounds


def closure(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> set[T]:
    found = set(starts)
    pending = list(found)
    while pending:
        fresh = set(successors(pending.pop())) - found
        found |= fresh
        pending += fresh
    return found
