"""Estimates from samples, with 95% confidence intervals. Nothing here is proved.

They are decimals, since a returned number or a reward may be far beyond the range of a float.
"""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from typing import NamedTuple

CONFIDENCE = 0.95
LEAST_SAMPLES = 30  # with fewer, the normal approximation of a mean says too little

_Z = Decimal("1.959963984540054")
_ARITHMETIC = Context(prec=40, Emin=MIN_EMIN, Emax=MAX_EMAX)


class Estimate(NamedTuple):
    value: Decimal
    interval: tuple[Decimal, Decimal] | None


def proportion(hits: int, trials: int) -> Estimate:
    """With Wilson's score interval."""
    with localcontext(_ARITHMETIC):
        centre, total = hits + _Z**2 / 2, trials + _Z**2
        radius = _Z * (Decimal(hits * (trials - hits)) / trials + _Z**2 / 4).sqrt()
        lower = (centre - radius) / total if hits else Decimal(0)
        upper = (centre + radius) / total if hits < trials else Decimal(1)
        return Estimate(Decimal(hits) / trials, (lower, upper))


class Average:
    """A running mean and variance, by Welford's method."""

    def __init__(self) -> None:
        self.count = 0
        self.mean = self.squares = Decimal(0)

    def add(self, number: int | Fraction) -> None:
        self.count += 1
        with localcontext(_ARITHMETIC):
            sample = Decimal(number.numerator) / number.denominator
            deviation = sample - self.mean
            self.mean += deviation / self.count
            self.squares += deviation * (sample - self.mean)

    def estimate(self) -> Estimate | None:
        if self.count < LEAST_SAMPLES:
            return Estimate(self.mean, None) if self.count else None
        with localcontext(_ARITHMETIC):
            radius = _Z * (self.squares / (self.count - 1) / self.count).sqrt()
            return Estimate(self.mean, (self.mean - radius, self.mean + radius))
