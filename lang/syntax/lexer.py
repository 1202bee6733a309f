"""Source text to tokens."""

import re
from collections.abc import Callable, Iterator
from functools import cache

from ..source.diagnostics import InputError, input_error
from ..source.text import Source, Span
from .parse_tables import END, parse_tables
from .tree import Node

# Wider than an identifier, because `\w` lacks the combining marks that many scripts need.
_WORD = r"(?:[A-Za-z_]|[^\x00-\x7f\s])(?:\w|[^\x00-\x7f\s])*"
_BLANK_REST_OF_LINE = re.compile(r"[ \t]*(?:\n|\Z)")
_NEXT_WORD = re.compile(rf"(?>\s+|#.*|//(?!=).*|/\*[\s\S]*?\*/)*+({_WORD})")
_MEANT = {
    "&": "&&",
    "'": '"',
    "“": '"',
    "”": '"',
    "−": "-",
    "–": "-",
    "×": "*",
    "÷": "//",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "¬": "!",
    "∧": "&&",
    "∨": "||",
    "；": ";",
}


def tokenize(source: Source, accepts: Callable[[str], bool]) -> Iterator[Node]:
    """The tokens of `source`, then END. `accepts` tells if the parser would take a kind next."""
    text, literals = source.text, reserved_tokens()
    position = previous_end = 0
    while position < len(text):
        match = token_pattern().match(text, position)
        if not match:
            raise _stray_character(Span(source, position, position + 1))
        start, position = match.span()
        kind, word = match.lastgroup, match.group()
        if kind == "SKIP":
            continue
        span = Span(source, start, position)
        if kind == "OPEN_COMMENT":
            raise input_error("unclosed-comment", "this comment is never closed", span, "add `*/`")
        if kind == "NAME" and not word.isidentifier():
            offset = start + _identifier_length(word)
            raise _stray_character(Span(source, offset, offset + 1))
        if word == "//" and not (_is_inside_line(span, previous_end) and accepts("//")):
            line_end = text.find("\n", position)
            position = len(text) if line_end < 0 else line_end
            continue
        previous_end = position
        if word in literals:
            yield Node(word, span)
        else:
            yield Node(_kind_of_name(span, accepts) if kind == "NAME" else str(kind), span)
    yield Node(END, Span(source, previous_end, previous_end))


@cache
def reserved_tokens() -> frozenset[str]:
    """The keywords and symbols that mean the same wherever they stand."""
    return frozenset(parse_tables().literals) - {"enum"}


def _kind_of_name(name: Span, accepts: Callable[[str], bool]) -> str:
    if name.text == "enum" and accepts("enum"):
        return "enum"
    following = _NEXT_WORD.match(name.source.text, name.end)
    is_type = following and following[1] not in reserved_tokens() and accepts("TYPE_NAME")
    return "TYPE_NAME" if is_type else "NAME"


@cache
def token_pattern() -> re.Pattern[str]:
    tables = parse_tables()
    symbols = sorted((s for s in tables.literals if not s.isidentifier()), key=len, reverse=True)
    groups = {
        "SKIP": r"\s+|" + tables.patterns["COMMENT"],
        "OPEN_COMMENT": r"/\*",
        "NAME": _WORD,
        "NUMBER": tables.patterns["NUMBER"],
        "STRING": tables.patterns["STRING"],
        "SYMBOL": "|".join(map(re.escape, symbols)),
    }
    return re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in groups.items()))


def _is_inside_line(slashes: Span, previous_end: int) -> bool:
    text = slashes.source.text
    follows_token = text.rfind("\n", previous_end, slashes.start) < 0
    return follows_token and not _BLANK_REST_OF_LINE.match(text, slashes.end)


def _identifier_length(word: str) -> int:
    if not word[0].isidentifier():
        return 0
    return next(at for at, character in enumerate(word) if not f"_{character}".isidentifier())


def _stray_character(span: Span) -> InputError:
    character = span.text
    if character == '"':
        return input_error("syntax-error", "this string is never closed", span, 'add a `"`')
    shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
    help = f"did you mean `{_MEANT[character]}`?" if character in _MEANT else None
    if character == "^":
        help = "for a power, write `pow(x, 2)`; for xor, write `!=`"
    if character == "." and re.fullmatch(
        r"\w\.\w", span.source.text[span.start - 1 : span.end + 1]
    ):
        help = "there are no fields or methods, and an enum's value is written without its type"
    return input_error("unexpected-character", f"unexpected character {shown}", span, help)
