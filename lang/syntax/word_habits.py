"""Advice on words and assignments that are written as in other languages."""

import re
from collections.abc import Sequence

from ..source.diagnostics import InputError, did_you_mean, input_error
from ..source.text import Span
from .parse_tables import parse_tables
from .tree import Node

FOREIGN_WORDS = {
    "boolean": "write `bool`",
    "double": "write `ratio`, the type of exact fractions",
    "float": "write `ratio`, the type of exact fractions",
    "long": "write `int[lo..hi]` with the range you need",
    "var": "a declaration starts with its type: `int`, `bool` or `ratio`",
    "let": "a declaration starts with its type: `int`, `bool` or `ratio`",
    "def": "a procedure starts with its result type, as in `void f() { }`",
    "function": "a procedure starts with its result type, as in `void f() { }`",
    "elif": "write `else if`",
    "not": "write `!`",
    "and": "write `&&`",
    "or": "write `||`",
}
_COMPOUND = re.compile(r"[ \t]*((\|\|?|&&?|//?|%|\^)=)")
_OPERATORS = {"|": "||", "&": "&&", "^": "!="}


def keyword_advice(word: str) -> str | None:
    """For a word that stands where only a keyword or a type can."""
    return FOREIGN_WORDS.get(word) or did_you_mean(
        word, filter(str.isalpha, parse_tables().literals)
    )


def mistaken_type(read: Sequence[Node]) -> InputError | None:
    """The cause of a syntax error, if the statement starts as `retrun x` or `def f` do."""
    enums = {name.text for word, name in zip(read, read[1:], strict=False) if word.kind == "enum"}
    for token in reversed(read):
        if token.kind in (";", "{", "}"):
            break
        is_doubtful = token.kind == "TYPE_NAME" and token.text.islower() and token.text not in enums
        if is_doubtful and (help := keyword_advice(token.text)):
            message = f"`{token.text}` is neither a keyword nor a type"
            return input_error("syntax-error", message, token.span, help)
    return None


def foreign_assignment(place_end: Span) -> InputError | None:
    """The error for `|=` or the like, if that follows the last token of a place."""
    match = _COMPOUND.match(place_end.source.text, place_end.end)
    if not match:
        return None
    name = place_end.text if place_end.text.isidentifier() else "a[i]"
    operator = _OPERATORS.get(match[2], match[2])
    help = f"write `{name} = {name} {operator} ...`; only `+=`, `-=` and `*=` have a short form"
    span = Span(place_end.source, *match.span(1))
    return input_error("syntax-error", f"there is no operator `{match[1]}`", span, help)
