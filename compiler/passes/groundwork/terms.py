"""Formulas as trees. A term is an integer, a name, or a template with its operands.

A shape that is not known here becomes a template over its variables, and so is kept as it is.
"""

import ast
import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, TypeAlias

from ...flow.formulas import Formula, Range
from ...flow.graph_builder import MAX_FORMULA_DEPTH

Term: TypeAlias = int | str | tuple[Any, ...]

TRUE, FALSE = "True", "False"  # names, since Python's True equals 1
IF, NOT, NEGATIVE = "{1} if {0} else {2}", "not {}", "-{}"
PLUS, MINUS, TIMES = "{} + {}", "{} - {}", "{} * {}"
OVER, FLOORED, MODULO = "{} / {}", "{} // {}", "{} % {}"
COMPARISONS = ("{} < {}", "{} <= {}", "{} > {}", "{} >= {}", "{} == {}", "{} != {}")
LESS, AT_MOST, MORE, AT_LEAST, EQUAL, UNEQUAL = COMPARISONS
MIN, MAX, ABS, FRACTION = "min({}, {})", "max({}, {})", "abs({})", "mpq({}, {})"
RATIO, IS_SHORT = "mpq({})", "is_short({})"
CELL, ROW = "{}[{}]", "{0}[{1}:{1} + {2}]"
STORE = "{0}[:{1}] + {2} + {0}[{1} + {3}:]"  # an array, a position, the new cells, their number
QUOTIENT, REMAINDER = "quotient({}, {})", "remainder({}, {})"
DIVISIONS = (FLOORED, MODULO, QUOTIENT, REMAINDER)
TOTAL = {IF, NOT, NEGATIVE, PLUS, MINUS, TIMES, MIN, MAX, ABS, RATIO, *COMPARISONS}

VARIABLE = re.compile(r"\bv[0-9]+\b")
_OPERATORS: Mapping[type, str] = dict(
    zip(
        (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Not, ast.USub)
        + (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq),
        (PLUS, MINUS, TIMES, OVER, FLOORED, MODULO, NOT, NEGATIVE, *COMPARISONS),
        strict=True,
    )
)


def term_of(formula: Formula) -> Term:
    return _parsed(formula.text)


@lru_cache(maxsize=1 << 14)
def _parsed(text: str) -> Term:
    return text if text.isidentifier() else _term(ast.parse(text, mode="eval").body)


def _term(node: ast.expr) -> Term:
    match node:
        case ast.Name(name):
            return name
        case ast.Constant(value):
            return value if type(value) is int else repr(value)
        case ast.UnaryOp(ast.USub(), ast.Constant(int(value))):
            return -value
        case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
            return _OPERATORS[type(operator)], _term(operand)
        case ast.BinOp(
            ast.BinOp(
                ast.Subscript(array, ast.Slice(None, ast.expr() as at, None)), ast.Add(), new
            ),
            ast.Add(),
            ast.Subscript(
                same, ast.Slice(ast.BinOp(again, ast.Add(), ast.Constant(count)), None, None)
            ),
        ) if _term(array) == _term(same) and _term(at) == _term(again):
            return STORE, _term(array), _term(at), _term(new), count
        case ast.Subscript(
            array,
            ast.Slice(ast.expr() as at, ast.BinOp(again, ast.Add(), ast.Constant(count)), None),
        ) if _term(at) == _term(again):
            return ROW, _term(array), _term(at), count
        case ast.Subscript(array, index) if not isinstance(index, ast.Slice):
            return CELL, _term(array), _term(index)
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]) if (
            type(operator) in _OPERATORS
        ):
            return _OPERATORS[type(operator)], _term(left), _term(right)
        case ast.Compare(left, [first, second], [middle, right]):
            halves = ast.Compare(left, [first], [middle]), ast.Compare(middle, [second], [right])
            return IF, *map(_term, halves), FALSE
        case ast.BoolOp(ast.And(), [ast.Compare() as first, ast.Compare() as second]):
            return IF, _term(first), _term(second), FALSE
        case ast.IfExp(condition, then, otherwise):
            return IF, _term(condition), _term(then), _term(otherwise)
        case ast.Tuple(items) if not any(isinstance(item, ast.Starred) for item in items):
            return array_of(*map(_term, items))
        case ast.Call(ast.Name(name), operands, []):
            return f"{name}({', '.join(['{}'] * len(operands))})", *map(_term, operands)
    text = ast.unparse(node).replace("{", "{{").replace("}", "}}")
    return f"({VARIABLE.sub('{}', text)})", *VARIABLE.findall(text)


def array_of(*cells: Term) -> Term:
    return "{}, " * len(cells), *cells


def is_array(term: Term) -> bool:
    """Whether it lists its cells."""
    return isinstance(term, tuple) and term[0].startswith("{}, ")


def formula_of(term: Term, range: Range | None = None) -> Formula:
    text = text_of(term)
    return Formula(text, frozenset(VARIABLE.findall(text)), range, depth_of(term))


def restated(formula: Formula, term: Term) -> Formula:
    """For a term of the same value. What was deep enough to be watched stays so."""
    if term == term_of(formula):
        return formula
    new = formula_of(term, formula.range)
    return new._replace(depth=formula.depth) if formula.depth >= MAX_FORMULA_DEPTH else new


def with_parts(formula: Formula, equals: Mapping[Any, Term]) -> Formula:
    """With some of its parts replaced by terms of the same value."""
    return restated(formula, substituted(term_of(formula), equals)) if equals else formula


def renamed(formula: Formula, names: Mapping[str, str]) -> Formula:
    if all(names.get(variable, variable) == variable for variable in formula.reads):
        return formula
    text = VARIABLE.sub(lambda found: names.get(found[0], found[0]), formula.text)
    return formula._replace(text=text, reads=frozenset(names.get(v, v) for v in formula.reads))


def text_of(term: Term) -> str:
    if isinstance(term, tuple):
        return f"({term[0].format(*map(text_of, term[1:]))})"
    return term if isinstance(term, str) else f"({term})"


def depth_of(term: Term) -> int:
    return 1 + max(map(depth_of, term[1:]), default=0) if isinstance(term, tuple) else 0


def variables_in(term: Term) -> Iterator[str]:
    """Each as often as it occurs."""
    if isinstance(term, tuple):
        for operand in term[1:]:
            yield from variables_in(operand)
    elif isinstance(term, str) and VARIABLE.fullmatch(term):
        yield term


def substituted(term: Term, values: Mapping[Any, Term]) -> Term:
    """With the outermost of its parts that are keys replaced."""
    if term in values:
        return values[term]
    if isinstance(term, tuple):
        return term[0], *(substituted(operand, values) for operand in term[1:])
    return term


def is_total(term: Term) -> bool:
    """Whether it can be evaluated anywhere, and not only behind the checks that guard it."""
    if not isinstance(term, tuple):
        return True
    is_safe = term[0] in (*DIVISIONS, FRACTION) and isinstance(term[2], int) and term[2] != 0
    return (is_safe or term[0] in TOTAL) and all(map(is_total, term[1:]))


def is_test(term: Term) -> bool:
    return isinstance(term, tuple) and term[0] in COMPARISONS and is_total(term)


def dissected(term: Term, is_wanted: Callable[[Term], bool]) -> tuple[list[Term], list[str]]:
    """Its outermost wanted parts, and the variables that it reads outside them."""
    parts: list[Term] = []
    others: list[str] = []
    pending = [term]
    while pending:
        if is_wanted(part := pending.pop()):
            parts.append(part)
        elif isinstance(part, tuple):
            pending += reversed(part[1:])
        else:
            others += variables_in(part)
    return parts, others
