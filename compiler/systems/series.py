"""Power series whose coefficients are a reward's distribution. See docs/internals/series.md."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from gmpy2 import gcd, lcm, mpq
from numpy.typing import NDArray

from ...checker.rationals import UNIT, ZERO, Rational
from ...checker.series.system import MOST_DEGREE, SeriesSystem
from ...checker.system import ONE
from ..automaton.arrays import START, Automaton, Indices
from .builder import changes, packed
from .polynomials import Chances, PolynomialBuilder, Spread
from .rewards import amount_of

Edges = NDArray[np.intp]

WIDE = 16  # parallel edges with so many different amounts become one term


def amounts_of(automaton: Automaton, reward: str) -> list[Rational]:
    """What each of the automaton's `earnings` adds to the reward."""
    return [amount_of(earned, reward) for earned in automaton.earnings]


def common_unit(amounts: Sequence[Rational]) -> Rational:
    """The greatest number of which all are whole multiples."""
    numerator = gcd(*(amount.numerator for amount in amounts))
    return mpq(numerator, lcm(*(amount.denominator for amount in amounts))) if numerator else UNIT


class SeriesBuilder(PolynomialBuilder):
    """Variable n is node n: its coefficient of z^k counts the visits after k units were earned.

    `units` has a whole number for each of the automaton's `earnings`.
    """

    def __init__(self, automaton: Automaton, units: Sequence[int]) -> None:
        super().__init__()
        self.automaton = automaton
        # No series is cut later than this, so a larger amount looks the same.
        self.units = np.array([min(each, MOST_DEGREE + 1) for each in units])[automaton.cost]
        self.exit_groups = [self.variables(automaton.size - 1)]
        is_single = np.ones(len(self.units), np.bool_)
        self.bundles: list[int] = []  # one edge of each wide draw
        self.bundled: list[Spread] = []
        for edges, chances in self.wide_draws():
            is_single[edges] = False
            self.bundles.append(edges[0])
            self.bundled.append(self.spread(chances))
        self.singles = np.flatnonzero(is_single)
        self.add_along(automaton.target, automaton.source, automaton.via)

    def wide_draws(self) -> Iterator[tuple[Edges, Chances]]:
        """Edges that differ only in chance and amount, as those of `reward t += uniform(n)` do."""
        if len(np.unique(self.units)) < WIDE:
            return
        ends = self.automaton.source, self.automaton.via, self.automaton.target
        order = np.lexsort(ends)
        starts = changes(*(end[order] for end in ends))
        counts = np.diff(starts, append=len(order))
        for start, count in zip(starts[counts >= WIDE], counts[counts >= WIDE], strict=True):
            edges, chances = order[start : start + count], dict[int, Rational]()
            for units, p in zip(
                self.units[edges].tolist(), self.automaton.probability[edges], strict=True
            ):
                chances[units] = chances.get(units, ZERO) + p
            if len(chances) >= WIDE:
                yield edges, tuple(sorted(chances.items()))

    def add_along(self, rows: Indices, left: Indices, right: Indices) -> None:
        """For each edge, adds z^units · probability · left · right to its row."""
        edges = self.singles
        sums = self.shifted(rows[edges], self.units[edges])
        self.add(sums, self.automaton.probability[edges], left[edges], right[edges])
        self.add_bundles(rows, left, right, [spread.powers for spread in self.bundled])

    def add_ramps(self, rows: Indices, left: Indices, right: Indices) -> None:
        """As add_along, with 1 + z + … + z^(units - 1) for z^units."""
        edges = self.singles[self.units[self.singles] > 0]
        sums = self.multiplied(rows[edges], self.ramps(self.units[edges].tolist()))
        self.add(sums, self.automaton.probability[edges], left[edges], right[edges])
        self.add_bundles(rows, left, right, [spread.ramps for spread in self.bundled])

    def add_bundles(self, rows: Indices, left: Indices, right: Indices, factors: list[int]) -> None:
        edges = self.bundles
        self.add(self.multiplied(rows[edges], factors), UNIT, left[edges], right[edges])

    def add_tail(self) -> int:
        """Its coefficient of z^k is the probability of earning more than k units, ending or not."""
        automaton = self.automaton
        totals = self.variables(len(automaton.entries))
        rows = totals[automaton.entry_of[automaton.target]]
        self.add_ramps(rows, automaton.source, automaton.via)
        callers = totals[automaton.entry_of[automaton.calls]]
        self.add(callers, left=automaton.calls, right=totals[automaton.callees])
        return int(totals[START])

    @cached_property
    def tails(self) -> Indices:
        """Per node: the coefficient of z^k counts its visits after more than k units."""
        automaton = self.automaton
        source, via, target = automaton.source, automaton.via, automaton.target
        self.exit_groups.append(self.variables(automaton.size - 1))
        plain = np.concatenate([[ONE], self.exit_groups[-1]]).astype(np.int32)
        self.add(plain[target], automaton.probability, plain[source], plain[via])
        tails = self.variables(automaton.size)  # that of ONE has no terms, and so is 0
        self.add_ramps(tails[target], plain[source], plain[via])
        self.add_along(tails[target], tails[source], plain[via])
        self.add_along(tails[target], source, tails[via])
        return tails

    def add_sum(self, addends: Sequence[int] | Indices) -> int:
        total = int(self.variables(1)[0])
        self.add(total, left=addends)
        return total

    def series(self) -> SeriesSystem:
        automaton = self.automaton
        shifts, exit_of = np.zeros(self.size, int), np.full(self.size, -1)
        for rows, units in self.shifts:
            shifts[rows] = units
        exits = automaton.exits[automaton.entry_of[automaton.exits] < automaton.reached_entries]
        for copy, nodes in enumerate(self.exit_groups):
            exit_of[nodes[exits - 1]] = automaton.entry_of[exits] + copy * len(automaton.entries)
        is_excessive = automaton.traits.weights == "excessive"
        return SeriesSystem(self.build(), packed(shifts), () if is_excessive else packed(exit_of))
