"""The points of a sweep: the values of each `-D`, and their product."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple, TypeAlias

from ...lang.source.decimals import decimal_text, fraction_text, places_of
from ...lang.source.diagnostics import InputError
from ...lang.source.literals import abbreviate, parse_number, split_list
from ...lang.types.members import Member
from ..request.checked_options import bad_option

MAX_POINTS = 10_000

Setting: TypeAlias = bool | Fraction | str  # an enum's value or an array, as written
Point: TypeAlias = tuple[Setting, ...]  # a value per axis

_FORMS = "write a range, `p=0.4:0.6:0.01` or `n=1:10`, or a list, `n=1,2,5`"


class Axis(NamedTuple):
    name: str
    values: tuple[Setting, ...]


def axes_of(definitions: Sequence[tuple[str, str]]) -> tuple[Axis, ...]:
    if not definitions:
        raise bad_option("a sweep needs -D with the values of a constant", _FORMS)
    axes: dict[str, Axis] = {}
    for name, text in definitions:
        if name in axes:
            raise bad_option(f"-D sets `{abbreviate(name)}` twice", _FORMS)
        try:
            axes[name] = Axis(name, _values(text))
        except InputError as error:
            (fault,) = error.diagnostics
            message = f"-D {abbreviate(f'{name}={text}')}: {fault.message}"
            raise bad_option(
                message, fault.help if fault.code == "bad-option" else _FORMS
            ) from None
    _require_few(math.prod(len(axis.values) for axis in axes.values()))
    return tuple(axes.values())


def points_of(axes: Sequence[Axis]) -> list[Point]:
    """In the order of nested loops: the last axis varies fastest."""
    return list(product(*(axis.values for axis in axes)))


def defines_of(axes: Sequence[Axis], point: Point) -> dict[str, str]:
    return {axis.name: setting_text(value) for axis, value in zip(axes, point, strict=True)}


def setting_text(value: Setting) -> str:
    """Exactly, as `-D` takes it."""
    if not isinstance(value, Fraction):
        return str(value).lower() if isinstance(value, bool) else str(value)
    return fraction_text(value) if places_of(value) is None else decimal_text(value)


def _values(text: str) -> tuple[Setting, ...]:
    items = split_list(text)
    if not all(items):
        raise bad_option("the list has an empty item", _FORMS)
    truths = [item == "true" for item in items if item in ("true", "false")]
    if len(truths) == len(items):
        return tuple(dict.fromkeys(truths))
    if truths:
        raise bad_option("the list mixes numbers with `true` or `false`")
    if all(item.isidentifier() or item.startswith("[") for item in items):
        return tuple(Member(item, place) for place, item in enumerate(dict.fromkeys(items)))
    values: dict[Setting, None] = {}
    for item in items:
        values.update(dict.fromkeys(_range(item) if ":" in item else [parse_number(item)]))
        _require_few(len(values))
    return tuple(values)


def _range(text: str) -> Iterator[Fraction]:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) > 3 or not all(parts):
        raise bad_option("a range is FIRST:LAST or FIRST:LAST:STEP", _FORMS)
    first, last, *given = map(parse_number, parts)
    if not given and (last - first).denominator != 1:
        raise bad_option("this range needs a step, since steps of 1 miss its end", _FORMS)
    step = given[0] if given else Fraction(1)
    if step == 0:
        raise bad_option("the step is 0")
    if step < 0 and first < last:
        raise bad_option("the step is negative, but the range goes up")
    step = abs(step) if first <= last else -abs(step)
    count = (last - first) // step + 1
    _require_few(count)
    return (first + index * step for index in range(count))


def _require_few(count: int) -> None:
    if count > MAX_POINTS:
        size = f"{count:,}" if count < 10**12 else "too many"
        message = f"this makes {size} points, and the limit is {MAX_POINTS:,}"
        raise bad_option(message, "take a larger step, or split the sweep")
