"""Interval arithmetic, in exact numbers."""

import math
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from ....checker.rationals import Rational
from . import terms

LONGEST_BOUND = 512  # in bits; a longer one is given up


class Values(NamedTuple):
    """Those of a scalar, or of each cell of an array. A bound is exact, or an infinite float."""

    low: Any
    high: Any
    kind: type | None  # bool, int or Rational; None if nothing is known
    length: int | None = None

    @property
    def is_single(self) -> bool:
        return self.low == self.high and self.length is None

    @property
    def is_finite(self) -> bool:
        return not isinstance(self.low, float) and not isinstance(self.high, float)

    @property
    def is_integer(self) -> bool:
        return self.kind is int and self.length is None


UNKNOWN, EITHER = Values(-math.inf, math.inf, None), Values(0, 1, bool)
State: TypeAlias = Mapping[str, Values]  # of the live variables


def values_of(constant: object) -> Values:
    if isinstance(constant, tuple):
        return array_with(map(values_of, constant), len(constant))
    if isinstance(constant, int):
        return Values(int(constant), int(constant), type(constant))
    return Values(constant, constant, Rational) if isinstance(constant, Rational) else UNKNOWN


def array_with(cells: Iterable[Values], length: int) -> Values:
    each = reduce(hull, cells)
    return each._replace(length=length) if each.kind and each.length is None else UNKNOWN


def hull(a: Values, b: Values) -> Values:
    if a == b:
        return a
    if a[2:] != b[2:]:
        return UNKNOWN
    return Values(min(a.low, b.low), max(a.high, b.high), a.kind, a.length)


def arithmetic(template: str, a: Values, b: Values) -> Values:
    """A divisor is not zero, since a check precedes each division.

    Python's `//` and `%` are only written for operands that are not negative.
    """
    if a.length or b.length or not {a.kind, b.kind} <= {int, Rational}:
        return UNKNOWN
    kind = int if a.kind is b.kind is int else Rational
    match template:
        case terms.PLUS:
            return _between(_sum(a.low, b.low), _sum(a.high, b.high), kind)
        case terms.MINUS:
            return _between(_sum(a.low, -b.high), _sum(a.high, -b.low), kind)
        case terms.TIMES:
            corners = [_product(x, y) for x in a[:2] for y in b[:2]]
            return _between(min(corners), max(corners), kind)
        case terms.MIN | terms.MAX if a.kind is b.kind:
            pick = min if template == terms.MIN else max
            return Values(pick(a.low, b.low), pick(a.high, b.high), kind)
        case terms.FRACTION | terms.OVER if template == terms.FRACTION or kind is Rational:
            if b.low <= 0 <= b.high or not b.is_finite:
                return UNKNOWN._replace(kind=Rational)
            return arithmetic(terms.TIMES, a, Values(1 / mpq(b.high), 1 / mpq(b.low), Rational))
        case terms.FLOORED | terms.QUOTIENT if kind is int:
            return _divided(a, b)
        case terms.MODULO | terms.REMAINDER if kind is int:
            return _left_over(a, b)
    return UNKNOWN


def _divided(a: Values, b: Values) -> Values:
    """Towards zero."""
    exact = arithmetic(terms.FRACTION, a, b)
    if exact.is_finite:
        return Values(int(math.trunc(exact.low)), int(math.trunc(exact.high)), int)
    most = max(-a.low, a.high)
    return Values(0 if min(a.low, b.low) >= 0 else -most, most, int)


def _left_over(a: Values, b: Values) -> Values:
    """With the sign of the dividend."""
    if b.is_single and (times := _divided(a, b)).is_single and b.low:
        return arithmetic(terms.MINUS, a, arithmetic(terms.TIMES, times, b))
    most = max(-b.low, b.high, 1) - 1
    return Values(max(min(a.low, 0), -most), min(max(a.high, 0), most), int)


def unary(template: str, a: Values) -> Values:
    if a.kind not in (int, Rational):
        return UNKNOWN
    if a.length:
        if template == "ratios({})":
            return a._replace(kind=Rational)
        return a._replace(length=None) if template in ("min({})", "max({})") else UNKNOWN
    match template:
        case terms.NEGATIVE:
            return Values(-a.high, -a.low, a.kind)
        case terms.ABS:
            return Values(max(a.low, -a.high, 0), max(-a.low, a.high), a.kind)
        case terms.RATIO:
            return a._replace(kind=Rational)
        case "floor({})" | "ceil({})":
            rounded = math.floor if template == "floor({})" else math.ceil
            low, high = (x if isinstance(x, float) else int(rounded(x)) for x in a[:2])
            return Values(low, high, int)
        case terms.IS_SHORT:
            return values_of(True) if a.is_single and not _is_long(a.low) else EITHER
    return UNKNOWN


def narrowed(template: str, a: Values, b: Values) -> Values | None:
    """Those of the scalar `a` for which the comparison with one of `b` can hold."""
    step = int(a.kind is not Rational and b.kind is not Rational)
    low, high = a.low, a.high
    if template in (terms.LESS, terms.AT_MOST, terms.EQUAL):
        if template == terms.LESS and low >= b.high:
            return None
        high = min(high, b.high - step * (template == terms.LESS))
    if template in (terms.MORE, terms.AT_LEAST, terms.EQUAL):
        if template == terms.MORE and high <= b.low:
            return None
        low = max(low, b.low + step * (template == terms.MORE))
    if template == terms.UNEQUAL and b.is_single:
        if low == high == b.low:
            return None
        low, high = low + step * (low == b.low), high - step * (high == b.low)
    if low > high:
        return None
    return a if a.kind is not Rational and not step else Values(low, high, a.kind)


def _between(low: Any, high: Any, kind: type) -> Values:
    return Values(-math.inf if _is_long(low) else low, math.inf if _is_long(high) else high, kind)


def _is_long(x: Any) -> bool:
    if isinstance(x, float):
        return True
    return bool(max(x.numerator.bit_length(), x.denominator.bit_length()) > LONGEST_BOUND)


def _sum(x: Any, y: Any) -> Any:
    return x if isinstance(x, float) else y if isinstance(y, float) else x + y


def _product(x: Any, y: Any) -> Any:
    if x and y and (isinstance(x, float) or isinstance(y, float)):
        return math.inf if (x > 0) == (y > 0) else -math.inf
    return x * y if x and y else 0
