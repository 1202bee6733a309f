"""Checks that a potential pays for every round. See docs/internals/potentials.md."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import NamedTuple, TypeAlias

from ...checker.model import Remainder
from ...checker.rationals import ZERO, Rational
from ...lang.syntax.nesting import deep_recursion
from ..flow import cfg
from ..passes.slicing import sliced
from .cuts import Cut, Plan, Unbounded
from .paths import Case, Path
from .polynomials import Polynomial, constant, total
from .regions import Box, Region
from .rounds import Rounds

# Weighted products of the sides of a region, each side given by its index.
Combination: TypeAlias = Sequence[tuple[Sequence[int], Rational]]
MAX_FACTORS, MAX_PARTS = 3, 1024


class Potential(NamedTuple):
    """For one reward: a combination per cut, and one per case of each cut's round."""

    reward: str
    plan: Plan
    boxes: Mapping[Cut, Box]
    heights: Mapping[Cut, Combination]
    slacks: Mapping[Cut, Sequence[Combination]]


def remainder_of(potential: Potential, graph: cfg.Graph, spend: Callable[[], None]) -> Remainder:
    """What the potential proves about the runs of the graph. Raises Unbounded if it is flawed."""
    reward, plan, boxes, _, slacks = potential
    rounds = Rounds(sliced(graph), plan, spend)
    if not 1 <= plan.parts <= MAX_PARTS:
        raise Unbounded(f"it must divide a `uniform` into 1 to {MAX_PARTS} parts")
    if boxes.get(rounds.start) != {}:
        raise Unbounded("it does not hold at the start")
    heights = {cut: combined(potential.heights[cut], Region(box)) for cut, box in boxes.items()}
    left, is_recursive = ZERO, False
    reached, pending = {rounds.start}, [rounds.start]
    while pending:
        cut = pending.pop()
        with deep_recursion():
            cases = rounds.cases(cut, boxes[cut])
        if len(cases) != len(slacks[cut]):
            raise Unbounded("it has the wrong number of cases")
        for case, slack in zip(cases, slacks[cut], strict=True):
            spend()
            arrived = require_inside(case, boxes)
            pending += sorted(arrived - reached)
            reached |= arrived
            costs = [cost_of(path, reward, heights) for path in case.paths]
            expected = total(c.times(p.chance) for c, p in zip(costs, case.paths, strict=True))
            gap = heights[cut] - expected - combined(slack, case.region)
            if min(gap.at(case.region.distances()).terms.values(), default=ZERO) < 0:
                raise Unbounded("it does not pay for a round")
            left = max(left, *map(case.region.most, costs))
        is_recursive |= graph.blocks[max(cut.block, ~cut.block)].procedure in rounds.recursive
    return Remainder(Region({}).most(heights[rounds.start]), left, is_recursive)


def require_inside(case: Case, boxes: Mapping[Cut, Box]) -> set[Cut]:
    """The cuts at which the case arrives, always within their boxes."""
    arrivals = [arrival for path in case.paths for arrival in path.arrives]
    for cut, values in arrivals:
        if cut not in boxes or not boxes[cut].keys() <= values.keys():
            raise Unbounded("a round arrives where it has no box")
        for name, (low, high) in boxes[cut].items():
            if case.region.least(values[name]) < low or case.region.most(values[name]) > high:
                raise Unbounded("a round leaves its boxes")
            if low < high and not values[name].is_integral:
                raise Unbounded("a round brings a fraction to a box of integers")
    return {arrival.cut for arrival in arrivals}


def cost_of(path: Path, reward: str, heights: Mapping[Cut, Polynomial]) -> Polynomial:
    """What the path earns, and the potential of all that it arrives at."""
    return earnings_of(path, reward) + total(
        heights[cut].at(values) for cut, values in path.arrives
    )


def earnings_of(path: Path, reward: str) -> Polynomial:
    amounts = [amount for name, amount in path.earned if name == reward]
    if None in amounts:
        raise Unbounded("an amount is unknown")
    return total(filter(None, amounts))


def combined(combination: Combination, region: Region) -> Polynomial:
    """It is nowhere negative in the region."""
    sides = region.sides() if combination else []
    for factors, weight in combination:
        if (
            weight < 0
            or len(factors) > MAX_FACTORS
            or not all(0 <= f < len(sides) for f in factors)
        ):
            raise Unbounded("a product has a negative weight, or is not one of sides")
    return total(
        prod(map(sides.__getitem__, factors), start=constant(weight))
        for factors, weight in combination
    )
