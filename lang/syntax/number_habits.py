"""Advice on numbers that are written as elsewhere: with a comma, or in percent."""

import re
from collections.abc import Sequence
from decimal import Decimal

from ..source.diagnostics import InputError, input_error
from ..source.text import Span
from .tree import Node

_WITH_COMMAS = re.compile(r"(?<![\w.])[0-9]{1,30}(?:,[0-9]{1,30})+(?![\w.])")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3})+")
_PLAIN = re.compile(r"[0-9]{0,30}\.?[0-9]{0,30}")


def comma_advice(span: Span) -> str | None:
    """For a piece of code that has one value too many, if a number in it has a comma."""
    match = _WITH_COMMAS.search(span.text)
    return _comma_advice(match[0]) if match else None


def _comma_advice(text: str) -> str | None:
    readings = []
    if _THOUSANDS.fullmatch(text):
        readings.append(f"`{text.replace(',', '')}` if it groups thousands")
    if text.count(",") == 1:
        readings.append(f"`{text.replace(',', '.')}` if it is a decimal comma")
    if not readings:
        return None
    return f"the comma in `{text}` separates two values; write {', or '.join(readings)}"


def percent_as_decimal(text: str) -> str:
    return f"{Decimal(f'{text}e-2'):f}".rstrip("0").removesuffix(".")


def foreign_number(read: Sequence[Node], token: Node) -> InputError | None:
    """The cause of a syntax error at `token`, if it is in or just after such a number."""
    source = token.span.source
    if [each.kind for each in read[-2:]] == ["NUMBER", "%"]:
        number, sign = read[-2].span, read[-1].span
        if _PLAIN.fullmatch(number.text):
            help = f"write `{percent_as_decimal(number.text)}`"
            message = "`%` is the remainder of a division, and does not mean percent"
            return input_error("syntax-error", message, Span(source, number.start, sign.end), help)
    # As in `x = 0,5;`, `ratio x = 0,5;` and `(0,5: a | ...)`.
    before = {",": 1, "NUMBER": 2, ":": 3}.get(token.kind, 0)
    if 0 < before <= len(read):
        match = _WITH_COMMAS.match(source.text, read[-before].span.start)
        if match and (advice := _comma_advice(match[0])):
            span = Span(source, *match.span())
            return input_error("syntax-error", "a number cannot contain a comma", span, advice)
    return None
