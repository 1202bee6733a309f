"""The three kinds of number that the recurrence runs in: fractions, doubles, and many digits."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import lcm, mpfr, mpq, mpz
from numpy.lib.stride_tricks import sliding_window_view

from ....checker.rationals import UNIT, ZERO, Rational
from ....checker.series.polynomials import Polynomial, sum_of_products
from ..doubles.conversion import to_double
from ..jit import series_kernels
from ..jit.kernels import Floats
from ..jit.native import native

GUARD_BITS = 24  # between the absolute slack and the rounding of a witness, which it has to cover
TILE, MOST_PERIOD = 128, 16


class OutOfReach(Exception):
    """This arithmetic finds no witness."""


class Exact:
    """Witnesses are multiples of 2 ** -bits, unless they are exact.

    A row is moved outwards by `noise` times its value, and by `floor`.
    """

    bits, chunk = 1 << 14, 32
    noise: Any = 0
    floor: Any = ZERO

    def context(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def number(self, value: Rational) -> Any:
        return value

    def array(self, values: Sequence[Any]) -> Any:
        return list(values)

    def zeros(self, count: int) -> Any:
        return [self.number(ZERO)] * count

    def indices(self, values: Sequence[int]) -> Any:
        return values

    def recur(self) -> Callable[..., int]:
        return series_kernels.recur

    def coefficients(self, series: Polynomial) -> Any:
        return [self.number(mpq(n, series.denominator)) for n in series.numerators()]

    def witness(self, values: Any, constant: Rational, side: int) -> Polynomial:
        common = lcm(*(value.denominator for value in values))
        return Polynomial.of([(value * common).numerator for value in values], common)

    def is_worth_a_product(self, length: int) -> bool:
        """Whether `product` beats the kernel, if the shorter factor is so long."""
        return False

    def product(self, first: Any, second: Any, start: int, stop: int) -> Any:
        """These coefficients of the product. `start` may be negative."""
        raise NotImplementedError

    def added(self, values: Any, weight: Any, others: Any) -> Any:
        return [value + weight * other for value, other in zip(values, others, strict=True)]

    def require_short(self, values: Any) -> None:
        if any(value.denominator.bit_length() > self.bits for value in values):
            raise OutOfReach


class Digits(Exact):
    chunk = 64

    def __init__(self, bits: int, digits: int) -> None:
        """`digits` is in bits too, but relative to each value."""
        self.bits, self.digits = bits, digits
        self.noise, self.floor = mpq(1, 1 << digits), mpq(1, 1 << bits - GUARD_BITS)

    def context(self) -> AbstractContextManager[Any]:
        return gmpy2.context(precision=self.digits + GUARD_BITS)

    def number(self, value: Rational) -> Any:
        return mpfr(value)

    def integers(self, values: Any) -> list[mpz]:
        unit = mpfr(mpz(1) << self.bits)
        return [mpz(value * unit) for value in values]

    def witness(self, values: Any, constant: Rational, side: int) -> Polynomial:
        numerators, unit = self.integers(values), mpz(1) << self.bits
        numerators[0] = (math.ceil if side > 0 else math.floor)(constant * unit)
        return Polynomial.of(numerators, unit)

    def is_worth_a_product(self, length: int) -> bool:
        return length > self.chunk

    def product(self, first: Any, second: Any, start: int, stop: int) -> Any:
        a, b = (Polynomial.of(self.integers(each), 1) for each in (first, second))
        shift = max(0, -start)
        whole = sum_of_products(
            [(UNIT, a, b)] if a.packed and b.packed else [], shift, stop + shift
        )
        wanted = whole._replace(packed=whole.packed >> (start + shift) * whole.width)
        unit = mpfr(mpz(1) << 2 * self.bits)
        found = [mpfr(numerator) / unit for numerator in wanted.numerators()]
        return (found + self.zeros(stop - start))[: stop - start]

    def require_short(self, values: Any) -> None:
        pass


class Doubles(Digits):
    """Sums of non-negative numbers keep each coefficient's own digits, which an FFT would not."""

    MOST_BITS = 480  # so that no product of two witnesses underflows
    chunk = 1024

    def __init__(self, bits: int, digits: int = 46) -> None:
        super().__init__(bits, digits)

    def number(self, value: Rational) -> Any:
        return to_double(value)

    def array(self, values: Sequence[Any]) -> Any:
        return np.array(values, np.float64)

    def zeros(self, count: int) -> Any:
        return np.zeros(count)

    def indices(self, values: Sequence[int]) -> Any:
        return np.array(values, np.int64)

    def recur(self) -> Callable[..., int]:
        return native(series_kernels.recur)

    def coefficients(self, series: Polynomial) -> Any:
        denominator = int(series.denominator)
        try:
            return [numerator / denominator for numerator in map(int, series.numerators())]
        except OverflowError:
            raise OutOfReach from None

    def integers(self, values: Any) -> list[mpz]:
        scaled = np.ldexp(values, self.bits)
        if not np.isfinite(scaled).all():
            raise OutOfReach
        return list(map(mpz, scaled.tolist()))

    def product(self, first: Any, second: Any, start: int, stop: int) -> Any:
        """Many series have a period, as the sizes of binary trees do. Their zeros are skipped."""
        found = np.zeros(stop - start)
        places = [np.flatnonzero(factor) for factor in (first, second)]
        if not all(map(len, places)):
            return found
        periods = [int(np.gcd.reduce(each[:TILE] - each[0])) or 1 for each in places]
        sparse = int(periods[1] > periods[0])
        offset, period, dense = int(places[sparse][0]), periods[sparse], (second, first)[sparse]
        if period > MOST_PERIOD or ((places[sparse] - offset) % period).any():
            period = 1
        for phase in range(min(period, stop - start)):
            begin, residue = divmod(start + phase - offset, period)
            if dense[residue::period].any():
                factors = (first, second)[sparse][offset::period], dense[residue::period]
                found[phase::period] = convolved(*factors, begin, begin + len(found[phase::period]))
        return found

    def added(self, values: Any, weight: Any, others: Any) -> Any:
        return values + weight * others


def convolved(first: Floats, second: Floats, start: int, stop: int) -> Floats:
    """As a product of matrices, which is several times as fast as one sum per coefficient."""
    count, tiles = stop - start, -(-len(first) // TILE)
    rows = np.zeros(tiles * TILE)
    rows[: len(first)] = first
    # Tile t of the first factor meets a window of the second that begins t tiles earlier.
    origin = start + 1 - tiles * TILE
    padded = np.zeros(tiles * TILE + count - 1)
    seen = second[max(origin, 0) : max(stop, 0)]
    padded[max(-origin, 0) :][: len(seen)] = seen
    windows = sliding_window_view(padded, count + TILE - 1)[::TILE]
    meetings = rows[::-1].reshape(tiles, TILE).T @ np.ascontiguousarray(windows)
    sums: Floats = sliding_window_view(meetings.ravel(), count)[:: count + TILE].sum(axis=0)
    return sums
