"""The limit on constants that a reader computes from the numbers in a file."""

from ...checker.rationals import Rational
from ...lang.source.diagnostics import InputError, input_error
from ...lang.source.text import Span

MAX_BITS = 2**17


def bits(number: Rational) -> int:
    return int(max(number.numerator.bit_length(), number.denominator.bit_length()))


def too_large(span: Span) -> InputError:
    message = f"an exact value computed here is longer than the limit of {MAX_BITS:,} bits"
    return input_error("number-too-large", message, span)
