"""The weights of rules, read exactly, or from their logarithms."""

import re
from collections.abc import Iterable

from gmpy2 import context, mpfr, mpq

from ...checker.rationals import ZERO, Rational
from ...lang.source.diagnostics import InputError, input_error
from ...lang.source.literals import MAX_EXPONENT, abbreviate, parse_number
from ...lang.source.text import Source, Span

# Far inside the limits of `parse_number`, and read several times faster without it.
PLAIN_WEIGHT = r"[0-9]{1,50}+(?>\.[0-9]{1,50}+)?+(?>[eE][+-]?[0-9]{1,3}+)?+"
_PLAIN = re.compile(PLAIN_WEIGHT)
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?")
_MAX_REMEMBERED = 20_000
_LOG_DIGITS = 17


class PlainWeights(dict[str, Rational | None]):
    """Maps an everyday decimal to its value, and any other text to None until it is `read`."""

    def __missing__(self, text: str) -> Rational | None:
        return self.remember(text, mpq(text)) if _PLAIN.fullmatch(text) else None

    def read(self, span: Span) -> Rational:
        """Any weight, or an error that says what is wrong with it."""
        text = span.text.strip()
        value = self[text]
        return self.remember(text, self.value(text, span)) if value is None else value

    def number(self, text: str) -> Rational | None:
        """None unless the text is a weight."""
        try:
            return self[text] or self.read(Span(Source("", text), 0, len(text)))
        except InputError:
            return None

    def read_plain(self, texts: Iterable[str]) -> Iterable[Rational]:
        """The values of texts that match PLAIN_WEIGHT."""
        if len(self) >= _MAX_REMEMBERED:
            return map(mpq, texts)
        return (mpq(text) if (value := self[text]) is None else value for text in texts)

    def value(self, text: str, span: Span) -> Rational:
        value = _signed(text, span)
        if value is None or value < 0:
            message = f"the weight `{abbreviate(text)}` is negative, and looks like a logarithm"
            help = (
                "weights are probabilities; a grammar can name the base: --log-weights e, 2 or 10"
            )
            raise input_error("negative-weight", message, span, help)
        return value

    def remember(self, text: str, value: Rational) -> Rational:
        if len(self) < _MAX_REMEMBERED:
            self[text] = value
        return value


class LogWeights(PlainWeights):
    """Maps a logarithm to its power, rounded to a decimal, once it has been `read`."""

    def __init__(self, base: str) -> None:
        arithmetic = context(precision=200)
        self.power = {"e": arithmetic.exp, "2": arithmetic.exp2, "10": arithmetic.exp10}[base]

    def __missing__(self, text: str) -> None:
        return None

    def value(self, text: str, span: Span) -> Rational:
        logarithm = _signed(text, span)
        if logarithm is None:
            return ZERO
        if abs(logarithm) > MAX_EXPONENT:
            message = f"the logarithm `{abbreviate(text)}` is beyond the limit of {MAX_EXPONENT}"
            raise input_error("number-too-large", message, span, "the logarithm of 0 is `-inf`")
        digits, exponent, _ = self.power(mpfr(logarithm, 200)).digits(10, _LOG_DIGITS)
        return mpq(f"{digits}e{exponent - len(digits)}")


def weights_to(log_base: str | None) -> PlainWeights:
    return PlainWeights() if log_base is None else LogWeights(log_base)


def _signed(text: str, span: Span) -> Rational | None:
    """None stands for minus infinity."""
    shown = abbreviate(text)
    text = text.replace("\N{MINUS SIGN}", "-")
    if _PLAIN.fullmatch(text.removeprefix("-")):
        return mpq(text)
    if _THOUSANDS.fullmatch(text):
        message = f"the comma in the weight `{shown}` may set off thousands"
        help = f"if it does, write `{shown.replace(',', '')}`"
        if _DECIMAL_COMMA.fullmatch(text):
            help += f"; if it is a decimal comma, write `{shown.replace(',', '.')}`"
        raise input_error("decimal-comma", message, span, help)
    if _DECIMAL_COMMA.fullmatch(text):
        help = f"write `{shown.replace(',', '.')}`, with a decimal point"
        raise input_error("decimal-comma", f"the weight `{shown}` has a decimal comma", span, help)
    if text.lower() in ("-inf", "-infinity"):
        return None
    value = parse_number(text, span)
    return mpq(value.numerator, value.denominator)
