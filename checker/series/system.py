"""Positive polynomial systems whose variables are power series in z."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from ..fractions import Fractions
from ..model import Model
from ..rationals import UNIT, Rational
from ..system import ONE, System

MOST_DEGREE = 1 << 20


@dataclass(frozen=True)
class SeriesSystem:
    """x[i] = z ** shifts[i] * f[i](x), where f is `at_one`."""

    at_one: System
    shifts: Sequence[int]
    exit_of: Sequence[int] = ()  # as Bounds takes it, for the coefficients of z⁰

    @cached_property
    def orders(self) -> list[int]:
        """Per variable, the first coefficient that is not 0, or else MOST_DEGREE + 1.

        No term's order is below those of its factors, so they are settled from the least up.
        """
        system, shifts = self.at_one, self.shifts
        uses: list[list[tuple[int, int]]] = [[] for _ in range(system.size)]
        rows = np.repeat(np.arange(system.size), np.diff(system.starts)).tolist()
        for row, c, a, b in zip(rows, system.coefficients, system.left, system.right, strict=True):
            if c:
                uses[a].append((row, b))
                uses[b].append((row, a))
        orders, queue = [MOST_DEGREE + 1] * system.size, [(0, ONE)]
        while queue:
            order, variable = heappop(queue)
            if order < orders[variable]:
                orders[variable] = order
                for row, other in uses[variable]:
                    if (later := shifts[row] + order + orders[other]) < orders[row]:
                        heappush(queue, (later, row))
        return orders

    def at_zero(self) -> Model:
        """The system of the coefficients of z⁰: a row with a shift loses its terms."""
        system, is_kept = self.at_one, np.asarray(self.shifts) == 0
        counts = np.diff(system.starts)
        terms = np.flatnonzero(np.repeat(is_kept, counts))
        starts = [0, *np.cumsum(counts * is_kept).tolist()]
        left, right = (np.asarray(side)[terms].tolist() for side in (system.left, system.right))
        return Model(System(starts, system.coefficients[terms], left, right), exit_of=self.exit_of)

    def lifted(self, factor: Rational) -> System:
        """The ordinary system that has this factor in place of each power of z."""
        system = self.at_one
        has_shift = np.repeat(np.asarray(self.shifts) > 0, np.diff(system.starts))
        factors = Fractions([UNIT, factor], has_shift.astype(np.int32))
        return System(system.starts, system.coefficients * factors, system.left, system.right)
