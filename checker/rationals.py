"""Exact non-negative numbers, extended by infinity with 0 * inf = 0."""

from enum import Enum
from typing import Final, NamedTuple, TypeAlias

from gmpy2 import mpq


class Infinity(Enum):
    """Above every rational. Python falls back on these methods when an `mpq` meets one.

    It is an enumeration so that mypy knows a Number that `is not INF` to be a Rational.
    """

    INF = "inf"

    def __add__(self, other: "Number | int") -> "Infinity":
        return self

    def __mul__(self, other: "Number | int") -> "Number":
        return ZERO if other == 0 else self

    __radd__ = __add__
    __rmul__ = __mul__

    def __lt__(self, other: "Number | int") -> bool:
        return False

    def __le__(self, other: "Number | int") -> bool:
        return other is self

    def __gt__(self, other: "Number | int") -> bool:
        return other is not self

    def __ge__(self, other: "Number | int") -> bool:
        return True

    def __repr__(self) -> str:
        return "inf"

    __str__ = __repr__


Rational: TypeAlias = mpq
Number: TypeAlias = mpq | Infinity

INF: Final = Infinity.INF
ZERO: Rational = mpq(0)
UNIT: Rational = mpq(1)


def finite(value: Number) -> Rational:
    """For a number that cannot be infinite, for a reason that mypy does not see."""
    if value is INF:
        raise TypeError("a number that must be finite is infinite")
    return value


class Interval(NamedTuple):
    lower: Number
    upper: Number

    def finite(self) -> tuple[Rational, Rational]:
        return finite(self.lower), finite(self.upper)

    def within(self, other: "Interval") -> bool:
        return other.lower <= self.lower and self.upper <= other.upper

    def meet(self, other: "Interval") -> "Interval":
        return Interval(max(self.lower, other.lower), min(self.upper, other.upper))

    def over(self, divisor: "Interval") -> "Interval":
        """Bounds on the quotient of a non-negative number by a positive one."""
        if divisor.upper is INF:
            return Interval(ZERO, INF)
        lower = self.lower * (1 / divisor.upper)
        least = finite(divisor.lower)
        return Interval(lower, self.upper * (INF if least == 0 else 1 / least))
