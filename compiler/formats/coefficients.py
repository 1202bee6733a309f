"""The non-negative numbers of equations and automata."""

import re

from gmpy2 import mpq

from ...checker.numbers import Rational
from ...lang.diagnostics import InputError, input_error
from ...lang.numbers import abbreviate, parse_number
from ...lang.source import Source, Span

MAX_BITS = 2**17
LOGARITHM_HELP = "negative weights look like logarithms; convert them to probabilities first"

_PLAIN = re.compile(r"([0-9]{1,40})(?:\.([0-9]{0,40}))?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?")


def read_coefficient(text: str, source: Source, start: int) -> Rational:
    """The value of `text`, which stands at `start`."""
    if plain := _PLAIN.fullmatch(text):
        whole, decimals = plain.groups("")
        return mpq(int(whole + decimals), 10 ** len(decimals))
    span = Span(source, start, start + len(text))
    if _DECIMAL_COMMA.fullmatch(text):
        help = f"write `{abbreviate(text).replace(',', '.')}`"
        raise input_error("decimal-comma", f"`{abbreviate(text)}` has a decimal comma", span, help)
    value = parse_number(text.replace("−", "-"), span)
    if value < 0:
        message = f"the weight `{abbreviate(text)}` is negative"
        raise input_error("negative-weight", message, span, LOGARITHM_HELP)
    return mpq(value.numerator, value.denominator)


def bits(number: Rational) -> int:
    return int(max(number.numerator.bit_length(), number.denominator.bit_length()))


def too_large(span: Span) -> InputError:
    message = f"the exact value of this constant is longer than the limit of {MAX_BITS:,} bits"
    return input_error("number-too-large", message, span)
