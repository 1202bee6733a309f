"""Limits on the depth of trees, and room on the stack for passes that recurse over them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..source.diagnostics import input_error
from .tree import Node

MAX_NESTING = 200
MAX_DEPTH = 2000  # counts the links of flat chains too, such as `a + b + c` and `else if`

_FRAMES_PER_LEVEL = 25
_GROUPINGS = (
    *("procedure", "prob_arm", "choice_arm", "for_part", "for_condition"),
    *("variable", "untyped", "declarations", "next_constant"),
)


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Lets a pass recurse over any tree that the front end accepts."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, MAX_DEPTH * _FRAMES_PER_LEVEL))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


def check_nesting(tree: Node) -> None:
    """Refuse a tree that is nested beyond MAX_NESTING or deeper than MAX_DEPTH."""
    pending = [(tree, 0, 0)]
    while pending:
        node, nesting, depth = pending.pop()
        if nesting > MAX_NESTING:
            message = f"this is nested deeper than the limit of {MAX_NESTING} levels"
            help = "move the inner part into a procedure or a variable"
            raise input_error("too-deep", message, node.span, help)
        if depth > MAX_DEPTH:
            message = f"this chain is longer than the limit of {MAX_DEPTH} links"
            raise input_error("too-deep", message, node.span, "split it into several statements")
        for position, child in enumerate(node.children):
            if not child.children:
                continue
            if child.kind in _GROUPINGS or (child.kind == "block" and node.kind != "block"):
                pending.append((child, nesting, depth))
            elif _continues_chain(node, position):
                pending.append((child, nesting, depth + 1))
            else:
                pending.append((child, nesting + 1, depth + 1))


def _continues_chain(node: Node, position: int) -> bool:
    link = {"binary": 0, "if": 2, "conditional": 2}.get(node.kind)
    return position == link and node.children[position].kind == node.kind
