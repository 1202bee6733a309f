"""A walk builds the reachable nodes of a machine, those with small numbers first.

The order is fixed, so the first n expansions are the same truncated automaton in every run and
by either walk. A certificate therefore needs only n, and going back to a smaller truncation
costs nothing.
"""

from typing import NamedTuple, Protocol

from .arrays import Automaton, Indices

EDGES_PER_STATE = 5  # an automaton with more edges than this per node counts as more states


class Mark(NamedTuple):
    """The lengths of a walk's lists at one moment."""

    expanded: int
    nodes: int
    edges: int
    entries: int
    calls: int
    exits: int

    @property
    def states(self) -> int:
        return max(self.nodes, self.edges // EDGES_PER_STATE)


class Unfit(Exception):
    """The native walk cannot go on, for this reason. What it has built remains true."""


class Walk(Protocol):
    edges_per_tick: int  # between two looks at the budget

    @property
    def is_complete(self) -> bool: ...

    @property
    def is_ready(self) -> bool:
        """Whether a node is left to expand without raising the cap on its numbers."""

    def mark(self) -> Mark: ...

    def raise_cap(self) -> None: ...

    def expand(self, edges: int, expansions: int) -> None:
        """Until there are so many of either, or no node is ready."""

    def expanded_nodes(self, mark: Mark) -> Indices: ...

    def automaton(self, mark: Mark) -> Automaton:
        """As it was at the mark, but for its frontier."""
