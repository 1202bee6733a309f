"""Advice on words and assignments that are written as in other languages."""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile

from ..source.diagnostics import InputError, did_you_mean, input_error
from ..source.text import Span
from .parse_tables import parse_tables
from .tree import Node

FOREIGN_WORDS = {
    "boolean": "write `bool`",
    "double": "write `ratio`, the type of exact fractions",
    "float": "write `ratio`, the type of exact fractions",
    "long": "write `int[lo..hi]` with the range you need",
    "short": "write `int[lo..hi]` with the range you need",
    "final": "write `const` and a type, outside all blocks",
    "auto": "a declaration starts with its type: `int`, `bool` or `ratio`",
    "var": "a declaration starts with its type: `int`, `bool` or `ratio`",
    "let": "a declaration starts with its type: `int`, `bool` or `ratio`",
    "def": "a procedure starts with its result type, as in `void f() { }`",
    "function": "a procedure starts with its result type, as in `void f() { }`",
    "elif": "write `else if`",
    "not": "write `!`",
    "and": "write `&&`",
    "or": "write `||`",
}
_COMPOUND = re.compile(r"[ \t]*((\|\|?|&&?|//|\^)=)")
_OPERATORS = {"|": "||", "&": "&&", "^": "!="}


def mistaken_keyword(name: Node) -> InputError | None:
    """The error for a word that was read as a type, if it is like `float` or `retrun`."""
    if name.text == "enum":
        return input_error("syntax-error", "an enum belongs outside all blocks", name.span)
    keywords = filter(str.isalpha, parse_tables().literals)
    help = FOREIGN_WORDS.get(name.text) or did_you_mean(name.text, keywords)
    if not (help and name.text.islower()):
        return None
    message = f"`{name.text}` is neither a keyword nor a type"
    return input_error("syntax-error", message, name.span, help)


def mistaken_type(read: Sequence[Node]) -> InputError | None:
    """The cause of a syntax error, if such a word stands earlier in the statement."""
    enums = {name.text for word, name in pairwise(read) if word.kind == "enum"}
    for token in takewhile(lambda token: token.kind not in (";", "{", "}"), reversed(read)):
        if token.kind == "TYPE_NAME" and token.text not in enums:
            return mistaken_keyword(token)
    return None


def foreign_assignment(place_end: Span) -> InputError | None:
    """The error for `|=` or the like, if that follows the last token of a place."""
    match = _COMPOUND.match(place_end.source.text, place_end.end)
    if not match:
        return None
    name = place_end.text if place_end.text.isidentifier() else "a[i]"
    operator = _OPERATORS.get(match[2], match[2])
    help = f"write `{name} = {name} {operator} ...`"
    span = Span(place_end.source, *match.span(1))
    return input_error("syntax-error", f"there is no operator `{match[1]}`", span, help)
