"""Moves each sample, and each assignment, down to where its value is first needed."""

from collections import Counter
from collections.abc import Mapping, Set
from math import prod

from ...flow import cfg
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from .ordering import reordered
from .samples import Packed

MOST_COPIES = 4  # of one assignment, on the different ways from it


def with_late_draws(flow: Flow) -> Flow | None:
    """First each choice of one value moves as a whole. Then what its arms need moves into them."""
    packed = Packed(flow)
    first = moved_down(packed, flow, takes_a_tie=True)
    flow = first or flow
    opened = Packed(flow, packs_selections=False)
    has_selections = len(opened.samples) < len(packed.samples)
    return (moved_down(opened, flow, takes_a_tie=False) if has_selections else None) or first


def moved_down(packed: Packed, flow: Flow, takes_a_tie: bool) -> Flow | None:
    if not any(sample.draws for sample in packed.samples.values()):
        return None
    sinker = Sinker(packed, flow.sizes)
    for index, block in reversed(list(enumerate(packed.flow.blocks))):
        for position in reversed(range(len(block.instructions))):
            sinker.sink(index, position)
    moved = sinker.finished()

    def effort(each: Flow) -> tuple[int, int]:
        """A draw behind a test is made in fewer states, which `nodes` does not see."""
        blocks = enumerate(each.blocks)
        lateness = sum(i * sum(map(packed.draws, block.instructions)) for i, block in blocks)
        return nodes(packed, each, flow), -lateness * takes_a_tie

    return packed.unpacked(moved) if effort(moved) < effort(packed.flow) else None


def nodes(packed: Packed, flow: Flow, original: Flow) -> int:
    """A guess at their number."""
    return sum(
        original.combinations(live)
        for index, block in enumerate(flow.blocks)
        for step, live in zip(
            (*block.instructions, block.terminator), flow.live_before(index), strict=True
        )
        if packed.draws(step) or isinstance(step, cfg.Invoke)
    )


class Sinker:
    """Later assignments move first, so that those that feed them can follow."""

    def __init__(self, packed: Packed, sizes: Mapping[str, int]) -> None:
        self.packed, self.flow, self.sizes = packed, packed.flow, sizes
        self.instructions = [list(block.instructions) for block in self.flow.blocks]
        self.live = list(self.flow.live.at_start)  # at least what is live, whatever has moved
        steps = list(self.flow.steps())
        self.uses = {  # what each step reads and writes
            id(step): (
                self.flow.reads(step),
                packed.writes(step)
                if isinstance(step, cfg.Set)
                else frozenset(self.flow.writes(step)),
            )
            for step in steps
        }
        readers = Counter(v for step in steps for v in self.flow.reads(step))
        self.drawn = set[str]()
        self.loose = set[str]()  # each can follow its only reader, with all its inputs
        for step in steps:
            if isinstance(step, cfg.Set):
                if packed.draws(step) or self.drawn & step.value.reads:
                    self.drawn.add(step.target)
                if (
                    readers[step.target] == self.flow.writers[step.target] == 1
                    and step.value.reads <= self.loose
                ):
                    self.loose.add(step.target)

    def finished(self) -> Flow:
        draft = Draft(self.flow.graph)
        for index, instructions in enumerate(self.instructions):
            end = self.flow.blocks[index].terminator
            outliving = self.outliving(index) | self.flow.reads(end)
            draft.edit(index, reordered(self.packed, instructions, outliving, self.sizes))
        return draft.finished()

    def sink(self, origin: int, position: int) -> None:
        step = self.instructions[origin][position]
        if not isinstance(step, cfg.Set):
            return
        del self.instructions[origin][position]
        stops = {origin: self.stop(step, origin, position)}
        if stops[origin] is None:
            stops = self.reach(step, origin)
        places = [(index, stop) for index, stop in stops.items() if stop is not None]
        for index in (index for index, stop in stops.items() if stop is None):
            for target in self.successors(index):
                if (target not in stops or target == origin) and step.target in self.live[target]:
                    is_jump = isinstance(self.flow.blocks[index].terminator, cfg.Jump)
                    places.append(
                        (index, len(self.instructions[index])) if is_jump else (target, 0)
                    )
        if len(places) > MOST_COPIES:
            stops, places = {}, [(origin, len(self.instructions[origin]))]
        for index, place in places:
            self.instructions[index].insert(place, step)
        for index in stops.keys() - {origin}:
            self.live[index] |= step.value.reads

    def reach(self, step: cfg.Set, origin: int) -> dict[int, int | None]:
        """The blocks to whose start every way brings the assignment, with where each stops it."""
        stops: dict[int, int | None] = {origin: None}
        pending = list(self.successors(origin))
        while pending:
            index = pending.pop()
            if index not in stops and index > origin and step.target in self.live[index]:
                stops[index] = self.stop(step, index, 0)
                pending += self.successors(index) if stops[index] is None else ()
        pending = list(stops)
        while pending:
            index = pending.pop()
            sources = self.flow.predecessors[index]
            if (
                index != origin
                and index in stops
                and any(stops.get(s, 0) is not None for s in sources)
            ):
                del stops[index]
                pending += self.successors(index)
        return stops

    def successors(self, index: int) -> tuple[int, ...]:
        return cfg.successors(self.flow.blocks[index].terminator)

    def outliving(self, index: int) -> frozenset[str]:
        block = self.flow.blocks[index]
        if isinstance(block.terminator, cfg.Leave):
            return frozenset(self.flow.graph.routines[block.procedure].outputs)
        return frozenset[str]().union(*(self.live[target] for target in self.successors(index)))

    def stop(self, step: cfg.Set, index: int, start: int) -> int | None:
        """The position that the step cannot or should not pass; None if it passes the block."""
        end, outliving = self.flow.blocks[index].terminator, self.outliving(index)
        reads, writes = self.uses[id(step)]
        rest = [self.uses[id(other)] for other in (*self.instructions[index][start:], end)]
        if isinstance(end, cfg.Leave):
            rest[-1] = outliving, frozenset()
        last_read = dict.fromkeys(reads - outliving, 0)
        for v in last_read:
            last_read[v] = max(
                (at for at, (needed, _) in enumerate(rest) if v in needed), default=0
            )
        touched, turns = writes | reads, set(last_read.values())
        for offset, (needed, changed) in enumerate(rest):
            if not touched.isdisjoint(changed) or not writes.isdisjoint(needed):
                return start + offset
            if offset in turns and not self.may_keep(
                step, {v for v, at in last_read.items() if at <= offset}
            ):
                return start + offset
        return None

    def may_keep(self, step: cfg.Set, inputs: Set[str]) -> bool:
        """Whether it pays to keep these alive for the step. A single drawn one may follow it."""
        inputs = {variable for variable in inputs - self.loose if self.sizes[variable] > 1}
        if len(inputs) == 1 and inputs <= self.drawn:
            return True
        return prod(self.sizes[variable] for variable in inputs) <= self.sizes[step.target] - bool(
            inputs
        )
