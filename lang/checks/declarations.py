"""Written types, declared variables and their default values."""

from fractions import Fraction

from ..source.literals import MAX_DIGITS, show_number
from ..syntax.tree import Node
from ..types.typed import Variable
from ..types.values import BOOL, INT, RATIO, VOID, ArrayType, EnumType, IntType, Scalar, Type, Value
from .arrays import MAX_ARRAY_LENGTH, array_of
from .context import INVALID, Context
from .conversions import constant_number, expect
from .expressions import check_constant
from .names import find_enum, find_type


def check_type(context: Context, node: Node) -> Scalar:
    if node.kind == "named":
        return find_type(context, node.children[0]) or INVALID
    if not node.children:
        plain: dict[str, Scalar] = {"bool": BOOL, "ratio": RATIO, "void": VOID}
        return plain.get(node.kind, INT)
    low, high = (_integer(context, bound, "the bound of a range") for bound in node.children)
    if low is None or high is None:
        return INVALID
    if low > high:
        message = f"the range {show_number(low)}..{show_number(high)} is empty"
        context.error("empty-range", message, node.span, "the lower bound comes first")
        return INVALID
    if max(-low, high) >= 10**MAX_DIGITS:
        message = f"a bound of this range is longer than the limit of {MAX_DIGITS} digits"
        context.error("number-too-large", message, node.span)
        return INVALID
    return IntType(low, high)


def check_variable(context: Context, node: Node) -> Variable:
    """A variable that is not yet in any scope."""
    type_node, name, *written = node.children
    context.check_not_reserved(name)
    context.variable_names.add(name.text)
    type: Type = check_type(context, type_node)
    for length in reversed([_length(context, each) for each in written]):
        type = INVALID if length is None else array_of(context, type, length, node.span)
    return Variable(name.text, type, name.span)


def default_value(type: Type) -> Value:
    match type:
        case IntType(low, high):
            return 0 if low <= 0 <= high else low
        case EnumType():
            return 0
        case ArrayType(element, length):
            return (default_value(element),) * length
    return Fraction(0) if type == RATIO else False


def _length(context: Context, node: Node) -> int | EnumType | None:
    if enum := find_enum(context, node):
        return enum
    length = _integer(context, node, "the length of an array")
    if length is not None and not 1 <= length <= MAX_ARRAY_LENGTH:
        message = f"an array cannot have the length {show_number(length)}"
        help = f"the length must be at least 1, and its limit is {MAX_ARRAY_LENGTH}"
        context.error("array-length", message, node.span, help)
        return None
    return length


def _integer(context: Context, node: Node, what: str) -> int | None:
    number = constant_number(expect(context, check_constant(context, node, what), INT))
    return None if number is None else number.numerator
