"""Variables of a series system that stand for fixed polynomials in z."""

from typing import NamedTuple, TypeAlias

import numpy as np

from ...checker.rationals import ZERO, Rational
from ...checker.system import ONE
from ..automaton.arrays import Indices
from .builder import SystemBuilder

Chances: TypeAlias = tuple[tuple[int, Rational], ...]  # pairs (r, p), with ever greater r


class Spread(NamedTuple):
    """Variables for the sums of p·z^r, and of p·(1 + z + … + z^(r - 1))."""

    powers: int
    ramps: int


class PolynomialBuilder(SystemBuilder):
    def __init__(self) -> None:
        super().__init__()
        self.shifts: list[tuple[Indices, int]] = []
        self.ramps = {1: ONE}
        self.spreads: dict[Chances, Spread] = {}

    def shifted(self, rows: Indices, units: int) -> Indices:
        """Rows whose terms count for these rows, times z^units."""
        if not units:
            return rows
        distinct, places = np.unique(rows, return_inverse=True)
        inner = self.variables(len(distinct))
        self.add(distinct, left=inner)
        self.shifts.append((inner, units))
        return inner[places]

    def multiplied(self, rows: Indices, factor: int) -> Indices:
        """Rows whose terms count for these rows, times a variable."""
        if factor == ONE:
            return rows
        distinct, places = np.unique(rows, return_inverse=True)
        inner = self.variables(len(distinct))
        self.add(distinct, left=inner, right=factor)
        return inner[places]

    def ramp(self, length: int) -> int:
        """A variable for 1 + z + … + z^(length - 1), from two of about half the length."""
        if length not in self.ramps:
            half, row = length // 2, self.variables(1)
            self.add(row, left=self.ramp(half))
            self.add(self.shifted(row, half), left=self.ramp(length - half))
            self.ramps[length] = int(row[0])
        return self.ramps[length]

    def spread(self, chances: Chances) -> Spread:
        """From the lower half, and the upper half moved down. Those of a uniform draw are alike."""
        if chances in self.spreads:
            return self.spreads[chances]
        powers, ramps = self.variables(1), self.variables(1)
        half = len(chances) // 2
        step, chance = chances[half]
        if half:
            low = self.spread(chances[:half])
            high = self.spread(tuple((units - step, p) for units, p in chances[half:]))
            for row, first, second in zip((powers, ramps), low, high, strict=True):
                self.add(row, left=first)
                self.add(self.shifted(row, step), left=second)
        else:
            self.add(self.shifted(powers, step), chance)
        if step:
            self.add(ramps, sum((p for _, p in chances[half:]), ZERO), self.ramp(step))
        self.spreads[chances] = Spread(int(powers[0]), int(ramps[0]))
        return self.spreads[chances]
