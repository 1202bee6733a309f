"""A weighted context-free grammar, as the readers of all dialects give it."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ....checker.rationals import ZERO, Rational
from ....lang.source.diagnostics import Diagnostic, InputError, input_error
from ....lang.source.text import Source, Span

TERMINAL = ""  # mostly only the number of terminals matters, so they all have this name
TOLERANCE = mpq(1, 100)  # what rounding may do to a sum of weights; it only guides the reading


class Terminal(str):
    """Equal to TERMINAL, and yet it knows its word."""

    __slots__ = ("word",)
    word: str

    def __new__(cls, word: str) -> "Terminal":
        terminal = super().__new__(cls, TERMINAL)
        terminal.word = word
        return terminal


class SymbolTable(dict[str, str]):
    """Begins with the nonterminals, and takes any other word as a terminal. Each is stored once."""

    def __missing__(self, word: str) -> str:
        terminal = self[word] = Terminal(word)
        return terminal


class Grammar(NamedTuple):
    """Rule i is left[i] -> right[i], with a non-negative weight. There is at least one rule."""

    source: Source
    left: Sequence[str]
    right: Sequence[tuple[str, ...]]
    weights: Sequence[Rational]
    offsets: Sequence[int]  # of a character of each rule in the source
    start: str
    warnings: Sequence[Diagnostic] = ()
    objections: Sequence[Diagnostic] = ()  # reasons to think that the file means something else

    def span(self, rule: int) -> Span:
        """From the rule's offset to the end of its line."""
        start = self.offsets[rule]
        end = self.source.text.find("\n", start, start + 200)
        return Span(self.source, start, min(start + 200, len(self.source.text)) if end < 0 else end)


def objection(message: str, span: Span, help: str) -> Diagnostic:
    return Diagnostic("warning", "ambiguous-grammar", message, span, help)


def no_rules(source: Source, rule_form: str) -> InputError:
    return input_error("empty-file", "this grammar has no rules", Span(source, 0, 0), rule_form)


def default_start(left: Collection[str]) -> str:
    return "ROOT" if "ROOT" in left else next(iter(left))


def weight_sums(left: Iterable[str], weights: Iterable[Rational]) -> dict[str, Rational]:
    sums: dict[str, Rational] = {}
    for symbol, weight in zip(left, weights, strict=True):
        sums[symbol] = sums.get(symbol, ZERO) + weight
    return sums


def adds_up(left: Iterable[str], weights: Iterable[Rational]) -> bool:
    """Whether these could be rounded probabilities."""
    return all(abs(total - 1) <= TOLERANCE for total in weight_sums(left, weights).values())
