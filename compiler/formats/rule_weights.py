"""The weights of a grammar's rules, read exactly."""

import re

from gmpy2 import mpq

from ...checker.numbers import Rational
from ...lang.diagnostics import input_error
from ...lang.numbers import abbreviate, parse_number
from ...lang.source import Span

# Far inside the limits of `parse_number`, and read several times faster without it.
_PLAIN = re.compile(r"([0-9]{1,50})(?:\.([0-9]{0,50}))?(?:[eE]([+-]?[0-9]{1,3}))?")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_MAX_REMEMBERED = 100_000


class PlainWeights(dict[str, Rational | None]):
    """Maps an everyday decimal to its value, and any other text to None."""

    def __missing__(self, text: str) -> Rational | None:
        match = _PLAIN.fullmatch(text)
        if not match:
            return None
        whole, decimals, exponent = match.groups("")
        shift = len(decimals) - int(exponent) if exponent else len(decimals)
        digits = int(whole + decimals)
        value = mpq(digits, 10**shift) if shift >= 0 else mpq(digits * 10**-shift)
        if len(self) < _MAX_REMEMBERED:
            self[text] = value
        return value

    def read(self, span: Span) -> Rational:
        """Any weight, or an error that says what is wrong with it."""
        text = span.text.strip()
        value = self[text]
        if value is None:
            value = _read_weight(text, span)
            if len(self) < _MAX_REMEMBERED:
                self[text] = value
        return value


def _read_weight(text: str, span: Span) -> Rational:
    shown = abbreviate(text)
    text = text.replace("\N{MINUS SIGN}", "-")
    if _DECIMAL_COMMA.fullmatch(text):
        help = f"write `{shown.replace(',', '.')}`, with a decimal point"
        raise input_error("decimal-comma", f"the weight `{shown}` has a decimal comma", span, help)
    if text.lower() in ("-inf", "-infinity") or (value := parse_number(text, span)) < 0:
        message = f"the weight `{shown}` is negative, and looks like a logarithm"
        help = "weights are probabilities: replace each logarithm w by exp(w), or 2^w for base 2"
        raise input_error("negative-weight", message, span, help)
    return mpq(value.numerator, value.denominator)
