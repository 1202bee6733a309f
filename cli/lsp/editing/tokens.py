"""The tokens of any text, however faulty. The real lexer stops at the first error."""

from typing import NamedTuple

from ....lang.source.text import Source, Span
from ....lang.syntax.lexer import reserved_tokens, token_pattern
from ....lang.syntax.tree import Node

TYPES = ("bool", "int", "ratio", "void", "TYPE_NAME")

_OPERAND_ENDS = ("NAME", "NUMBER", "true", "false", ")", "]")
_BEFORE_TYPES = ("", ";", "{", "}", "(", ",", "const")


class Tokens(NamedTuple):
    code: list[Node]
    comments: list[Span]


def scan(source: Source) -> Tokens:
    text, literals, pattern = source.text, reserved_tokens(), token_pattern()
    code: list[Node] = []
    comments: list[Span] = []
    open_headers: list[bool] = []  # per open `(`, whether it is that of a `for` or a signature
    position, ends_operand, is_in_enum = 0, False, False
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
        if code[-1].kind == "NAME" and _ends_in_type(code[-3:-1], code[-1]):
            code[-2].kind = "enum" if code[-2].text == "enum" else "TYPE_NAME"
            is_in_enum = code[-2].kind == "enum"
        is_in_enum = is_in_enum and word not in ("}", ";")
        is_declared = is_in_enum or _ends_in_declared_name(code[-2:])
        ends_operand = code[-1].kind in _OPERAND_ENDS and not is_declared
        if word == "(":
            before = code[-3:-1]
            is_for = bool(before) and before[-1].kind == "for"
            open_headers.append(is_for or _ends_in_declared_name(before))
        elif word == ")" and open_headers and open_headers.pop():
            ends_operand = False
    return Tokens(code, comments)


def _ends_in_type(pair: list[Node], name: Node) -> bool:
    """Whether a declaration starts with a name. One on an earlier line may be half typed."""
    before, last = ["", "", *(token.kind for token in pair)][-2:]
    return before in _BEFORE_TYPES and last == "NAME" and pair[-1].span.line == name.span.line


def _ends_in_declared_name(pair: list[Node]) -> bool:
    return len(pair) == 2 and pair[0].kind in (*TYPES, "]") and pair[1].kind == "NAME"
