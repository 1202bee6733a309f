"""The weights of a grammar's rules, read exactly."""

import re
from collections.abc import Iterable

from gmpy2 import mpq

from ...checker.numbers import Rational
from ...lang.diagnostics import input_error
from ...lang.numbers import abbreviate, parse_number
from ...lang.source import Span

# Far inside the limits of `parse_number`, and read several times faster without it.
PLAIN_WEIGHT = r"[0-9]{1,50}+(?:\.[0-9]{1,50}+)?+(?:[eE][+-]?[0-9]{1,3}+)?+"
_PLAIN = re.compile(PLAIN_WEIGHT)
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_MAX_REMEMBERED = 20_000


class PlainWeights(dict[str, Rational | None]):
    """Maps an everyday decimal to its value, and any other text to None until it is `read`."""

    def __missing__(self, text: str) -> Rational | None:
        return self.remember(text, mpq(text)) if _PLAIN.fullmatch(text) else None

    def read(self, span: Span) -> Rational:
        """Any weight, or an error that says what is wrong with it."""
        text = span.text.strip()
        value = self[text]
        return self.remember(text, _read_weight(text, span)) if value is None else value

    def read_plain(self, texts: Iterable[str]) -> Iterable[Rational]:
        """The values of texts that match PLAIN_WEIGHT."""
        return map(self.__getitem__ if len(self) < _MAX_REMEMBERED else mpq, texts)

    def remember(self, text: str, value: Rational) -> Rational:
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
