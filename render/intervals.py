"""Numbers as people read them. Bounds are rounded outwards, so what is shown is true too."""

import math
from fractions import Fraction

from ..analysis.results.report import Interval
from ..analysis.results.tolerance import is_narrow
from ..lang.source.decimals import (
    PLAIN_EXPONENTS,
    Rounding,
    decimal_text,
    exponent_of,
    fraction_text,
    is_too_long,
    places_of,
    rounded,
)

_LEAST_DIGITS = 3
_EXTRA_DIGITS = 6  # the most that are added to keep an interval as narrow as asked
_MOST_NINES = 30  # a value closer to 1 is written as 1 minus the gap


def interval_text(interval: Interval, eps: Fraction, about: str = "≈") -> str:
    """`[0.4188611, 0.4188612]`, or an exact value: `1/6 ≈ 0.1666667`, `1/4 = 0.25`, `1`."""
    value = interval.lower
    if is_shown_as_bounds(interval, eps):
        return "[{}, {}]".format(*bounds_text(interval, eps))
    if _is_infinite(value):
        return str(value)
    value = Fraction(value)
    if value.denominator == 1:
        return fraction_text(value)
    digits = _digits_for(eps)
    if _is_short(value, digits):
        return f"{fraction_text(value)} = {decimal_text(value)}"
    return f"{fraction_text(value)} {about} {_shown(value, digits, round)[1]}"


def significant_text(interval: Interval, eps: Fraction, about: str = "≈") -> str:
    """Like `interval_text`, but a small value keeps as many digits as one near 1."""
    exponent = exponent_of(Fraction(interval.upper)) if 0 < interval.upper < 1 else -1
    scale = Fraction(10) ** (exponent + 1) if exponent in PLAIN_EXPONENTS else 1
    return interval_text(interval, eps * scale, about)


def is_shown_as_bounds(interval: Interval, eps: Fraction) -> bool:
    value = interval.lower
    return not interval.is_exact or (isinstance(value, Fraction) and _is_unwieldy(value, eps))


def bounds_text(interval: Interval, eps: Fraction) -> tuple[str, str]:
    """The bounds, with the fewest digits that keep the interval as narrow as `eps` asks."""
    least = _digits_for(eps)
    if 0 < interval.upper < 1:
        nines = -exponent_of(1 - Fraction(interval.upper))
        least = max(least, nines if nines <= _MOST_NINES else 0)
    for digits in range(least, least + _EXTRA_DIGITS + 1):
        lower, lower_text = _shown(interval.lower, digits, math.floor)
        upper, upper_text = _shown(interval.upper, digits, math.ceil)
        if is_narrow(lower, upper, eps) or not is_narrow(interval.lower, interval.upper, eps):
            break
    return lower_text, upper_text


def tolerance_text(eps: Fraction) -> str:
    """`1e-6` or `0.01`."""
    return fraction_text(eps) if places_of(eps) is None else decimal_text(eps)


def _digits_for(eps: Fraction) -> int:
    return max(_LEAST_DIGITS, 1 - exponent_of(eps))


def _is_unwieldy(value: Fraction, eps: Fraction) -> bool:
    """Whether a reader is better served by bounds than by this exact value."""
    return is_too_long(value) or value.denominator >= 10 ** (_digits_for(eps) + _EXTRA_DIGITS)


def _is_infinite(bound: Fraction | float) -> bool:
    return bound in (math.inf, -math.inf)  # math.isinf overflows on a huge Fraction


def _is_short(value: Fraction, digits: int) -> bool:
    return rounded(value, _places(value, digits), round) == value


def _places(value: Fraction, digits: int) -> int:
    """Decimal places: `digits` for most values up to 1, significant digits for the others."""
    exponent = exponent_of(value)
    if exponent in PLAIN_EXPONENTS:
        return max(0, digits - max(0, exponent), 2 - exponent)
    return digits - exponent - (exponent < 0)


def _shown(
    bound: Fraction | float, digits: int, rounding: Rounding
) -> tuple[Fraction | float, str]:
    """The rounded bound and its text. A bound below 1 stays below 1."""
    if _is_infinite(bound) or bound == 0:
        return bound, str(bound) if bound else "0"
    value = Fraction(bound)
    places = _places(value, digits)
    if value < 1 == rounded(value, places, rounding):
        places = -exponent_of(1 - value)
        if places > _MOST_NINES:
            near = rounded(value, places + _LEAST_DIGITS - 1, rounding)
            return near, f"1 - {decimal_text(1 - near)}"
    near = rounded(value, places, rounding)
    return near, decimal_text(near, 0 if value.denominator == 1 else places)
