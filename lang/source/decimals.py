"""Fractions as decimal text, without floats and without Python's limit on long integers."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TypeAlias

Rounding: TypeAlias = Callable[[Fraction], int]  # math.floor, math.ceil or round

PLAIN_EXPONENTS = range(-4, 15)  # other magnitudes are written with an exponent
_LONG = 10**1000


def exponent_of(value: Fraction) -> int:
    """The e with 10^e <= |value| < 10^(e+1). The value must not be 0."""
    size = abs(value)
    bits = size.numerator.bit_length() - size.denominator.bit_length()
    exponent = math.floor((bits - 1) * math.log10(2)) - 1
    while Fraction(10) ** (exponent + 1) <= size:
        exponent += 1
    return exponent


def rounded(value: Fraction, places: int, rounding: Rounding) -> Fraction:
    """A multiple of 10^-places next to `value`."""
    unit = Fraction(10) ** -places
    return rounding(value / unit) * unit


def places_of(value: Fraction) -> int | None:
    """How many decimal places write `value` exactly, or None if they never end."""
    denominator = value.denominator
    twos = (denominator & -denominator).bit_length() - 1
    fives = round(math.log(denominator >> twos, 5))
    return max(twos, fives) if 5**fives << twos == denominator else None


def decimal_text(value: Fraction, least_places: int = 0) -> str:
    """`0.25` or `1.5e-20000`, exactly. The value's decimal places must end."""
    places = places_of(value)
    if places is None:
        raise ValueError("the value is not a finite decimal")
    if value == 0:
        return "0"
    places = max(places, least_places)
    scaled = Decimal(int(value * 10**places)).as_tuple()
    exponent = len(scaled.digits) - 1 - places
    if exponent in PLAIN_EXPONENTS:
        return f"{Decimal((scaled.sign, scaled.digits, -places)):f}"
    digits = "".join(map(str, scaled.digits)).rstrip("0")
    mantissa = f"{digits[0]}.{digits[1:]}".rstrip(".")
    return f"{'-' * scaled.sign}{mantissa}e{exponent}"


def fraction_text(value: Rational) -> str:
    """`1/6`, or `3` for a whole number."""
    numerator = f"{Decimal(int(value.numerator)):f}"
    return (
        numerator if value.denominator == 1 else f"{numerator}/{Decimal(int(value.denominator)):f}"
    )


def is_too_long(value: Fraction) -> bool:
    """Whether the numerator or the denominator has more than 1,000 digits."""
    return max(abs(value.numerator), value.denominator) >= _LONG
