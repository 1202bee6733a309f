"""Which types fit together, and what happens to a value that is stored, passed or returned."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ..source.literals import abbreviate, show_number
from ..source.text import Span
from ..types.members import members_text
from ..types.typed import Aggregate, Choice, Expression, Literal, Operation
from ..types.values import (
    BOOL,
    INT,
    RATIO,
    ArrayType,
    EnumType,
    IntType,
    TupleType,
    Type,
    Value,
    cells,
    item_types,
    scalar_of,
)
from .context import INVALID, Context


def is_number(type: Type) -> bool:
    return type == RATIO or isinstance(type, IntType)


def constant_number(expression: Expression | None) -> int | Fraction | None:
    if isinstance(expression, Literal) and is_number(expression.type):
        assert isinstance(expression.value, int | Fraction)
        return expression.value
    return None


def without_ranges(type: Type) -> Type:
    match type:
        case IntType():
            return INT
        case ArrayType(element, length):
            plain = without_ranges(element)
            assert not isinstance(plain, TupleType)
            return ArrayType(plain, length)
        case TupleType(items):
            return TupleType(tuple(map(without_ranges, items)))
    return type


def common_type(first: Type, second: Type) -> Type | None:
    """The type, without ranges, to which both convert."""
    if INVALID in (first, second):
        return INVALID
    match first, second:
        case IntType(), IntType():
            return INT
        case ArrayType(), ArrayType() if first.length == second.length:
            element = common_type(first.element, second.element)
            if element and not isinstance(element, TupleType):
                return ArrayType(element, first.length)
        case TupleType(), TupleType() if len(first.items) == len(second.items):
            items = tuple(filter(None, map(common_type, first.items, second.items)))
            return TupleType(items) if len(items) == len(first.items) else None
    if is_number(first) and is_number(second):
        return RATIO
    return first if first == second else None


def unify(context: Context, values: Sequence[Expression], what: str) -> Type:
    """The common type of `values`, which a message calls `what`."""
    type = without_ranges(values[0].type)
    for value in values[1:]:
        common = common_type(type, value.type)
        if common is None:
            message = f"{what} differ in type: `{type}` and `{without_ranges(value.type)}`"
            related = ((values[0].span, f"this is `{without_ranges(values[0].type)}`"),)
            return context.error("type-mismatch", message, value.span, related=related).type
        type = common
    return type


def convert(value: Expression, type: Type) -> Expression:
    """`value` with its ints turned into ratios wherever `type` has a ratio."""
    if INVALID in (type, value.type) or without_ranges(value.type) == without_ranges(type):
        return value
    match value, type:
        case Literal(), _:
            return Literal(value.span, type, _convert_constant(value.value, type))
        case Aggregate(), TupleType():
            return Aggregate(value.span, type, tuple(map(convert, value.items, type.items)))
        case Choice(), TupleType():
            return replace(value, type=type, arms=tuple(convert(arm, type) for arm in value.arms))
        case Operation(operands=(condition, then, otherwise)), TupleType():
            operands = (condition, convert(then, type), convert(otherwise, type))
            return Operation(value.span, type, "?:", operands)
    return Operation(value.span, type, "ratio", (value,))


def _convert_constant(value: Value, type: Type) -> Value:
    if isinstance(value, tuple):
        assert isinstance(type, ArrayType | TupleType)
        return tuple(map(_convert_constant, value, item_types(type)))
    return Fraction(value) if type == RATIO and value is not None else value


def expect(context: Context, value: Expression, type: Type) -> Expression:
    """`value` if it converts to `type`, whatever the ranges. It is not converted."""
    if common_type(value.type, type) in (INVALID, without_ranges(type)):
        return value
    wanted = "a number" if type == RATIO else f"`{without_ranges(type)}`"
    message = f"expected {wanted}, found `{without_ranges(value.type)}`"
    return context.error("type-mismatch", message, value.span, _conversion_help(value, type))


def _conversion_help(value: Expression, type: Type) -> str | None:
    text = abbreviate(value.span.text)
    if type == BOOL and is_number(value.type):
        return f"a number is never a `bool`; compare it, as in `{text} != 0`"
    if is_number(type) and value.type == BOOL:
        return f"a `bool` is never a number; write `({text} ? 1 : 0)`"
    if isinstance(type, IntType) and value.type == RATIO:
        return "a `ratio` is never rounded by itself; use `round`, `floor` or `ceil`"
    if is_number(type) and isinstance(value.type, EnumType):
        return "an enum's values are no numbers; compare them with `==` or `!=`"
    if isinstance(type, EnumType):
        return f"its values are {members_text(type)}"
    if isinstance(value.type, TupleType):
        return "only the main block can return a tuple"
    return None


def store(context: Context, value: Expression, type: Type) -> Expression:
    """`value` as it goes into a variable, a parameter or a result of `type`."""
    value = expect(context, value, type)
    if INVALID in (value.type, type):
        return value
    element = scalar_of(type)
    division = context.divisions.get(value)
    if element == RATIO and division and division.drops_remainder:
        return report_integer_division(context, value)
    if isinstance(element, IntType):
        for number, span in _constant_parts(value):
            if not element.low <= number <= element.high:
                _report_out_of_range(context, number, element, span)
                return Expression(value.span, INVALID) if context.is_evaluated else value
    return convert(value, type)


def _constant_parts(value: Expression) -> list[tuple[int, Span]]:
    match value:
        case Literal():
            return [(cell, value.span) for cell in cells(value.value) if isinstance(cell, int)]
        case Aggregate():
            return [part for item in value.items for part in _constant_parts(item)]
    return []


def _report_out_of_range(context: Context, number: int, type: IntType, span: Span) -> None:
    bounds = f"{show_number(type.low)}..{show_number(type.high)}"
    help = "declare a wider range with `int[lo..hi]`"
    message = f"{show_number(number)} is out of the range {bounds}"
    context.fault("out-of-range", message, span, help)


def report_integer_division(context: Context, value: Expression) -> Expression:
    division = context.divisions[value]
    written = abbreviate(division.span.text)
    text, left, right = division.span.source.text, division.left, division.right
    between = text[left.end : right.start].replace("/", "//", 1)
    exact = text[division.span.start : left.end] + between + text[right.start : division.span.end]
    message = f"`{written}` is integer division, which drops the remainder"
    help = f"write `{abbreviate(exact)}` for the exact fraction"
    return context.error("integer-division", message, division.span, help)
