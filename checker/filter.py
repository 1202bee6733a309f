"""Confirms, in doubles, the rows of a premise whose margin exceeds any rounding error.

It refuses nothing: all other rows go to exact arithmetic. docs/internals/proof-rules.md has the
error analysis.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .system import System
from .vectors.doubles import Doubles, Floats

Mask = NDArray[np.bool_]

ROUNDING = 2.0**-53
REACH = 900  # a term is scaled by at most 2^REACH either way, so it stays a normal double
POWERS = np.ldexp(1.0, np.arange(-REACH, REACH + 1))
CHUNK = 1 << 15  # terms at a time, which fit the processor's cache
SMALL_SYSTEM, SMALL_STEP = 5000, 50  # terms; exact arithmetic is as quick on fewer


class Filter:
    def __init__(self, system: System, least_terms: int = 0) -> None:
        self.system, self.least_terms = system, least_terms
        self.starts, self.left, self.right = system.arrays

    def ordered(self, low: Doubles, high: Doubles) -> Mask:
        """Where low <= high. Nothing is rounded."""
        return low.mantissas * power(low.exponents - high.exponents) <= high.mantissas

    def confirmed(
        self, block: NDArray[np.intp], w: Doubles, holds: Callable[[Any, Any], Any], x: Doubles
    ) -> Mask:
        """Where `holds(f(x), w)` is certain, for <, <=, >= or >, with w for x on the block."""
        counts = self.starts[block + 1] - self.starts[block]
        if counts.sum() < self.least_terms:
            return np.zeros(len(block), np.bool_)
        outside = x.at(block)
        try:
            x.put(block, w)
            with np.errstate(invalid="ignore"):  # 0 * inf is NaN, which confirms nothing
                sums, counts = self.image(block, counts, x, w.exponents)
        finally:
            x.put(block, outside)
        error = 1.01 * ROUNDING * (counts + 7.0)
        least, most = sums * (1 - error), sums * (1 + error)
        is_certain: Mask = holds(least, w.mantissas) & holds(most, w.mantissas)
        return is_certain

    def image(
        self, block: NDArray[np.intp], counts: NDArray[Any], x: Doubles, units: NDArray[np.int32]
    ) -> tuple[Floats, NDArray[Any]]:
        """f(x) on the block, each row in units of 2 to its power; and its terms that are not 0."""
        sums, ends = np.zeros(len(block)), np.cumsum(counts, dtype=np.intp)
        table, codes = self.system.rounded_table, self.system.coefficients.codes
        offsets, zeros = self.starts[block + 1] - ends, np.zeros_like(ends)
        for start in range(0, ends[-1], CHUNK):
            stop = min(start + CHUNK, ends[-1])
            first, last = np.searchsorted(ends, [start, stop - 1], "right")
            rows = slice(first, last + 1)
            shares = np.diff(np.minimum(ends[rows], stop), prepend=start)
            owners = np.repeat(np.arange(len(shares)), shares)
            terms: slice | NDArray[np.intp] = slice(start + offsets[first], stop + offsets[first])
            if (offsets[rows] != offsets[first]).any():  # the rows are not next to each other
                terms = np.arange(start, stop) + offsets[rows].take(owners)
            products, exponents = np.ones(stop - start), (-units[rows]).take(owners)
            for values, indices in ((table, codes), (x, self.left), (x, self.right)):
                if values is table or indices[terms].any():  # unless all are ONE
                    places = indices[terms].astype(np.intp)
                    products *= values.mantissas.take(places)
                    exponents += values.exponents.take(places)
            sums[rows] += np.bincount(owners, products * power(exponents), len(shares))
            if not products.all():
                zeros[rows] += np.bincount(owners[products == 0], minlength=len(shares))
        return sums, counts - zeros


def power(exponents: NDArray[np.integer]) -> Floats:
    return POWERS.take(exponents + REACH, mode="clip")


def filter_for(system: System, optimize: str) -> Filter | None:
    if optimize == "auto" and len(system.coefficients) >= SMALL_SYSTEM:
        return Filter(system, SMALL_STEP)
    return Filter(system) if optimize == "always" else None
