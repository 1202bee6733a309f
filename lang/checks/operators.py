"""The types of operators, and their values on constants."""

import math
import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ..source.text import Span
from ..syntax.number_habits import comma_advice
from ..types.typed import Expression, Literal, Operation
from ..types.values import BOOL, INT, RATIO, TupleType, Type, Value, least_power_bits
from .context import INVALID, Context, Division
from .conversions import (
    common_type,
    constant_number,
    convert,
    expect,
    is_number,
    report_integer_division,
    unify,
    without_ranges,
)

MAX_CONSTANT_BITS = 2**17


def _quotient(dividend: int, divisor: int) -> int:
    magnitude = abs(dividend) // abs(divisor)
    return magnitude if (dividend < 0) == (divisor < 0) else -magnitude


_BINARY: dict[str, Callable[[Any, Any], Value]] = {
    "||": operator.or_,
    "&&": operator.and_,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda dividend, divisor: dividend - divisor * _quotient(dividend, divisor),
    "//": Fraction,
}
_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "min": min,
    "max": max,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
}
_USES = {
    "min": "for an array, name its elements, as in `min(a[0], a[1], a[2])`",
    "max": "for an array, name its elements, as in `max(a[0], a[1], a[2])`",
    "round": "for two decimal places, write `round(100 * x) // 100`",
}


def unary(context: Context, symbol: str, operand: Expression, span: Span) -> Expression:
    operand = expect(context, operand, BOOL if symbol == "!" else RATIO)
    type = without_ranges(operand.type)
    if type == INVALID:
        return Expression(span, INVALID)
    result: Expression = Operation(span, type, symbol, (operand,))
    if (number := constant_number(operand)) is not None:
        result = Literal(span, type, -number)
    elif isinstance(operand, Literal):
        result = Literal(span, type, not operand.value)
    return inherit_division(context, result, [operand])


def binary(
    context: Context, symbol: str, left: Expression, right: Expression, span: Span
) -> Expression:
    type = _binary_type(context, symbol, left, right, span)
    if type == INVALID:
        return Expression(span, INVALID)
    if symbol in ("/", "%", "//") and constant_number(right) == 0:
        context.fault("division-by-zero", "this divides by zero", span)
        if context.is_evaluated:
            return Expression(span, INVALID)
        # Any constant will do where nothing is evaluated, and it lets the whole be folded.
        return convert(Literal(span, INT, 1), type)
    result: Expression = Operation(span, type, symbol, (left, right))
    if isinstance(left, Literal) and isinstance(right, Literal):
        result = _folded(context, _BINARY[symbol](left.value, right.value), type, span)
    if symbol == "/":
        dividend, divisor = constant_number(left), constant_number(right)
        drops_remainder = bool(dividend and divisor and dividend % divisor)
        # Elsewhere `pow` gives a fraction, so whoever writes `1 / pow(2, n)` expects one.
        drops_remainder |= any(
            isinstance(x, Operation) and x.operator == "pow" for x in (left, right)
        )
        context.divisions[result] = Division(left.span, right.span, span, drops_remainder)
    elif symbol in ("+", "-", "*"):
        inherit_division(context, result, [left, right])
    return result


def _binary_type(
    context: Context, symbol: str, left: Expression, right: Expression, span: Span
) -> Type:
    if symbol in ("==", "!="):
        common = common_type(left.type, right.type)
        if common is None or isinstance(common, TupleType):
            types = f"`{without_ranges(left.type)}` with `{without_ranges(right.type)}`"
            help = f"`{symbol}` takes two numbers, or two other values of one type"
            return context.error("type-mismatch", f"cannot compare {types}", span, help).type
        return INVALID if common == INVALID else BOOL
    wanted = BOOL if symbol in ("&&", "||") else RATIO
    common = common_type(expect(context, left, wanted).type, expect(context, right, wanted).type)
    if common is None or not is_number(common):
        return common or INVALID
    if symbol in ("/", "%") and common == RATIO:
        message = f"`{symbol}` takes two ints, but is given a `ratio`"
        help = "`//` divides any numbers exactly, as in `x = x // 2`"
        return context.error("type-mismatch", message, span, help).type
    if symbol in ("<", "<=", ">", ">="):
        return BOOL
    return RATIO if symbol == "//" else common


def _folded(context: Context, value: Value, type: Type, span: Span) -> Expression:
    assert isinstance(value, int | Fraction)
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_CONSTANT_BITS:
        return _too_large(context, span)
    return Literal(span, type, value)


def _too_large(context: Context, span: Span) -> Expression:
    message = f"this constant is larger than the limit of {MAX_CONSTANT_BITS} bits"
    return context.error("number-too-large", message, span)


def function(
    context: Context, name: str, arguments: Sequence[Expression], span: Span
) -> Expression:
    """One of the BUILT_IN_FUNCTIONS."""
    takes_many, count = name in ("min", "max"), 2 if name in ("min", "max", "pow") else 1
    if len(arguments) < count or (len(arguments) > count and not takes_many):
        wanted = f"{count}{' or more' * takes_many} argument{'s' * (count > 1)}"
        message = f"`{name}` takes {wanted}, but is given {len(arguments)}"
        return context.error("argument-count", message, span, comma_advice(span) or _USES.get(name))
    if name == "pow":
        return _power(context, arguments[0], arguments[1], span)
    numbers = [expect(context, argument, RATIO) for argument in arguments]
    type = unify(context, numbers, "the arguments")
    if type == INVALID:
        return Expression(span, INVALID)
    if name in ("floor", "ceil", "round"):
        if loses_fraction(context, numbers[0]):
            return report_integer_division(context, numbers[0])
        if name == "round" and type == RATIO:
            half = Literal(span, RATIO, Fraction(1, 2))
            name, numbers = "floor", [binary(context, "+", numbers[0], half, span)]
        return _applied(name, numbers, INT, span) if type == RATIO else numbers[0]
    result = _applied(name, [convert(number, type) for number in numbers], type, span)
    return inherit_division(context, result, numbers)


def _power(context: Context, base: Expression, exponent: Expression, span: Span) -> Expression:
    base = expect(context, base, RATIO)
    if exponent.type == RATIO:
        help = "a root is no fraction, but `isqrt` of `import integers;` rounds a square root down"
        return context.error("type-mismatch", "an exponent must be an `int`", exponent.span, help)
    if INVALID in (base.type, expect(context, exponent, INT).type):
        return Expression(span, INVALID)
    division = context.divisions.get(exponent)
    if division and division.drops_remainder and constant_number(exponent) == 0:
        return report_integer_division(context, exponent)  # as in `pow(x, 1/2)`
    type, number, times = (
        without_ranges(base.type),
        constant_number(base),
        constant_number(exponent),
    )
    if times is not None and times < 0 and (type == INT or number == 0):
        if number == 0:
            context.fault("division-by-zero", "a negative power of 0 divides by zero", span)
        else:
            help = "make the base a `ratio`, as in `pow(2.0, -3)` or `pow(1.0 * n, -3)`"
            context.fault("negative-exponent", "an `int` has no negative powers", span, help)
        return Expression(span, INVALID) if context.is_evaluated else base
    if number is None or times is None:
        result: Expression = Operation(span, type, "pow", (base, exponent))
    elif least_power_bits(number, int(times)) > MAX_CONSTANT_BITS:
        result = _too_large(context, span)
    else:
        result = _folded(context, number ** int(times), type, span)
    return inherit_division(context, result, [base])


def _applied(name: str, operands: Sequence[Expression], type: Type, span: Span) -> Expression:
    if len(operands) > 2:
        halves = operands[: len(operands) // 2], operands[len(operands) // 2 :]
        operands = [_applied(name, half, type, span) if half[1:] else half[0] for half in halves]
    constants = [constant_number(operand) for operand in operands]
    if None in constants:
        return Operation(span, type, name, tuple(operands))
    return Literal(span, type, _FUNCTIONS[name](*constants))


def loses_fraction(context: Context, value: Expression) -> bool:
    """Whether a number that is meant to have a fractional part has lost it to a `/`."""
    division = context.divisions.get(value)
    return bool(
        division and value.type != INVALID and (division.drops_remainder or value.type != RATIO)
    )


def conditional(
    context: Context, condition: Expression, arms: Sequence[Expression], span: Span
) -> Expression:
    type = unify(context, arms, "the two sides of `?:`")
    if INVALID in (condition.type, type):
        return Expression(span, INVALID)
    then, otherwise = (convert(arm, type) for arm in arms)
    match condition, then, otherwise:
        case Literal(value=holds), Literal(value=first), Literal(value=second):
            folded = Literal(span, type, first if holds else second)
            return inherit_division(context, folded, [arms[0 if holds else 1]])
    result = Operation(span, type, "?:", (condition, then, otherwise))
    return inherit_division(context, result, arms)


def inherit_division(
    context: Context, whole: Expression, parts: Sequence[Expression]
) -> Expression:
    """Returns `whole`, having noted the most suspect integer division among its `parts`."""
    if divisions := [context.divisions[part] for part in parts if part in context.divisions]:
        context.divisions[whole] = max(divisions, key=lambda division: division.drops_remainder)
    return whole
