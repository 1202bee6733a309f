"""Exact numbers from text and back, within limits that keep both directions fast."""

import math
import re
from fractions import Fraction

from .diagnostics import input_error
from .text import Span

MAX_DIGITS = 4000
MAX_EXPONENT = 10_000

_DECIMAL = re.compile(r"(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")
_LONGEST_SHOWN = 10**40


def parse_number(text: str, span: Span | None = None) -> Fraction:
    """The exact value of `12`, `0.1`, `.5`, `1e-400`, `1/3` or `1//3`, with an optional sign."""
    text = text.strip()
    unsigned = text[1:].lstrip() if text.startswith(("+", "-")) else text
    above, slash, below = unsigned.partition("/")
    value = _parse_decimal(above, text, span)
    if slash:
        divisor = _parse_decimal(below.removeprefix("/"), text, span)
        if divisor == 0:
            raise input_error("division-by-zero", f"`{abbreviate(text)}` divides by zero", span)
        value /= divisor
    return -value if text.startswith("-") else value


def _parse_decimal(part: str, text: str, span: Span | None) -> Fraction:
    match = _DECIMAL.fullmatch(part.strip())
    if not match:
        help = "numbers look like `12`, `0.1`, `1e-9` or `1//3`"
        raise input_error("invalid-number", f"`{abbreviate(text)}` is not a number", span, help)
    whole, decimals, sign, exponent = match.groups("")
    if len(whole) + len(decimals) > MAX_DIGITS:
        message = f"this number is longer than the limit of {MAX_DIGITS} digits"
        raise input_error("number-too-large", message, span)
    exponent = exponent.lstrip("0") or "0"
    if len(exponent) > len(str(MAX_EXPONENT)) or int(exponent) > MAX_EXPONENT:
        message = f"the exponent of `{abbreviate(text)}` is beyond the limit of {MAX_EXPONENT}"
        raise input_error("number-too-large", message, span)
    digits, shift = int(whole + decimals), int(sign + exponent) - len(decimals)
    return Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift)


def split_list(text: str) -> list[str]:
    """The items between those commas that are outside all square brackets."""
    items, start, depth = [], 0, 0
    for mark in re.finditer(r"[][,]", text):
        depth += {"[": 1, "]": -1, ",": 0}[mark[0]]
        if mark[0] == "," and depth == 0:
            items.append(text[start : mark.start()].strip())
            start = mark.end()
    return [*items, text[start:].strip()]


def show_number(number: int | Fraction) -> str:
    """A number for a message: as a program would spell it, or roughly if that is very long."""
    numerator, denominator = number.numerator, number.denominator
    if max(abs(numerator), denominator) < _LONGEST_SHOWN:
        return str(numerator) if denominator == 1 else f"{numerator}//{denominator}"
    logarithm = math.log10(abs(numerator)) - math.log10(denominator)
    exponent = math.floor(logarithm + 1e-9)
    mantissa = f"{'-' if numerator < 0 else ''}{10 ** (logarithm - exponent):.4g}"
    return f"about {mantissa}e{exponent}" if exponent else f"about {mantissa}"


def abbreviate(text: str) -> str:
    """A piece of input that is short enough to quote in a message."""
    line = " ".join(text[:200].split())
    return line if len(line) <= 40 else f"{line[:37]}..."
