"""What the readers of NLTK's and of weight-first grammars share: the rules so far, and the pace.

A text is read block by block. One pattern takes in a block of everyday rules at once, which is
several times faster than the line-by-line reading that every other block gets.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ....checker.rationals import Rational
from ....lang.source.diagnostics import Diagnostic
from ....lang.source.text import Source
from ..rule_weights import weights_to
from .grammar import Grammar, no_rules

BLOCK_LENGTH = 4096


class RuleReader(ABC):
    def __init__(self, source: Source, nonterminals: Iterable[str], log_base: str | None) -> None:
        self.source, self.text = source, source.text
        self.nonterminals = {name: name for name in nonterminals}  # so that each is stored once
        self.weight_reader = weights_to(log_base)
        self.has_logarithms = log_base is not None
        self.left: list[str] = []
        self.right: list[tuple[str, ...]] = []
        self.weights: list[Rational] = []
        self.offsets = array("q")

    @abstractmethod
    def read_plain_block(self, start: int, end: int) -> bool:
        """Reads these lines if all are of the everyday kind, and otherwise none of them."""

    @abstractmethod
    def read_line(self, start: int) -> int:
        """Reads a line with its continuations, and gives the offset of the next."""

    def read_rules(self, rule_form: str) -> None:
        offset = 0
        while offset < len(self.text):
            end = self.next_line(offset + BLOCK_LENGTH)
            if not self.has_logarithms and self.read_plain_block(offset, end):
                offset = end
            while offset < end:
                offset = self.read_line(offset)
        if not self.left:
            raise no_rules(self.source, rule_form)

    def next_line(self, offset: int) -> int:
        return self.text.find("\n", offset) + 1 or len(self.text)

    def add(self, left: str, right: Iterable[str], weight: Rational, offset: int) -> None:
        self.left.append(self.nonterminals[left])
        self.right.append(tuple(right))
        self.weights.append(weight)
        self.offsets.append(offset)

    def add_plain(
        self,
        left: Iterable[str],
        right: Iterable[tuple[str, ...]],
        weights: Sequence[str],
        texts: Sequence[str],
        start: int,
    ) -> None:
        """Adds the rules whose `texts` follow each other from `start` on."""
        self.left += map(self.nonterminals.__getitem__, left)
        self.right += right
        self.weights += self.weight_reader.read_plain(weights)
        self.offsets.extend(accumulate(map(len, texts[:-1]), initial=start))

    def grammar(self, start: str, warnings: Sequence[Diagnostic]) -> Grammar:
        columns = self.left, self.right, self.weights, self.offsets
        return Grammar(self.source, *columns, start, warnings)
