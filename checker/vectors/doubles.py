"""Numbers of 53 bits, each with an exponent of its own, so that none underflows."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import NDArray

from ..fractions import Indices
from ..rationals import INF, Number, Rational

Floats: TypeAlias = NDArray[np.float64]

MAX_EXPONENT = 1 << 22  # in a witness; as a fraction, such a number takes half a megabyte
FARTHEST = 1 << 28
BITS = 53
POWERS = [mpz(1) << shift for shift in range(1200)]


class Doubles(Sequence[Rational]):
    """Item i is exactly mantissas[i] * 2**exponents[i]. A mantissa is 0, or in [1/2, 1)."""

    def __init__(self, mantissas: Floats, exponents: Indices) -> None:
        self.mantissas, self.exponents = mantissas, exponents

    @staticmethod
    def scaled(values: Floats, exponents: Indices | int = 0) -> "Doubles":
        """Any doubles, times powers of two."""
        mantissas, own = np.frexp(values)
        return Doubles(mantissas, np.add(own, exponents, dtype=np.int32))

    @staticmethod
    def near(values: Iterable[Number]) -> "Doubles":
        """Each is off by a factor within 1 -+ 1.001 * 2**-53. INF gets an infinite mantissa.

        Beyond 2**-+FARTHEST the mantissa is NaN, so that a sum of four exponents cannot wrap.
        """
        pairs = np.array(list(map(rounded, values)), np.float64).reshape(-1, 2)
        return Doubles(pairs[:, 0].copy(), pairs[:, 1].astype(np.int32))

    def is_well_formed(self) -> bool:
        mantissas, exponents = self.mantissas, self.exponents
        return mantissas.shape == exponents.shape and bool(
            ((mantissas == 0) | (mantissas >= 0.5) & (mantissas < 1)).all()
            and ((exponents >= -MAX_EXPONENT) & (exponents <= MAX_EXPONENT)).all()
        )

    def is_short(self) -> bool:
        """Whether each item takes little room as a fraction."""
        return bool(((self.exponents <= BITS) & (self.exponents > BITS - len(POWERS))).all())

    def __len__(self) -> int:
        return len(self.mantissas)

    def __iter__(self) -> Iterator[Rational]:
        if not self.is_short():
            return map(exactly, self.mantissas.data, self.exponents.data)
        numerators = (self.mantissas * 2.0**BITS).astype(np.int64).data
        return map(mpq, numerators, map(POWERS.__getitem__, (BITS - self.exponents).data))

    def __getitem__(self, index: int) -> Rational:  # type: ignore[override]
        return exactly(self.mantissas.item(index), self.exponents.item(index))

    def total(self) -> Rational:
        """As an integer, from the largest exponent down: adding long fractions is far slower."""
        order = np.argsort(self.exponents)[::-1]
        numerators = (self.mantissas[order] * 2.0**BITS).astype(np.int64).tolist()
        total, unit = mpz(0), int(self.exponents.max(initial=0))
        for numerator, exponent in zip(numerators, self.exponents[order].tolist(), strict=True):
            total, unit = (total << unit - exponent) + numerator, exponent
        return total * mpq(2) ** (unit - BITS)

    def at(self, places: NDArray[Any]) -> "Doubles":
        return Doubles(self.mantissas[places], self.exponents[places])

    def put(self, places: NDArray[np.integer], values: "Doubles") -> None:
        self.mantissas[places], self.exponents[places] = values.mantissas, values.exponents


def exactly(mantissa: float, exponent: int) -> Rational:
    numerator, denominator = mantissa.as_integer_ratio()
    if exponent > 0:
        return mpq(numerator << exponent, denominator)
    return mpq(numerator, mpz(denominator) << -exponent)


def rounded(value: Number) -> tuple[float, int]:
    """The quotient is cut to at least 64 bits, which `frexp` rounds to the nearest double."""
    if value is INF:
        return math.inf, 0
    numerator, denominator = value.numerator, value.denominator
    if numerator.bit_length() + denominator.bit_length() < 1000:
        return math.frexp(int(numerator) / int(denominator))  # Python rounds this to the nearest
    shift = 65 + denominator.bit_length() - numerator.bit_length()
    quotient = (numerator << max(shift, 0)) // (denominator << max(-shift, 0))
    mantissa, exponent = math.frexp(int(quotient))
    if abs(shift) > FARTHEST:
        return math.nan, 0
    return mantissa, exponent - shift if mantissa else 0
