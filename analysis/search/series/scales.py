"""Finds the c for which a series in c·z neither falls nor rises much."""

import math
from collections.abc import Sequence

from gmpy2 import mpq

from ....checker.rationals import UNIT, Rational
from ....checker.series.polynomials import Polynomial
from ....checker.series.rules import SeriesBounds

HARMLESS_FALL = 30  # in bits, over the whole length
MOST_SHIFT = 200  # c ** shift is a coefficient of the system, and must stay short
SCALE_BITS = 20


def steeper(pilot: SeriesBounds, variables: Sequence[int], degree: int) -> Rational:
    """The scale for series of this degree, by the variable that falls most slowly in the pilot."""
    falls = [fall for v in variables if v in pilot.lower and (fall := fall_of(pilot.lower[v]))]
    if not falls or max(pilot.system.shifts) > MOST_SHIFT:
        return pilot.scale
    per_step = math.log2(pilot.scale) + min(falls)
    if per_step * degree < HARMLESS_FALL:
        return UNIT
    return mpq(round(2 ** (min(per_step, 40) + SCALE_BITS)), 1 << SCALE_BITS)


def fall_of(series: Polynomial) -> float | None:
    """In bits per coefficient, between the greatest of the second and of the last quarter."""
    numerators, length = series.numerators(), series.length
    quarters = range(length // 4, length // 2), range(length * 3 // 4, length)
    if not all(quarters):
        return None
    early, late = (max(quarter, key=numerators.__getitem__) for quarter in quarters)
    if not numerators[early]:
        return None
    return (math.log2(int(numerators[early])) - math.log2(int(numerators[late]))) / (late - early)
