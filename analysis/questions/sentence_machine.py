"""A grammar's derivations of one sentence: its automaton, with a position as the control state.

Rules that begin alike share their nodes, and a rule's weight is paid at its end. A configuration is
(point, what the rule has read so far, the number of words behind).
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ...checker.rationals import UNIT, ZERO, Rational
from ...compiler.automaton.machine import (
    Arrival,
    Configuration,
    Cost,
    Machine,
    Place,
    Point,
    Result,
    Traits,
)
from ...compiler.flow.cfg import Site
from ...compiler.formats.grammars.grammar import Grammar, Terminal

ENTRY, STEP, CALL, EXIT = range(4)
FREE = 0


class Branching(NamedTuple):
    """The ways on from one beginning of a right side."""

    by_word: dict[str, int]
    by_nonterminal: dict[str, int]


class SentenceMachine:
    """With `is_prefix`, the position after the last word takes any further word."""

    sites: Sequence[Site] = ()

    def __init__(self, grammar: Grammar, words: Sequence[str], is_prefix: bool) -> None:
        self.words, self.is_prefix = words, is_prefix
        self.branchings: list[Branching] = []
        self.roots: dict[str, int] = {}
        self.weights: dict[int, Rational] = {}
        self.vocabulary: set[str] = set()
        for left, right, weight in zip(grammar.left, grammar.right, grammar.weights, strict=True):
            if weight:
                self.add(left, right, weight)
        self.start = grammar.start

    def add(self, left: str, right: Sequence[str], weight: Rational) -> None:
        node = self.following(self.roots, left)
        for symbol in right:
            if isinstance(symbol, Terminal):
                for word in symbol.word.split():
                    self.vocabulary.add(word)
                    node = self.following(self.branchings[node].by_word, word)
            else:
                node = self.following(self.branchings[node].by_nonterminal, symbol)
        self.weights[node] = self.weights.get(node, ZERO) + weight

    def following(self, ways: dict[str, int], symbol: str) -> int:
        if symbol not in ways:
            ways[symbol] = len(self.branchings)
            self.branchings.append(Branching({}, {}))
        return ways[symbol]

    def machine(self) -> Machine:
        points = [
            Point(no_numbers, enter=lambda entry: ((STEP, *entry[1:]), FREE)),
            Point(no_numbers, draw=self.draw),
            Point(
                no_numbers,
                callee=lambda call: (ENTRY, *call[2:]),
                resume=lambda call, exit: ((STEP, call[1], exit[1]), FREE),
            ),
            Point(no_numbers),
        ]
        start = ENTRY, self.following(self.roots, self.start), 0
        return Machine(start, points, self, Traits("excessive"))

    def draw(self, step: Configuration) -> Iterator[tuple[Rational, Arrival]]:
        _, node, position = step
        by_word, by_nonterminal = self.branchings[node]
        if node in self.weights:
            yield self.weights[node], ((EXIT, position), FREE)
        if position < len(self.words):
            if (after := by_word.get(self.words[position])) is not None:
                yield UNIT, ((STEP, after, position + 1), FREE)
        elif self.is_prefix:
            yield from ((UNIT, ((STEP, after, position), FREE)) for after in by_word.values())
        for symbol, after in by_nonterminal.items():
            if symbol in self.roots:
                yield UNIT, ((CALL, after, self.roots[symbol], position), FREE)

    def place(self, configuration: Configuration) -> Place:
        return Place("", None)

    def result(self, exit: Configuration) -> Result:
        return Result("return", exit[1])

    def earnings(self, cost: Cost) -> Mapping[Site, Rational]:
        return {}


def no_numbers(configuration: Configuration) -> int:
    return 0
