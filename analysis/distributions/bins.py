"""Which ranges of values a distribution is shown in. No bound depends on that choice."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

from gmpy2 import mpq

from ...checker.rationals import Rational
from ...compiler.systems.series import common_unit

MOST_BINS = 24
THIN = mpq(1, 1000)  # the share of either end that is left to one row
CROWDED = mpq(3, 4)  # a first bin with this share calls for bins that double
FINEST_GRID = 1000  # the greatest denominator of a step that is worth following

Range = tuple[Rational, Rational]


def ranges_of(
    values: Sequence[Rational], share_up_to: Callable[[Rational], Rational]
) -> list[Range]:
    """For the possible values, in order. `share_up_to` estimates their cumulative share."""
    if len(values) <= MOST_BINS and (len(values) < 3 or _is_sparse(values)):
        return [(value, value) for value in values]
    step = _step(values)
    if values[-1] - values[0] < MOST_BINS * step:
        points = int((values[-1] - values[0]) / step) + 1
        return [(values[0] + index * step,) * 2 for index in range(points)]

    def reaching(share: Rational) -> Rational:
        index = bisect_left(values, True, key=lambda value: share_up_to(value) >= share)
        return values[min(index, len(values) - 1)]

    low, high = reaching(THIN), reaching(1 - THIN)
    is_grid = step.denominator <= FINEST_GRID
    least_width = step if high - low < MOST_BINS * step else (high - low) / (MOST_BINS - 3)
    width = step * round_step(least_width / step) if is_grid else round_step(least_width)
    origin = step * (is_grid and values[0] == step)  # what is counted from 1 has bins as 1 to 10
    start = origin + width * math.floor((low - origin) / width)
    edges = [start + index * width for index in range(int((high - start) / width) + 2)]
    if width > step and is_grid and share_up_to(edges[1] - step) >= CROWDED:
        edges = list(_doubling(step * math.floor(low / step), step, high))
    if values[0] < edges[0]:
        edges.insert(0, values[0])
    if not is_grid:
        places = (bisect_left(values, edge) for edge in edges)
        return [(values[a], values[b - 1]) for a, b in pairwise(places) if a < b]
    points_from = [values[0] + step * math.ceil((edge - values[0]) / step) for edge in edges]
    return [(max(a, values[0]), min(b - step, values[-1])) for a, b in pairwise(points_from)]


def round_step(least: Rational) -> Rational:
    """The first of …, 0.5, 1, 2, 5, 10, … that is no less than `least`."""
    bits = least.numerator.bit_length() - least.denominator.bit_length()
    powers = (mpq(10) ** exponent for exponent in count(math.floor((bits - 1) * math.log10(2))))
    return next(each * power for power in powers for each in (1, 2, 5) if each * power >= least)


def _step(values: Sequence[Rational]) -> Rational:
    return common_unit([after - before for before, after in pairwise(values)])


def _is_sparse(values: Sequence[Rational]) -> bool:
    return values[-1] - values[0] >= MOST_BINS * _step(values)


def _doubling(start: Rational, step: Rational, high: Rational) -> Iterator[Rational]:
    """Or growing faster, if doubling would take too many."""
    factor = 1 << 1 + int((high - start) / step).bit_length() // MOST_BINS
    yield start
    while start + step <= high:
        yield start + step
        step *= factor
    yield start + step
