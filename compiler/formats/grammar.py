"""A weighted context-free grammar, as the readers of both spellings give it."""

from collections.abc import Sequence
from typing import NamedTuple

from ...checker.numbers import Rational
from ...lang.diagnostics import Diagnostic
from ...lang.source import Source, Span

TERMINAL = ""  # only the number of terminals matters, so they all have this name


class Grammar(NamedTuple):
    """Rule i is left[i] -> right[i], with a non-negative weight. There is at least one rule."""

    source: Source
    left: Sequence[str]
    right: Sequence[tuple[str, ...]]
    weights: Sequence[Rational]
    offsets: Sequence[int]  # of a character of each rule in the source
    start: str
    warnings: Sequence[Diagnostic] = ()

    def span(self, rule: int) -> Span:
        """From the rule's offset to the end of its line."""
        start = self.offsets[rule]
        end = self.source.text.find("\n", start, start + 200)
        return Span(self.source, start, min(start + 200, len(self.source.text)) if end < 0 else end)
