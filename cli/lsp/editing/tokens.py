"""The tokens of any text, however faulty. The real lexer stops at the first error."""

from typing import NamedTuple

from ....lang.source.text import Source, Span
from ....lang.syntax.lexer import token_pattern
from ....lang.syntax.parse_tables import parse_tables
from ....lang.syntax.tree import Node

TYPES = ("bool", "int", "ratio", "void")

_OPERAND_ENDS = ("NAME", "NUMBER", "true", "false", ")", "]")


class Tokens(NamedTuple):
    code: list[Node]
    comments: list[Span]


def scan(source: Source) -> Tokens:
    text, literals, pattern = source.text, set(parse_tables().literals), token_pattern()
    code: list[Node] = []
    comments: list[Span] = []
    open_headers: list[bool] = []  # per open `(`, whether it is that of a `for` or a signature
    position, ends_operand = 0, False
    while position < len(text):
        match = pattern.match(text, position)
        if not match:
            position += 1
            continue
        start, position = match.span()
        kind, word = str(match.lastgroup), match.group()
        if kind == "OPEN_COMMENT":
            position = len(text)
        elif word == "//":
            line_end = text.find("\n", position) % (len(text) + 1)
            is_division = ends_operand and "\n" not in text[code[-1].span.end : start]
            if not (is_division and text[position:line_end].strip()):
                kind, position = "SKIP", line_end
        if kind in ("SKIP", "OPEN_COMMENT"):
            if not word.isspace():
                comments.append(Span(source, start, position))
            continue
        code.append(Node(word if word in literals else kind, Span(source, start, position)))
        ends_operand = code[-1].kind in _OPERAND_ENDS and not _ends_in_declared_name(code[-2:])
        if word == "(":
            before = code[-3:-1]
            is_for = bool(before) and before[-1].kind == "for"
            open_headers.append(is_for or _ends_in_declared_name(before))
        elif word == ")" and open_headers and open_headers.pop():
            ends_operand = False
    return Tokens(code, comments)


def _ends_in_declared_name(pair: list[Node]) -> bool:
    return len(pair) == 2 and pair[0].kind in (*TYPES, "]") and pair[1].kind == "NAME"
