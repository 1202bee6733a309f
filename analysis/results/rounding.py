"""Checked bounds, rounded outwards to the digits that a tolerance calls for."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial

from gmpy2 import mpq, mpz

from ...checker.claims import UNEXPLORED, Claims
from ...checker.rationals import INF, ZERO, Interval, Number, Rational, finite
from ...lang.source.decimals import exponent_of
from . import report
from .solutions import MOST_DIGITS, Decimals, in_decimals
from .tolerance import is_narrow

SPARE_DIGITS = 3
LONG = mpz(10) ** 1000  # an exact value with longer parts is rounded too


def rounded_claims(claims: Claims, eps: Fraction) -> Claims:
    digits = digits_for(eps)
    widen = partial(widened, digits=digits)
    rounded = in_decimals(claims.bounds, digits, widen)
    return Claims(claims.verdict, rounded or {name: widen(b) for name, b in claims.bounds.items()})


def digits_for(eps: Fraction) -> int:
    return SPARE_DIGITS - exponent_of(eps)


def widened(interval: Interval, digits: int) -> Interval:
    lower, upper = interval
    if lower == upper and (lower is INF or max(abs(lower.numerator), lower.denominator) < LONG):
        return interval
    least = floored(finite(lower), digits)
    return Interval(least, upper if upper is INF else -floored(-upper, digits))


def floored(value: Rational, digits: int) -> Rational:
    """Rounded down to at least `digits` significant digits; to more, if that would give 1."""
    if value == 0:
        return value
    bits = value.numerator.bit_length() - value.denominator.bit_length()
    magnitude = math.floor((bits - 1) * math.log10(2))
    while True:
        scale = power_of_ten(digits - 1 - magnitude)
        scaled = value * scale
        result = (scaled.numerator // scaled.denominator) / scale
        if abs(result) != 1 or result == value:
            return result
        digits += 1 + digits // 8


@lru_cache(maxsize=256)
def power_of_ten(exponent: int) -> Rational:
    return mpq(10) ** exponent


def wide_claims(claims: Claims, eps: Rational) -> Iterator[str]:
    """What is not as narrow as asked. An outcome that is not listed lies in [0, unexplored]."""
    bounds = claims.bounds
    bounds = in_decimals(bounds, MOST_DIGITS, lambda exact: exact) or bounds
    for name in bounds.maybe_wide(eps) if isinstance(bounds, Decimals) else bounds:
        lower, upper = claims.bounds[name]
        if not is_narrow(ZERO if name == UNEXPLORED else lower, upper, eps):
            yield name


def public(interval: Interval) -> report.Interval:
    return report.Interval(fraction(interval.lower), fraction(interval.upper))


def fraction(value: Number) -> Fraction | float:
    return math.inf if value is INF else Fraction(int(value.numerator), int(value.denominator))
