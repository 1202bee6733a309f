"""The rules for `flip`, `uniform` and weights."""

from collections.abc import Sequence

from ..source.literals import show_number
from ..source.text import Span
from ..syntax.number_habits import comma_advice, percent_as_decimal
from ..types.typed import Expression, Flip, Literal, Uniform
from ..types.values import BOOL, INT, RATIO, EnumType
from .context import Context
from .conversions import constant_number, expect, report_integer_division
from .operators import binary, loses_fraction


def flip(context: Context, arguments: Sequence[Expression], span: Span) -> Expression:
    if len(arguments) != 1:
        message = f"`flip` takes 1 argument, but is given {len(arguments)}"
        help = comma_advice(span) or "a fair coin is `flip(1//2)`"
        return context.error("argument-count", message, span, help)
    return Flip(span, BOOL, _probability(context, arguments[0], "probability"))


def uniform(context: Context, arguments: Sequence[Expression], span: Span) -> Expression:
    help = "`uniform(n)` draws from 0..n-1, and `uniform(a, b)` from a..b"
    if len(arguments) not in (1, 2):
        message = f"`uniform` takes 1 or 2 arguments, but is given {len(arguments)}"
        return context.error("argument-count", message, span, comma_advice(span) or help)
    bounds = [expect(context, argument, INT) for argument in arguments]
    if len(bounds) == 1:
        count = bounds[0]
        last = binary(context, "-", count, Literal(count.span, INT, 1), count.span)
        bounds = [Literal(count.span, INT, 0), last]
    low, high = map(constant_number, bounds)
    if low is not None and high is not None and low > high:
        message = f"`uniform` has nothing to draw: {show_number(low)}..{show_number(high)} is empty"
        context.fault("empty-range", message, span, comma_advice(span) or help)
    return Uniform(span, INT, *bounds)


def uniform_member(type: EnumType, span: Span) -> Expression:
    return Uniform(span, type, Literal(span, INT, 0), Literal(span, INT, len(type.members) - 1))


def check_weights(
    context: Context, weights: Sequence[Expression | None], span: Span
) -> tuple[Expression | None, ...]:
    """The weights of a `prob` or a choice, where None is the remainder."""
    reported = len(context.diagnostics)
    checked = tuple(weight and _probability(context, weight, "weight") for weight in weights)
    numbers = [constant_number(weight) for weight in checked if weight]
    if None in numbers or len(context.diagnostics) > reported:
        return checked
    total = sum(filter(None, numbers))
    if total > 1:
        message = f"the weights add up to {show_number(total)}, which is more than 1"
        context.fault("weights-sum", message, span, f"that is {show_number(total - 1)} too much")
    elif total < 1 and None not in checked:
        message = f"the weights add up to {show_number(total)}, not to 1"
        help = f"{show_number(1 - total)} is missing; a last weight `_` takes whatever remains"
        context.fault("weights-sum", message, span, help)
    return checked


def _probability(context: Context, value: Expression, what: str) -> Expression:
    value = expect(context, value, RATIO)
    if loses_fraction(context, value):
        return report_integer_division(context, value)
    number = constant_number(value)
    if number is not None and not 0 <= number <= 1:
        problem = "negative" if number < 0 else "greater than 1"
        message = f"the {what} {show_number(number)} is {problem}"
        help = f"a {what} lies between 0 and 1"
        if 1 < number <= 100 and number.denominator == 1:
            help += f"; {number} percent is `{percent_as_decimal(str(number))}`"
        context.fault("invalid-probability", message, value.span, help)
    return value
