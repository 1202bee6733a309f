"""Finds the parts of a routine that do much work with few of its live variables."""

from collections import Counter
from collections.abc import Iterator, Set
from fractions import Fraction
from heapq import heappop, heappush
from math import prod
from typing import NamedTuple

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.flow import Flow
from ..groundwork.steps import Step, formulas_in
from ..groundwork.terms import Term

LEAST_GAIN = 3  # the factor by which a region must be expected to cut the edges
LARGEST_REGION = 600  # in blocks


class Region(NamedTuple):
    """From the terminator of `start`, through `blocks`, to before step `length` of `end`.

    A length that includes the terminator includes only the condition of that branch.
    """

    gain: Fraction
    start: int
    blocks: frozenset[int]
    end: int
    length: int
    tests: tuple[Term, ...]  # to be made in front of it


def chosen_regions(flow: Flow) -> Iterator[Region]:
    """The best ones that do not overlap. One may start in the block in which another ends."""
    search, starts, ends = Search(flow), set[int](), set[int]()  # the blocks with such a part taken
    found = (
        max(search.regions_from(start), key=gain, default=None) for start in range(len(flow.blocks))
    )
    for region in sorted(filter(None, found), key=gain, reverse=True):
        own_starts, own_ends = {*region.blocks}, {region.start, *region.blocks}
        if region.length:
            own_starts.add(region.end)
        if region.length > len(flow.blocks[region.end].instructions):
            own_ends.add(region.end)
        if starts.isdisjoint(own_starts) and ends.isdisjoint(own_ends):
            starts, ends = starts | own_starts, ends | own_ends
            yield region


def gain(region: Region) -> Fraction:
    return region.gain


class Usage:
    """What the steps of a growing region read and write, and a guess at its edges per input."""

    def __init__(self, flow: Flow, live: Set[str]) -> None:
        self.flow, self.live, self.edges = flow, live, 0
        self.read, self.written, self.tests = set[str](), set[str](), dict[Term, set[str]]()

    def add(self, step: Step) -> None:
        self.read |= self.flow.reads(step) if isinstance(step, cfg.Pick | cfg.Invoke) else set()
        for formula in formulas_in(step):
            if not self.live.isdisjoint(formula.reads):
                tests, others = terms.dissected(terms.term_of(formula), terms.is_test)
                self.read.update(others)
                self.tests.update({test: set(terms.variables_in(test)) for test in tests})
        self.written.update(self.flow.writes(step))

    def add_terminator(self, index: int) -> None:
        flow, step = self.flow, self.flow.blocks[index].terminator
        if isinstance(step, cfg.Draw | cfg.Pick | cfg.Invoke):
            ways = (
                len(step.arms)
                if isinstance(step, cfg.Draw)
                else flow.combinations(flow.writes(step))
            )
            self.edges += ways * flow.combinations(flow.live.at_terminator[index] & self.written)
        self.add(step)

    def inputs(self, outputs: Set[str]) -> tuple[int, tuple[Term, ...]]:
        """A guess at their number, if the tests that are given with it are made beforehand."""
        changing = (reads for reads in self.tests.values() if reads & self.written)
        whole = self.read.union(outputs, *changing) & self.live
        tests = {
            test: reads - whole for test, reads in self.tests.items() if not reads & self.written
        }
        counts = Counter(variable for reads in tests.values() for variable in reads)
        classes = prod(min(count + 1, self.flow.sizes[v]) for v, count in counts.items())
        return self.flow.combinations(whole) * classes, tuple(test for test in tests if tests[test])


class Search:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.depth = Counter(index for body in flow.loops.values() for index in body)
        # `explain` names the call in which a run can be lost, and must not name a region.
        self.may_loop = flow.graph.routines[cfg.MAIN].shown is None
        self.callable = set[str]()
        while True:
            barred = {block.procedure for block in flow.blocks if not self.admits(block)}
            if self.callable == (free := flow.graph.routines.keys() - barred):
                break
            self.callable = free

    def admits(self, block: cfg.Block) -> bool:
        """Recursion stays outside, where the solver and `explain` expect it."""
        call = block.terminator
        if isinstance(call, cfg.Invoke) and (
            call.procedure not in self.callable or (call.retry and not self.may_loop)
        ):
            return False
        return self.may_loop or not block.loop

    def regions_from(self, start: int) -> Iterator[Region]:
        flow = self.flow
        live = flow.live.at_terminator[start]
        if flow.combinations(live) < LEAST_GAIN or not self.admits(
            flow.blocks[start]._replace(loop=None)
        ):
            return
        usage, inside, index = Usage(flow, live), {start}, start
        frontier: list[tuple[int, int]] = []  # inner loops come first
        awaited = set[int]()  # the sources of edges that lead into the blocks so far
        while len(inside) < LARGEST_REGION:
            usage.add_terminator(index)
            for target in cfg.successors(flow.blocks[index].terminator):
                if (target == start or target not in inside) and (
                    entry := (-self.depth[target], target)
                ) not in frontier:
                    heappush(frontier, entry)
            if not frontier or flow.combinations(
                usage.read & live
            ) * LEAST_GAIN > flow.combinations(live):
                return
            _, index = heappop(frontier)
            block, sources = flow.blocks[index], flow.predecessors[index]
            is_only_way_on = not frontier and awaited <= inside
            is_entered_from_outside = index <= start or any(
                s < index and s not in inside for s in sources
            )
            if is_only_way_on and usage.edges:
                lengths = (
                    0 if is_entered_from_outside or block.loop else len(block.instructions) + 1
                )
                yield from self.regions_into(start, inside, index, lengths, usage)
            else:
                for step in block.instructions:
                    usage.add(step)
            if (
                is_entered_from_outside
                or isinstance(block.terminator, cfg.Leave)
                or not self.admits(block)
            ):
                return
            inside.add(index)
            awaited.update(sources)

    def regions_into(
        self, start: int, inside: Set[int], end: int, most: int, usage: Usage
    ) -> Iterator[Region]:
        """Those that take at most so many steps of the last block. The usage gains all of them."""
        flow, block = self.flow, self.flow.blocks[end]
        contexts = flow.combinations(usage.live)

        def region(length: int, outputs: Set[str], answers: int) -> Iterator[Region]:
            results = answers * flow.combinations(outputs)
            if length <= most and (results + 1) * LEAST_GAIN <= usage.edges:
                inputs, tests = usage.inputs(outputs)
                before, after = (
                    contexts * usage.edges,
                    contexts * (results + 1) + inputs * usage.edges,
                )
                if after * LEAST_GAIN <= before:
                    yield Region(
                        Fraction(before, after),
                        start,
                        frozenset(inside - {start}),
                        end,
                        length,
                        tests,
                    )

        for length, live in enumerate(flow.live_before(end)):
            yield from region(length, live & usage.written, 1)
            if length < len(block.instructions):
                usage.add(block.instructions[length])
        if isinstance(branch := block.terminator, cfg.Branch):
            usage.add(branch)
            live = flow.live.at_start[branch.then] | flow.live.at_start[branch.otherwise]
            yield from region(len(block.instructions) + 1, live & usage.written, 2)
