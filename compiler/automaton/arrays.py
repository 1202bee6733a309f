"""The reachable part of a probabilistic pushdown automaton, in flat arrays.

An *entry* is a configuration in which an activation begins. A *node* is a configuration
within the activations of one entry. Nodes are numbered from 1, and node n is variable n of
the return system: its expected visits per activation.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...checker.fractions import Fractions
from ...checker.rationals import Rational
from ..flow.cfg import Site
from .machine import Configuration, Legend, Result, Traits

Indices: TypeAlias = NDArray[np.int32]

START = 0  # the entry in which every run begins


@dataclass(frozen=True)
class Automaton:
    """Edge i leads from `source[i]` to `target[i]` with `probability[i]`.

    The source is ONE for the first step of an activation. For an edge that leaves a call,
    `via[i]` is the callee's exit after which it is taken; for any other it is ONE.
    """

    source: Indices
    via: Indices
    target: Indices
    probability: Fractions
    cost: Indices  # into `earnings`
    earnings: Sequence[Mapping[Site, Rational]]

    entry_of: Indices  # per node; -1 for ONE
    calls: Indices
    callees: Indices  # the entry that each call begins
    exits: Indices

    entries: Sequence[Configuration]
    configurations: Sequence[Configuration]  # per node; nodes past its end are `unexplored`
    legend: Legend
    traits: Traits = Traits()
    frontier: Sequence[int] = ()  # nodes whose successors were not built
    named: Mapping[str, int] = field(default_factory=dict)  # nodes to report as `variables`
    unreached_entries: int = 0  # the last entries, which are there only for `named`

    @property
    def reached_entries(self) -> int:
        return len(self.entries) - self.unreached_entries

    @property
    def size(self) -> int:
        return len(self.entry_of)

    def exits_of(self, entry: int) -> list[int]:
        exits: list[int] = self.exits[self.entry_of[self.exits] == entry].tolist()
        return exits

    def result(self, exit: int) -> Result:
        if exit >= len(self.configurations):
            return Result("unexplored")
        return self.legend.result(self.configurations[exit])


def indices(values: Sequence[int]) -> Indices:
    return np.array(values, dtype=np.int32)


def rationals(values: Sequence[Rational]) -> Fractions:
    return Fractions.of(values)
