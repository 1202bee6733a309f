"""Runs the rest of the main block, which has no loop, once for each value of the count."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias, TypeVar

from gmpy2 import mpq

from ....checker.rationals import INF, UNIT, ZERO, Interval, Number, Rational
from ...automaton.codegen import compile_machine
from ...automaton.machine import Configuration, Cost, Machine, Result
from ...automaton.plain_walk import call_depth
from ...flow import cfg
from .split import Split
from .steps import closure

MOST_STEPS = 1_000_000
STEPS_PER_TICK = 10_000
NEVER = Interval(ZERO, ZERO)

K = TypeVar("K")
Way: TypeAlias = tuple[Rational, Configuration, tuple[Cost, ...]]  # with its chance and costs


class LongEpilogue(Exception):
    """It draws so much that listing its runs is no saving."""


class Handover(NamedTuple):
    """The body comes to the cut with these values, and a count of k units with `chances[k]`."""

    cut: int
    kept: Sequence[object]
    chances: Sequence[Interval]
    unit: int


class Epilogue:
    """Adds up the probability of each result, and what is earned at each site."""

    def __init__(self, split: Split, tick: Callable[[], None]) -> None:
        self.split, self.tick, self.steps_taken = split, tick, 0
        self.machines = {cut: self.machine(cut) for cut in split.cuts}
        self.results: defaultdict[Result, Interval] = defaultdict(lambda: NEVER)
        self.earned: defaultdict[cfg.Site, Interval] = defaultdict(lambda: NEVER)
        for machine in self.machines.values():
            self.earned.update(dict.fromkeys(machine.legend.sites, NEVER))

    def machine(self, cut: int) -> Machine:
        graph, (kept, counts, _) = self.split.whole.graph, self.split.cuts[cut]
        main = graph.routines[cfg.MAIN]._replace(entry=cut, parameters=(*kept, *counts))
        return compile_machine(replace(graph, routines={**graph.routines, cfg.MAIN: main}))

    def add(self, handover: Handover) -> None:
        cut, kept, chances, unit = handover
        machine, counts = self.machines[cut], len(self.split.cuts[cut].counts)
        spent: defaultdict[tuple[Cost, ...], Interval] = defaultdict(lambda: NEVER)
        with call_depth(machine.call_depth):
            for k, chance in enumerate(chances if counts else [total(chances)]):
                entry = (*machine.start, *kept, *(k * unit, *[0] * counts)[:counts])
                for share, exit, costs in self.ways(machine, entry) if chance.upper else ():
                    increase(self.results, machine.legend.result(exit), chance, share)
                    increase(spent, costs, chance, share)
        for costs, chance in spent.items():
            for earnings in map(machine.legend.earnings, costs):
                for site, amount in earnings.items():
                    increase(self.earned, site, chance, amount)

    def ways(self, machine: Machine, entry: Configuration) -> Iterator[Way]:
        """All runs of one activation."""
        enter = machine.points[entry[0]].enter
        assert enter
        node, cost = enter(entry)
        pending: list[Way] = [(UNIT, node, (cost,))]
        while pending:
            self.count_step()
            chance, node, costs = pending.pop()
            point = machine.points[node[0]]
            if point.draw:
                pending += [(chance * p, to, (*costs, cost)) for p, (to, cost) in point.draw(node)]
            elif point.callee and point.resume:
                for p, exit, inner in self.ways(machine, point.callee(node)):
                    to, cost = point.resume(node, exit)
                    pending.append((chance * p, to, (*costs, *inner, cost)))
            else:
                yield chance, node, costs

    def count_step(self) -> None:
        self.steps_taken += 1
        if self.steps_taken > MOST_STEPS:
            raise LongEpilogue
        if self.steps_taken % STEPS_PER_TICK == 0:
            self.tick()


def epilogue_steps(split: Split) -> list[cfg.Instruction | cfg.Terminator]:
    return [split.whole[index] for index in closure(split.cuts, split.whole.following)]


def most_earned(split: Split, sites: Container[cfg.Site]) -> Number:
    """At these sites by one run of the epilogue, whatever the count."""
    pays = [s for s in epilogue_steps(split) if isinstance(s, cfg.Pay) and s.site in sites]
    ranges = [pay.amount.range if pay.amount else (1, 1) for pay in pays]
    amounts = [INF if each is None else mpq(each[1]) for each in ranges]
    return max([ZERO, *amounts]) * max((split.whole.bounds[cut] for cut in split.cuts), default=0)


def increase(sums: defaultdict[K, Interval], key: K, chance: Interval, factor: Rational) -> None:
    lower, upper = sums[key]
    sums[key] = Interval(lower + factor * chance.lower, upper + factor * chance.upper)


def total(parts: Iterable[Interval]) -> Interval:
    lower, upper = zip(NEVER, *parts, strict=True)
    return Interval(sum(lower, ZERO), sum(upper, ZERO))
