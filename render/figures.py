"""Certified bounds as one short figure, for margins and notes."""

import math
from fractions import Fraction

from ..analysis.results.report import Interval
from ..lang.source.decimals import Rounding, decimal_text, exponent_of, rounded

DIGITS = 4
_NEGLIGIBLE = Fraction(1, 10**4)


def figure(interval: Interval, digits: int = DIGITS) -> str:
    """`2.387`, within one unit of its last digit of every value in the interval; else a bound."""
    lower, upper = interval.lower, interval.upper
    if lower == math.inf:
        return "inf"
    if upper == 0:
        return "0"
    if upper != math.inf and lower > 0:
        for shown in (digits, digits - 1):
            places = _places(Fraction(upper), shown)
            if 2 * (upper - lower) <= Fraction(10) ** -places:
                return _text(Fraction(lower + upper) / 2, places, round)
    if upper < _NEGLIGIBLE or (lower == 0 and upper != math.inf):
        return "<=" + _text(Fraction(upper), _places(Fraction(upper), 1), math.ceil)
    return ">=" + (
        _text(Fraction(lower), _places(Fraction(lower), 3), math.floor) if lower else "0"
    )


def chance(interval: Interval) -> str:
    """A short exact fraction, or a figure. Only a certainty reads as 1."""
    value = interval.lower
    if interval.is_exact and isinstance(value, Fraction) and value.denominator <= 1000:
        return str(value)
    shown = figure(interval)
    return "~1" if shown == "1" else shown


def percentage(share: Interval) -> str:
    if share.upper == 0:
        return ""
    if share.upper < Fraction(1, 1000):
        return "<0.1%"
    if share.upper - share.lower > Fraction(1, 2000):
        return f">={math.floor(100 * share.lower)}%"
    tenths = round(500 * (share.lower + share.upper))
    return f"{tenths // 10}.{tenths % 10}%"


def _places(value: Fraction, digits: int) -> int:
    """Decimal places. Whole numbers of up to seven digits are written out in full."""
    exponent = exponent_of(value)
    places = digits - 1 - exponent - (exponent < -2 or exponent > 6) * (digits > 3)
    return max(places, 0) if 0 <= exponent <= 6 else places


def _text(value: Fraction, places: int, rounding: Rounding) -> str:
    near = rounded(value, places, rounding)
    if -3 <= exponent_of(near) <= 6:
        return decimal_text(near)
    return f"{decimal_text(near / Fraction(10) ** exponent_of(near))}e{exponent_of(near)}"
