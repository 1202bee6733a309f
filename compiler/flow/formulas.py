"""Formulas: expressions that cannot fail, draw or call, held as Python source.

Their text is made only of operators, generated names and integers. Nothing that a user
wrote gets into it.
"""

from typing import NamedTuple

from ...checker.rationals import Rational

Range = tuple[int, int]


class Formula(NamedTuple):
    """`range` bounds an integer, or each integer of an array; other types have none.

    Nor has an integer that comes from `pow`, or from `floor` or `ceil` of a ratio.
    """

    text: str
    reads: frozenset[str] = frozenset()
    range: Range | None = None
    depth: int = 0


def combine(template: str, *operands: Formula, range: Range | None = None) -> Formula:
    """The template, with its `{}` fields filled by the operands."""
    return Formula(
        f"({template.format(*(operand.text for operand in operands))})",
        frozenset().union(*(operand.reads for operand in operands)),
        range,
        1 + max((operand.depth for operand in operands), default=0),
    )


def hull(*formulas: Formula) -> Range | None:
    ranges = [formula.range for formula in formulas if formula.range]
    if len(ranges) < len(formulas):
        return None
    return min(low for low, _ in ranges), max(high for _, high in ranges)


def within(inner: Range | None, outer: Range) -> bool:
    return inner is not None and outer[0] <= inner[0] and inner[1] <= outer[1]


def may_be_zero(formula: Formula) -> bool:
    return formula.range is None or formula.range[0] <= 0 <= formula.range[1]


def negated(operand: Formula) -> Formula:
    bounds = operand.range and (-operand.range[1], -operand.range[0])
    return combine("-{}", operand, range=bounds)


def arithmetic(operator: str, left: Formula, right: Formula) -> Formula:
    """`+ - * / %`, and `//` with a ratio on one side. A divisor is known not to be zero."""
    if left.range is None or right.range is None:
        templates = {"//": "{} / {}", "/": "quotient({}, {})", "%": "remainder({}, {})"}
        return combine(templates.get(operator, f"{{}} {operator} {{}}"), left, right)
    (a, b), (c, d) = left.range, right.range
    match operator:
        case "+":
            return combine("{} + {}", left, right, range=(a + c, b + d))
        case "-":
            return combine("{} - {}", left, right, range=(a - d, b - c))
        case "*":
            corners = (a * c, a * d, b * c, b * d)
            return combine("{} * {}", left, right, range=(min(corners), max(corners)))
        case "/" if a >= 0 and c >= 0:
            return combine("{} // {}", left, right, range=(0, b))
        case "/":
            most = max(abs(a), abs(b))
            return combine("quotient({}, {})", left, right, range=(-most, most))
        case _:
            most = max(abs(c), abs(d), 1) - 1
            template = "{} % {}" if a >= 0 and c >= 0 else "remainder({}, {})"
            return combine(template, left, right, range=(-most * (a < 0), most * (b > 0)))


def magnitude(operand: Formula) -> Formula:
    if operand.range is None:
        return combine("abs({})", operand)
    low, high = operand.range
    return combine("abs({})", operand, range=(max(low, -high, 0), max(-low, high)))


def extreme(name: str, left: Formula, right: Formula) -> Formula:
    """`min` or `max`."""
    bounds, pick = None, min if name == "min" else max
    if left.range and right.range:
        bounds = pick(left.range[0], right.range[0]), pick(left.range[1], right.range[1])
    return combine(f"{name}({{}}, {{}})", left, right, range=bounds)


def floor(ratio: Rational) -> int:
    return int(ratio.numerator // ratio.denominator)


def ceil(ratio: Rational) -> int:
    return -floor(-ratio)


def ratio_power(base: Rational, exponent: int) -> Rational:
    if base in (-1, 0, 1) and exponent:  # gmpy2 refuses an exponent beyond a machine word
        exponent = 2 - exponent % 2
    return base**exponent


def quotient(dividend: int, divisor: int) -> int:
    """Division towards zero, as in Java."""
    return dividend // divisor if (dividend < 0) == (divisor < 0) else -(-dividend // divisor)


def remainder(dividend: int, divisor: int) -> int:
    """With the sign of the dividend, as in Java."""
    return dividend % abs(divisor) if dividend >= 0 else -(-dividend % abs(divisor))
