"""A sweep as CSV that is safe to open in a spreadsheet."""

import csv
import io
import math
import re
from collections.abc import Iterator
from fractions import Fraction

from ...analysis.sweep.grid import Setting, setting_text
from ...analysis.sweep.rows import Sweep
from ...lang.source.decimals import (
    Rounding,
    decimal_text,
    exponent_of,
    fraction_text,
    places_of,
    rounded,
)
from ..visible import visible
from .columns import all_columns

_LEAST_DIGITS = 15  # as many as a spreadsheet keeps
_SPARE_DIGITS = 4
_OWN_HEADERS = ("status", "verdict", "message")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?(e-?[0-9]+)?")
# In many locales a spreadsheet starts a new cell at each semicolon.
_FORMULA_START = re.compile(r"(^|;)(?=[\s\"]*[-=+@＝＋－＠])")


def sweep_csv(sweep: Sweep) -> str:
    text = io.StringIO()
    rows = zip(*_columns(sweep), strict=True)
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue()


def inert(cell: str) -> str:
    """A plain number stays one. Any other text that could start a formula gets an apostrophe."""
    return cell if _NUMBER.fullmatch(cell) else _FORMULA_START.sub(r"\1'", visible(cell))


def _columns(sweep: Sweep) -> Iterator[list[str]]:
    digits = max(_LEAST_DIGITS, _SPARE_DIGITS - exponent_of(sweep.eps))
    for index, (name, values) in enumerate(sweep.axes):
        header = f"const {name}" if name in _OWN_HEADERS else name
        settings = [row.point[index] for row in sweep.rows]
        yield [header, *(_setting(value, digits) for value in settings)]
        if not all(map(_is_decimal, values)):
            # A spreadsheet would read 1/3 as a date.
            exact = (fraction_text(Fraction(value)).replace("/", "//") for value in settings)
            yield [f"{header} exact", *exact]
    yield ["status", *(row.status for row in sweep.rows)]
    yield ["verdict", *(row.verdict or "" for row in sweep.rows)]
    for title, cells, *_ in all_columns(sweep):
        yield [f"{title} lower", *(_bound(c.lower, digits, math.floor) if c else "" for c in cells)]
        yield [f"{title} upper", *(_bound(c.upper, digits, math.ceil) if c else "" for c in cells)]
    notes = ([row.failure] if row.failure else row.report.diagnostics for row in sweep.rows)
    yield ["message", *(" | ".join(f"{d.code}: {d.message}" for d in each) for each in notes)]


def _is_decimal(value: Setting) -> bool:
    return not isinstance(value, Fraction) or places_of(value) is not None


def _setting(value: Setting, digits: int) -> str:
    return setting_text(value) if _is_decimal(value) else _bound(Fraction(value), digits, round)


def _bound(bound: Fraction | float, digits: int, rounding: Rounding) -> str:
    if bound in (0, math.inf, -math.inf):
        return str(bound) if bound else "0"
    value = Fraction(bound)
    return decimal_text(rounded(value, digits - 1 - exponent_of(value), rounding))
