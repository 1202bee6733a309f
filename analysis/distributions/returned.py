"""The distribution of the returned number, given that a run returns."""

from bisect import bisect_left, bisect_right
from itertools import accumulate
from operator import mul

from ...checker.answers import share, variance
from ...checker.claims import Claims, Proved, capped
from ...checker.rationals import INF, ZERO, Interval, Number, Rational, finite
from .assembly import LEVELS, Figures
from .bins import ranges_of

LONG_TABLE = 25  # more values than this get a distribution without being asked


class Returned:
    """The unexplored runs, of weight at most `loose`, may return any numbers."""

    def __init__(self, atoms: list[tuple[Rational, Interval]], loose: Rational) -> None:
        self.values = [value for value, _ in atoms]
        self.weights, self.loose = [weight.finite() for _, weight in atoms], loose
        self.least, self.most = (
            list(accumulate(side, initial=ZERO)) for side in zip(*self.weights, strict=True)
        )

    def between(self, start: int, stop: int) -> Interval:
        """The share of any range that holds just these of the listed values."""
        inside = [sums[stop] - sums[start] for sums in (self.least, self.most)]
        part = Interval(inside[0], inside[1] + self.loose)
        rest = Interval(self.least[-1] - inside[0], self.most[-1] - inside[1] + self.loose)
        return share(part, rest)

    def up_to(self, value: Rational) -> Interval:
        return self.between(0, bisect_right(self.values, value))

    def within(self, first: Rational, last: Rational) -> Interval:
        return self.between(bisect_left(self.values, first), bisect_right(self.values, last))

    def quantile(self, level: Rational) -> Interval | None:
        """The share below a value is at most that of the listed values before it, and `loose`."""
        counts = range(len(self.values) + 1)
        low, high = (
            bisect_left(counts, True, key=lambda count: self.between(0, count)[side] >= level)  # noqa: B023
            for side in (1, 0)
        )
        if not 0 < low < len(counts):
            return None
        return Interval(self.values[low - 1], self.values[high - 1] if high < len(counts) else INF)

    def variance(self, mean: Interval, extremes: Interval | None) -> Interval:
        """Taken about a point near the mean, so that no digits cancel."""
        low, high = mean.finite()
        squares = [(value - low) ** 2 for value in self.values]
        least, most = (
            sum(map(mul, squares, side), ZERO) for side in zip(*self.weights, strict=True)
        )
        far: Number = max((end - low) ** 2 for end in extremes.finite()) if extremes else INF
        total = Interval(self.least[-1], self.most[-1] + self.loose)
        second = Interval(least, most + far * self.loose).over(total)
        return variance(second, Interval(ZERO, high - low))


def numbers_in(proved: Proved) -> int:
    return sum(outcome.number is not None for outcome in proved.model.outcomes or ())


def figures_of_return(proved: Proved, claims: Claims) -> Figures | None:
    """None unless some number is proved to be returned, and all weights to be finite."""
    model, bounds = proved
    listed = (o for o in model.outcomes or () if bounds[o.variable].upper > 0)
    atoms = [(o.number, capped(model, bounds[o.variable])) for o in listed if o.number is not None]
    if not any(w.lower > 0 for _, w in atoms) or any(w.upper is INF for _, w in atoms):
        return None
    left_out = ZERO if model.unexplored is None else capped(model, bounds[model.unexplored]).upper
    if left_out is INF:
        return None
    returned = Returned(sorted(atoms, key=lambda atom: atom[0]), left_out)
    ranges = ranges_of(returned.values, lambda value: finite(returned.up_to(value).upper))
    bins = [(each, returned.within(*each), returned.up_to(each[1])) for each in ranges]
    tail = returned.between(bisect_right(returned.values, ranges[-1][1]), len(atoms))
    mean = claims.bounds.get("mean")
    spread = mean and returned.variance(mean, model.result_range)
    quantiles = list(map(returned.quantile, LEVELS))
    return Figures("return", "return", bins, tail, mean, spread, quantiles)
