"""Reads a formula as a sum of counts and a rest, and a check as the range check of a count."""

import ast
import re
from collections.abc import Set
from functools import lru_cache
from typing import NamedTuple

from ...flow import cfg
from ...flow.formulas import Formula

RANGE_CHECK = re.compile(r"\(\(?(-?\d+|k\d+)\)? <= (v\d+) <= \(?(-?\d+|k\d+)\)?\)")


class Sum(NamedTuple):
    """No count is added twice, and the rest reads none. `amount` is the rest, if it is constant."""

    counts: frozenset[str]
    rest: Formula
    amount: int | None


class RangeCheck(NamedTuple):
    variable: str
    low: int
    high: int


def as_sum(value: Formula, counts: Set[str]) -> Sum | None:
    """None if a count is used in any other way, or if the rest is sure to be negative."""
    added = value.reads & counts
    parts = _split(_parsed(value.text), added)
    if parts is None or len(parts[0]) != len(added) or (added and value.range is None):
        return None
    rest = Formula(f"({parts[1]})", value.reads - added, None, value.depth)
    amount = eval(rest.text) if re.fullmatch(r"[-+*()\d ]+", rest.text) else None
    return None if amount is not None and amount < 0 else Sum(added, rest, amount)


def addends(value: Formula) -> list[str]:
    """The variables that the formula adds once, and does not use otherwise."""
    return [name for name in sorted(value.reads) if as_sum(value, {name})]


def reads_only_their_sum(value: Formula, counts: Set[str]) -> bool:
    """Whether one part of the formula adds up the counts, and no other part reads one."""
    tree = _parsed(value.text)
    if sorted(name for name in _names(tree) if name in counts) != sorted(counts):
        return False
    splits = (_split(part, counts) for part in ast.walk(tree) if isinstance(part, ast.BinOp))
    return any(parts and len(parts[0]) == len(counts) for parts in splits)


def as_range_check(step: object, graph: cfg.Graph) -> RangeCheck | None:
    if not (isinstance(step, cfg.Check) and step.otherwise.kind == "error"):
        return None
    if not (match := RANGE_CHECK.fullmatch(step.condition.text)):
        return None
    low, high = (graph.constants[t] if t[0] == "k" else int(t) for t in match.group(1, 3))
    return RangeCheck(match[2], low, high) if type(low) is int and type(high) is int else None


def _split(node: ast.expr, counts: Set[str]) -> tuple[list[str], str] | None:
    """The counts that are added, and the text of the rest."""
    if counts.isdisjoint(_names(node)):
        return [], ast.unparse(node)
    match node:
        case ast.Name():
            return [node.id], "0"
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            left, right = _split(node.left, counts), _split(node.right, counts)
            sign = "+" if isinstance(node.op, ast.Add) else "-"
            if left and right and (sign == "+" or not right[0]):
                return left[0] + right[0], f"({left[1]}) {sign} ({right[1]})"
        case ast.IfExp() if counts.isdisjoint(_names(node.test)):
            then, otherwise = _split(node.body, counts), _split(node.orelse, counts)
            if then and otherwise and sorted(then[0]) == sorted(otherwise[0]):
                return then[0], f"({then[1]}) if ({ast.unparse(node.test)}) else ({otherwise[1]})"
    return None


def _names(node: ast.AST) -> list[str]:
    return [part.id for part in ast.walk(node) if isinstance(part, ast.Name)]


@lru_cache(maxsize=4096)
def _parsed(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body
