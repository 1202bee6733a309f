"""Exact non-negative numbers, extended by infinity with 0 * inf = 0."""

from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq


class Infinity:
    """Above every rational. Python falls back on these methods when an `mpq` meets one."""

    def __add__(self, other: object) -> "Infinity":
        return self

    def __mul__(self, other: "Number") -> "Number":
        return ZERO if other == 0 else self

    __radd__ = __add__
    __rmul__ = __mul__

    def __lt__(self, other: object) -> bool:
        return False

    def __le__(self, other: object) -> bool:
        return other is self

    def __gt__(self, other: object) -> bool:
        return other is not self

    def __ge__(self, other: object) -> bool:
        return True

    def __repr__(self) -> str:
        return "inf"


Rational: TypeAlias = Any  # an `mpq`
Number: TypeAlias = Any  # an `mpq`, or INF

INF = Infinity()
ZERO: Rational = mpq(0)
UNIT: Rational = mpq(1)


class Interval(NamedTuple):
    lower: Number
    upper: Number

    def within(self, other: "Interval") -> bool:
        return bool(other.lower <= self.lower and self.upper <= other.upper)

    def meet(self, other: "Interval") -> "Interval":
        return Interval(max(self.lower, other.lower), min(self.upper, other.upper))

    def over(self, divisor: "Interval") -> "Interval":
        """Bounds on the quotient of a non-negative number by a positive one."""
        if divisor.upper is INF:
            return Interval(ZERO, INF)
        lower = self.lower * (1 / divisor.upper)
        return Interval(lower, self.upper * (INF if divisor.lower == 0 else 1 / divisor.lower))
