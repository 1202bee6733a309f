"""What the dialects share whose readers cut each line into the parts of a rule."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from ....checker.rationals import UNIT, Rational
from ....lang.source.diagnostics import Diagnostic, InputError, did_you_mean, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ..rule_weights import PlainWeights, weights_to
from .grammar import Grammar, SymbolTable, adds_up, default_start, no_rules, objection
from .leftovers import IS_ARROW, Wording

_LINE = re.compile(r"\S(?:.*\S)?")


class Row(NamedTuple):
    left: str
    words: Sequence[str]
    weight: str | None  # None stands for 1
    offset: int


def lines_of(source: Source) -> Iterator[tuple[str, int]]:
    """Those that are not blank, stripped, each with its offset."""
    return ((line[0], line.start()) for line in _LINE.finditer(source.text))


def line_error(source: Source, line: str, offset: int, message: str, help: str) -> InputError:
    return input_error("syntax-error", message, Span(source, offset, offset + len(line)), help)


def without_comments(source: Source, rows: list[Row]) -> list[Row]:
    """A line that begins with `#` and looks like a rule is one if another rule needs it."""
    unused: dict[str, list[Row]] = {}
    pending: list[Row] = []
    for row in rows:
        is_doubtful = source.text[row.offset] == "#"
        (unused.setdefault(row.left, []) if is_doubtful else pending).append(row)
    while unused and pending:
        for word in pending.pop().words:
            pending += unused.pop(word, ())
    comments = {row.offset for row in chain.from_iterable(unused.values())}
    return [row for row in rows if row.offset not in comments]


def grammar_of(
    source: Source, rows: Sequence[Row], log_base: str | None, rule_form: str
) -> Grammar:
    """The rows' words are its symbols."""
    if not rows:
        raise no_rules(source, rule_form)
    reader = weights_to(log_base)

    def weight(row: Row) -> Rational:
        if row.weight is None:
            return UNIT
        if (value := reader[row.weight]) is not None:
            return value
        end = source.text.find("\n", row.offset) + 1 or len(source.text)
        start = source.text.rfind(row.weight, row.offset, end)
        return reader.read(Span(source, start, start + len(row.weight)))

    left, right = [row.left for row in rows], [tuple(row.words) for row in rows]
    offsets = [row.offset for row in rows]
    return Grammar(source, left, right, list(map(weight, rows)), offsets, default_start(left))


def with_terminals(grammar: Grammar, has_arrows: bool) -> Grammar:
    """Takes each word without rules as a terminal, and objects where that is doubtful."""
    names, words = {name: name for name in grammar.left}, grammar.right
    terminals = dict.fromkeys(word for word in chain.from_iterable(words) if word not in names)
    marks = {word for word in terminals if word == "|" or word[0] == "#" or IS_ARROW(word)}
    objections = [*grammar.objections, *_punctuation(grammar, marks)]
    symbol = SymbolTable(names).__getitem__
    right = [tuple(map(symbol, each)) for each in words]
    grammar = grammar._replace(right=right, objections=objections)
    return Wording(grammar, names, terminals, lambda rule: list(words[rule]), has_arrows).checked()


def _punctuation(grammar: Grammar, marks: set[str]) -> Iterator[Diagnostic]:
    """A mark that is all of a right side can only be a word."""
    for rule, words in enumerate(grammar.right if marks else ()):
        if len(words) > 1 and not marks.isdisjoint(words[: -1 if words[-1] == "#" else None]):
            mark = next(word for word in words if word in marks)
            help = "write one rule a line, and comments on lines of their own"
            yield objection(f"`{abbreviate(mark)}` is read as a terminal", grammar.span(rule), help)
            return


def with_start(grammar: Grammar, name: Span) -> Grammar:
    if name.text not in grammar.left:
        message = f"the start symbol `{abbreviate(name.text)}` has no rules"
        known = [each[:100] for each in list(dict.fromkeys(grammar.left))[:5000]]
        raise input_error("unknown-start", message, name, did_you_mean(name.text[:100], known))
    return grammar._replace(start=name.text)


def ignoring(grammar: Grammar, columns: Mapping[str, Sequence[str]]) -> Grammar:
    """Objects if one of these columns, each with a text per rule, looks more like the weights."""
    reader = PlainWeights()
    for name, texts in columns.items():
        values = [value for text in texts if (value := reader.number(text)) is not None]
        hits_one = len(values) == len(grammar.left) and adds_up(grammar.left, values)
        if hits_one and not adds_up(grammar.left, grammar.weights):
            message = f"the weights do not add up to 1, but {name}, which is ignored, does"
            fault = objection(message, grammar.span(0), "keep only the column that you mean")
            return grammar._replace(objections=[fault, *grammar.objections])
    return grammar
