"""Variables of a series system that stand for fixed polynomials in z."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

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
        self.shifts: list[tuple[Indices, Indices]] = []
        self.ramp_of = {1: ONE}
        self.spreads: dict[Chances, Spread] = {}

    def shifted(self, rows: Indices, units: ArrayLike) -> Indices:
        """Rows whose terms count for these rows, each times z^units."""
        inner, outer, shifts, found = self.inner_rows(rows, units, 0)
        self.add(outer, left=inner)
        self.shifts.append((inner, shifts))
        return found

    def multiplied(self, rows: Indices, factors: ArrayLike) -> Indices:
        """Rows whose terms count for these rows, each times a variable."""
        inner, outer, right, found = self.inner_rows(rows, factors, ONE)
        self.add(outer, left=inner, right=right)
        return found

    def inner_rows(self, rows: Indices, keys: ArrayLike, plain: int) -> tuple[Indices, ...]:
        """A new variable for each row and key but the `plain` one, with that row and that key.

        Last come the given rows, with the new variables in their places.
        """
        pairs = np.asarray(keys, np.int64) << 32 | rows
        is_new, found = pairs >> 32 != plain, rows.copy()
        distinct, places = np.unique(pairs[is_new], return_inverse=True)
        inner = self.variables(len(distinct))
        found[is_new] = inner[places]
        return inner, distinct.astype(np.int32), (distinct >> 32).astype(np.int32), found

    def ramps(self, lengths: Sequence[int]) -> list[int]:
        """Variables for 1 + z + … + z^(length - 1), each from two of about half the length."""
        known = self.ramp_of
        if new := sorted(set(lengths) - known.keys()):
            rows, halves = self.variables(len(new)), [length // 2 for length in new]
            known.update(zip(new, rows.tolist(), strict=True))
            parts = self.ramps(halves + [length - length // 2 for length in new])
            self.add(rows, left=parts[: len(new)])
            self.add(self.shifted(rows, halves), left=parts[len(new) :])
        return [known[length] for length in lengths]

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
            self.add(ramps, sum((p for _, p in chances[half:]), ZERO), self.ramps([step]))
        self.spreads[chances] = Spread(int(powers[0]), int(ramps[0]))
        return self.spreads[chances]
