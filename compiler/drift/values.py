"""The value of a formula as a polynomial, case by case. What is not understood is unknown."""

import ast
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from gmpy2 import mpq

from ..flow.formulas import Formula
from .polynomials import Polynomial, constant
from .regions import Region, floor

Value: TypeAlias = Polynomial | None  # None is unknown; a bool is 0 or 1
Store: TypeAlias = Mapping[str, Value]  # a variable that it lacks is unknown
Values: TypeAlias = list[tuple[Region, Value]]  # the regions cover the one that was given

MAX_DEGREE, MAX_TERMS, MAX_BITS = 3, 30, 4096  # a larger value is unknown
SIGNS = {
    ast.Lt: (-1,),
    ast.LtE: (-1, 0),
    ast.Eq: (0,),
    ast.NotEq: (-1, 1),
    ast.GtE: (0, 1),
    ast.Gt: (1,),
}


@lru_cache(maxsize=4096)
def tree_of(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


class Evaluation:
    """`spend` is called for each piece of work, and may raise to give up."""

    def __init__(self, store: Store, constants: Mapping[str, object], spend: Callable[[], None]):
        self.store, self.constants, self.spend = store, constants, spend

    def integer(self, formula: Formula, region: Region) -> Values:
        """For a formula that is no array. Its range stands in for an unknown value."""
        return [
            part.with_any(*formula.range) if value is None and formula.range else (part, value)
            for part, value in self.values(tree_of(formula.text), region)
        ]

    def truths(self, node: ast.expr, region: Region) -> list[tuple[Region, bool]]:
        found = []
        for part, value in self.values(node, region):
            if value is None:
                found += [(part, True), (part, False)]
            else:
                found += compared(value, SIGNS[ast.NotEq], part)
        return found

    def each(
        self, nodes: Sequence[ast.expr], region: Region
    ) -> list[tuple[Region, tuple[Value, ...]]]:
        found: list[tuple[Region, tuple[Value, ...]]] = [(region, ())]
        for node in nodes:
            found = [(r, (*vs, v)) for part, vs in found for r, v in self.values(node, part)]
        return found

    def values(self, node: ast.expr, region: Region) -> Values:
        self.spend()
        match node:
            case ast.Constant(value):
                return [(region, number(value))]
            case ast.Name(name):
                return [(region, self.store.get(name) or number(self.constants.get(name)))]
            case ast.IfExp(test, then, otherwise):
                arms = [(then if holds else otherwise, r) for r, holds in self.truths(test, region)]
                return [found for arm, part in arms for found in self.values(arm, part)]
            case ast.UnaryOp(ast.Not(), operand):
                return self.values(ast.Compare(operand, [ast.Eq()], [ast.Constant(0)]), region)
            case ast.Compare(left, [first, second], [middle, right]):
                one, two = (
                    ast.Compare(left, [first], [middle]),
                    ast.Compare(middle, [second], [right]),
                )
                return self.values(ast.IfExp(one, two, ast.Constant(False)), region)
            case ast.UnaryOp(ast.USub(), operand):
                return self.applied(ast.Sub, [ast.Constant(0), operand], region)
            case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
                return self.applied(type(operator), [left, right], region)
            case ast.Call(ast.Name("mpq"), [operand]):
                return self.values(operand, region)
            case ast.Call(ast.Name("abs"), [operand]):
                return self.applied("max", [operand, ast.UnaryOp(ast.USub(), operand)], region)
            case ast.Subscript(ast.Name(name), index) if not isinstance(index, ast.Slice):
                table = self.constants.get(name)
                return [entry(table, at, part) for part, at in self.values(index, region)]
            case ast.Call(ast.Name(function), [left, right]):
                return self.applied(function, [left, right], region)
        return [(region, None)]

    def applied(self, operator: object, operands: Sequence[ast.expr], region: Region) -> Values:
        found: Values = []
        for part, (left, right) in self.each(operands, region):
            found += operation(operator, left, right, part) if left and right else [(part, None)]
        return [(part, value if value and is_small(value) else None) for part, value in found]


def operation(operator: object, left: Polynomial, right: Polynomial, region: Region) -> Values:
    if isinstance(operator, type) and operator in SIGNS:
        parts = compared(left - right, SIGNS[operator], region)
        return [(part, constant(int(holds))) for part, holds in parts]
    if operator in (ast.Add, ast.Sub):
        return [(region, left + right if operator is ast.Add else left - right)]
    if operator is ast.Mult:
        return [(region, left * right)]
    if operator in ("min", "max"):
        parts = region.split(left - right)
        return [
            (part, left if is_more == (operator == "max") else right) for part, is_more in parts
        ]
    divisor = region.fixed(right)
    if divisor and operator in (ast.Div, "mpq"):
        return [(region, left.times(1 / divisor))]
    if not (divisor and divisor > 0 and divisor.denominator == 1 and left.is_integral):
        return [(region, None)]
    if operator in (ast.FloorDiv, ast.Mod):
        quotients = floored(left, int(divisor), region)
    elif operator in ("quotient", "remainder"):  # towards zero, so upwards below it
        quotients = [
            found
            for part, is_natural in region.split(left)
            for found in floored(
                left + constant(0 if is_natural else divisor - 1), int(divisor), part
            )
        ]
    else:
        return [(region, None)]
    if operator in (ast.Mod, "remainder"):
        return [(part, left - quotient.times(divisor)) for part, quotient in quotients]
    return list(quotients)


def floored(value: Polynomial, divisor: int, region: Region) -> list[tuple[Region, Polynomial]]:
    low, high = floor(region.least(value) / divisor), floor(region.most(value) / divisor)
    wider, quotient = region.with_any(low, high)
    rest = value - quotient.times(mpq(divisor))
    part = wider.where(rest)
    part = part and part.where(constant(divisor - 1) - rest)
    return [(part, quotient)] if part else []


def compared(value: Polynomial, signs: Sequence[int], region: Region) -> list[tuple[Region, bool]]:
    """Parts that cover the region, each with whether the sign of the value is one of `signs`."""
    if (0 in signs) == (1 in signs):
        return [(part, holds == (0 in signs)) for part, holds in region.split(value)]
    if (0 in signs) == (-1 in signs):
        return [(part, holds == (0 in signs)) for part, holds in region.split(-value)]
    return [
        (inner, (at_least and at_most) == (0 in signs))
        for part, at_least in region.split(value)
        for inner, at_most in part.split(-value)
    ]


def entry(table: object, index: Value, region: Region) -> tuple[Region, Value]:
    """Of a constant array. Any other array is unknown."""
    if not isinstance(table, tuple):
        return region, None
    if (at := region.fixed(index)) is not None and 0 <= at < len(table):
        return region, number(table[int(at)])
    if all(isinstance(item, int) for item in table):
        return region.with_any(int(min(table)), int(max(table)))
    return region, None


def number(value: object) -> Value:
    if isinstance(value, int):
        return constant(int(value))
    return constant(value) if isinstance(value, mpq) else None


def is_small(value: Polynomial) -> bool:
    lengths = (c.numerator.bit_length() + c.denominator.bit_length() for c in value.terms.values())
    is_short = len(value.terms) <= MAX_TERMS and max(lengths, default=0) <= MAX_BITS
    return is_short and value.degree <= MAX_DEGREE
