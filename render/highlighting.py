"""Splits a source into pieces that differ in colour."""

import re
from collections.abc import Iterator

KEYWORDS = (
    "assert break const continue else for if import label observe prob query return reward while"
)
_PROGRAM = re.compile(
    r"(?P<comment>#.*|/\*[\s\S]*?\*/)"
    r'|(?P<string>"[^"\n]*")'
    rf"|(?P<keyword>\b(?:{'|'.join(KEYWORDS.split())})\b|\benum(?= +\w+\s*\{{))"
    r"|(?P<type>\b(?:bool|int|ratio|void)\b)"
    r"|(?P<chance>\b(?:flip|uniform)\b)"
    r"|(?P<number>\b(?:true|false)\b|\b[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<call>\w+(?= *\())"
    r"|(?P<name>\w+|[)\]])"
    r"|(?P<slashes>//)"
)
_DATA = re.compile(
    r"(?P<comment>(?m:^)[ \t]*#.*)"
    r"|(?P<number>(?<![\w.$-])[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?\b)"
    r"|(?P<keyword>->|::=|\|)"
)

Piece = tuple[str, str]  # its text, and its kind or ""


def highlighted_lines(text: str, is_program: bool) -> list[list[Piece]]:
    lines: list[list[Piece]] = [[]]
    for piece, kind in _pieces(text, _PROGRAM if is_program else _DATA):
        for index, part in enumerate(piece.split("\n")):
            if index:
                lines.append([])
            if part:
                lines[-1].append((part, kind))
    return lines[:-1] if text.endswith("\n") else lines


def _pieces(text: str, pattern: re.Pattern[str]) -> Iterator[Piece]:
    position, follows_operand = 0, False
    while match := pattern.search(text, position):
        gap, kind, end = text[position : match.start()], match.lastgroup or "", match.end()
        if kind == "slashes" and not (follows_operand and not gap.strip(" \t")):
            kind, end = "comment", text.find("\n", end) % (len(text) + 1)
        yield gap, ""
        yield text[match.start() : end], "" if kind in ("name", "slashes") else kind
        position, follows_operand = end, kind in ("name", "number")
    yield text[position:], ""
