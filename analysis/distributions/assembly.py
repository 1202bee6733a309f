"""From checked bounds to a `Distribution`, and from that to its place in a report."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from ...checker.answers import root
from ...checker.rationals import Interval, Rational
from ...lang.source.diagnostics import Diagnostic
from ..results import report
from ..results.report import Bin, Distribution
from ..results.rounding import digits_for, fraction, public, widened
from .bins import Range

LEVELS = mpq(1, 2), mpq(9, 10), mpq(99, 100), mpq(999, 1000)


class Figures(NamedTuple):
    """Checked bounds, before they are rounded. The quantiles are those of LEVELS."""

    name: str
    given: str | None
    bins: Sequence[tuple[Range, Interval, Interval]]  # each with its own and the cumulative share
    tail: Interval
    mean: Interval | None
    variance: Interval | None
    quantiles: Sequence[Interval | None]
    notes: Sequence[Diagnostic] = ()

    def widest(self) -> Interval:
        """Of its probabilities."""
        shares = [self.tail, *(share for _, *both in self.bins for share in both)]
        return max(shares, key=lambda share: share.finite()[1] - share.finite()[0])

    def rounded(self, eps: Fraction) -> Distribution:
        digits = digits_for(eps)

        def shown(bounds: Interval) -> report.Interval:
            return public(widened(bounds, digits))

        bins = [
            Bin(exactly(first), exactly(last), shown(share), shown(cumulative))
            for (first, last), share, cumulative in self.bins
        ]
        deviation = self.variance and root(self.variance)
        quantiles = {
            float(level): bounds and public(bounds)
            for level, bounds in zip(LEVELS, self.quantiles, strict=True)
        }
        mean, spread = (bounds and shown(bounds) for bounds in (self.mean, deviation))
        return Distribution(self.given, tuple(bins), shown(self.tail), mean, spread, quantiles)


def exactly(value: Rational) -> Fraction:
    return Fraction(fraction(value))
