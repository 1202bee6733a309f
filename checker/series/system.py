"""Positive polynomial systems whose variables are power series in z."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..fractions import Fractions
from ..model import Model
from ..rationals import UNIT, Rational
from ..system import System

MOST_DEGREE = 1 << 20


class SeriesSystem(NamedTuple):
    """x[i] = z ** shifts[i] * f[i](x), where f is `at_one`."""

    at_one: System
    shifts: Sequence[int]
    exit_of: Sequence[int] = ()  # as Bounds takes it, for the coefficients of z⁰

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
