"""The types of arrays, and their elements."""

from collections.abc import Sequence

from ..source.literals import abbreviate, show_number
from ..source.text import Span
from ..types.typed import Element, Expression, Literal, Read
from ..types.values import INT, ArrayType, EnumType, TupleType, Type, Value, cell_count, dimensions
from .context import INVALID, Context
from .conversions import constant_number, expect

MAX_ARRAY_LENGTH = 100_000  # of all rows together
MAX_DIMENSIONS = 10


def array_of(context: Context, item: Type, length: int | EnumType, span: Span) -> Type:
    if item == INVALID:
        return INVALID
    if isinstance(item, TupleType):
        return context.error("type-mismatch", f"an array cannot hold the tuple `{item}`", span).type
    if isinstance(length, EnumType):
        array = ArrayType(item, len(length.members), length)
    else:
        array = ArrayType(item, length)
    if len(dimensions(array)) > MAX_DIMENSIONS:
        message = f"this array has more dimensions than the limit of {MAX_DIMENSIONS}"
        return context.error("array-length", message, span).type
    if isinstance(item, ArrayType) and cell_count(array) > MAX_ARRAY_LENGTH:
        message = f"this array has {cell_count(array)} elements in all"
        return context.error("array-length", message, span, f"the limit is {MAX_ARRAY_LENGTH}").type
    return array


def element(
    context: Context, array: Expression, indices: list[Expression], span: Span
) -> Expression:
    """`array[i][j]`, where `array` is what a name stands for."""
    if not isinstance(array, Read | Literal) or array.type == INVALID:
        return Expression(span, INVALID)
    type, what = array.type, array.span.text
    for at, index in enumerate(indices):
        if not isinstance(type, ArrayType):
            message = f"`{what}` is not an array: its type is `{type}`"
            return context.error("type-mismatch", message, span)
        indices[at] = _index(context, index, type, what)
        type, what = type.element, f"{what}[{abbreviate(index.span.text)}]"
    if isinstance(array, Literal) and any(index.type == INVALID for index in indices):
        return Expression(span, INVALID)
    if isinstance(array, Literal) and all(isinstance(index, Literal) for index in indices):
        return Literal(span, type, _constant_element(array.value, indices))
    return Element(span, type, array, tuple(indices))


def _index(context: Context, index: Expression, array: ArrayType, what: str) -> Expression:
    if isinstance(index.type, EnumType) and array.index is None:
        message = f"expected `int`, found `{index.type}`"
        help = f"to index an array with it, declare its length as `[{index.type}]`"
        return context.error("type-mismatch", message, index.span, help)
    index = expect(context, index, array.index or INT)
    position = constant_number(index)
    if position is not None and not 0 <= position < array.length:
        message = f"the index {show_number(position)} is out of bounds for `{what}`"
        context.fault("bad-index", message, index.span, f"its indices are 0..{array.length - 1}")
        return Expression(index.span, INVALID) if context.is_evaluated else index
    return index


def _constant_element(value: Value, indices: Sequence[Expression]) -> Value:
    for index in indices:
        assert isinstance(value, tuple) and isinstance(index, Literal)
        assert isinstance(index.value, int)
        # An index is out of bounds only where nothing is evaluated, and there any element will do.
        value = value[index.value % len(value)]
    return value
