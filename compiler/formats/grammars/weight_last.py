"""Reads grammars with the weight last: `A -> B c 0.5`, `A -> B c : 0.5 | d : 0.5`, `A B c 0.5`.

Whether there are arrows, and what stands before the weight, is the same in all rules of a file.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....lang.source.diagnostics import Diagnostic, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from .dialects import HEAD, WEIGHT
from .grammar import TOLERANCE, Grammar, adds_up, objection, weight_sums
from .leftovers import IS_NUMBER
from .rows import (
    Row,
    grammar_of,
    line_error,
    lines_of,
    with_start,
    with_terminals,
    without_comments,
)

_FORM = "a rule looks like `A -> B c 0.5`, perhaps with `/`, `:`, `;` or `#` before every weight"
_START = re.compile(r"(?:%\s*start\s+)?(\S+)(?:\s+;\s+1(?:\.0*)?)?")
_HEAD = re.compile(HEAD)
_ENDS_IN_WEIGHT = re.compile(rf"[\s/:;#]{WEIGHT}$").search
_COMMENT = re.compile(rf"(?<!\S)({WEIGHT})\s+#.*")
# What may stand before a weight. `a 1/3` has a fraction, so a slash needs a space before it.
_SEPARATORS = {":": r":\s*+", "/": r"(?<!\S)/\s*+", "#": r"(?<!\S)#\s*+", ";": r";\s*+"}
_WEIGHT_AFTER = {
    mark: re.compile(rf"{pattern}({WEIGHT})(?:$|\s++\|(?!\S))")
    for mark, pattern in {**_SEPARATORS, "": r"(?<!\S)"}.items()
}
_INNER_WEIGHT = re.compile(r"(?<![^\s:])[01]?\.[0-9]++(?= ?[|,;%/](?![0-9]))").search
_IS_LABEL = re.compile(r"\W+|.*=|(?i:prob|probability|weight)").fullmatch
_LIKE_NLTK = re.compile(rf"\[\s*{WEIGHT}\s*\]").search


class _Line(NamedTuple):
    left: str
    body: str  # ends in a weight
    offset: int
    has_arrow: bool


def read_weight_last(source: Source, log_base: str | None) -> Grammar:
    start, lines = _cut(source)
    # What may be a comment has no say in the form of the file.
    plain = [line for line in lines if line.left[0] != "#" or (line.left == "#" and line.has_arrow)]
    has_arrows = any(line.has_arrow for line in plain)
    for line in plain:
        if line.has_arrow != has_arrows:
            message = "expected `->` after the left side, as in the other rules"
            raise line_error(source, line.left, line.offset, message, _FORM)
    mark = next((m for m in _SEPARATORS if all(_rows(line, m) for line in plain)), "")
    rows = []
    for line in lines:
        found = _rows(line, mark) if line.has_arrow == has_arrows else []
        if not found and line.left[0] != "#":
            message = "this weight is not set off like those of the other rules"
            raise line_error(source, line.left, line.offset, message, _FORM)
        rows += found
    rows = without_comments(source, rows)
    grammar = grammar_of(source, rows, log_base, _FORM)
    objections = [*_other_dialects(grammar, has_arrows), *(() if mark else _bare_weights(grammar))]
    objections += _inner_weights(grammar)
    grammar = with_terminals(grammar._replace(objections=objections), has_arrows)
    return with_start(grammar, start) if start else grammar


def _cut(source: Source) -> tuple[Span | None, list[_Line]]:
    start, lines, may_name_start = None, [], True
    for text, offset in lines_of(source):
        is_comment, head = text[0] == "#", _HEAD.match(text)
        named = may_name_start and _START.fullmatch(source.text, offset, offset + len(text))
        if named and not (is_comment or head):
            start, may_name_start = Span(source, *named.span(1)), False
            continue
        may_name_start &= is_comment
        left = head[1] if head else text.split(maxsplit=1)[0]
        body = f" {text[head.end() if head else len(left) :]}"
        if "#" in body and not _ENDS_IN_WEIGHT(body):
            body = _COMMENT.sub(r"\1", body)
        if _ENDS_IN_WEIGHT(body):
            lines.append(_Line(left, body, offset, bool(head)))
        elif not is_comment:
            span = Span(source, offset, offset + len(text))
            raise input_error("missing-weight", "this rule does not end in a weight", span, _FORM)
    return start, lines


def _rows(line: _Line, mark: str) -> list[Row]:
    """The line's alternatives, or none unless this mark stands before its last weight."""
    *parts, rest = _WEIGHT_AFTER[mark].split(line.body)
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return [] if rest else [Row(line.left, words.split(), w, line.offset) for words, w in pairs]


def _other_dialects(grammar: Grammar, has_arrows: bool) -> Iterator[Diagnostic]:
    bodies = list(map(" ".join, grammar.right))
    if all(body[:1] + body[-1:] == "[]" for body in bodies):
        yield objection("the brackets are read as terminals", grammar.span(0), _FORM)
    if all(map(_LIKE_NLTK, bodies)):
        yield objection("a number in brackets is read as a terminal", grammar.span(0), _FORM)
    if has_arrows:
        return
    help = "put `->` between the left and the right side of each rule"
    if "#" in grammar.left:
        span = grammar.span(grammar.left.index("#"))
        yield objection("this line is read as a rule for `#`, not as a comment", span, help)
    names = set(grammar.left)
    if all(map(IS_NUMBER, names)) and all(map(names.isdisjoint, grammar.right)):
        yield objection("every left side is a number", grammar.span(0), help)


def _bare_weights(grammar: Grammar) -> Iterator[Diagnostic]:
    """With no mark before the weights, a mark may be a terminal, and a terminal a weight."""
    marks = _SEPARATORS.keys() - set(grammar.left)
    marked = [i for i, words in enumerate(grammar.right) if words[1:] and words[-1] in marks]
    if 10 * len(marked) >= len(grammar.left):
        message = f"`{grammar.right[marked[0]][-1]}` is read as a terminal"
        yield objection(message, grammar.span(marked[0]), "put it before every weight, or none")
    last, *others = {words[-1] if words else "_" for words in grammar.right}
    if not others and grammar.left[1:] and last not in grammar.left and _IS_LABEL(last):
        yield objection("the sign before each weight is read as a terminal", grammar.span(0), _FORM)
    if before_bars := _before_bars(grammar.offsets):
        sums = weight_sums(grammar.left, grammar.weights)
        for rule in before_bars:
            if not grammar.weights[rule] or sums[grammar.left[rule]] > 1 + TOLERANCE:
                message = "the number before `|` is read as a weight, but may be a terminal"
                yield objection(message, grammar.span(rule), "put `:` before every weight")
                return


def _inner_weights(grammar: Grammar) -> Iterator[Diagnostic]:
    """As in `S -> a 0.6, b 0.4`, where the sums show that a weight went astray."""
    if not adds_up(grammar.left, grammar.weights):
        for rule, words in enumerate(grammar.right):
            if number := _INNER_WEIGHT(" ".join(words)):
                message = f"`{abbreviate(number[0])}` is read as a symbol, not as a weight"
                help = "separate alternatives with ` | `, and begin a comment with `#`"
                yield objection(message, grammar.span(rule), help)
                return


def _before_bars(offsets: Sequence[int]) -> list[int]:
    return [rule for rule in range(len(offsets) - 1) if offsets[rule] == offsets[rule + 1]]
