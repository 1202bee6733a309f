"""The first two moments of a reward as more variables, linear once the return system is known.

Each node has the weight of the ways to it times what they earned, and times the square of that.
An edge adds three amounts: that before it, the callee's, and its own. The terms below multiply out
their sum and its square.
"""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ...checker.system import ONE
from ..automaton.arrays import START, Automaton, Indices, rationals
from .builder import SystemBuilder
from .rewards import amount_of

TWO = mpq(2)


class Moments(NamedTuple):
    """Variables per node. Those of ONE have no terms."""

    first: Indices
    second: Indices


def add_moments(system: SystemBuilder, automaton: Automaton, reward: str) -> Moments:
    first, second = system.variables(automaton.size), system.variables(automaton.size)
    source, via, target, chance = (
        automaton.source,
        automaton.via,
        automaton.target,
        automaton.probability,
    )
    inner, resumed = source != ONE, via != ONE
    for moment in first, second:
        system.add(moment[target[inner]], chance[inner], moment[source[inner]], via[inner])
        system.add(moment[target[resumed]], chance[resumed], source[resumed], moment[via[resumed]])
    crossed = first[source[resumed]], first[via[resumed]]
    system.add(second[target[resumed]], chance[resumed] * TWO, *crossed)
    add_own_amounts(system, automaton, reward, first, first[target], second[target])
    return Moments(first, second)


def add_total_square(
    system: SystemBuilder, automaton: Automaton, reward: str, first: Indices
) -> int:
    """The expected square of all that a run earns, whether or not it ends.

    It is the sum of what each edge and each call add to the square of the earnings so far.
    """
    totals, squares = (system.variables(len(automaton.entries)) for _ in range(2))
    entries = automaton.entry_of[automaton.target]
    add_own_amounts(system, automaton, reward, first, totals[entries], squares[entries])
    calls, callees = automaton.calls, automaton.callees
    for total in totals, squares:
        system.add(total[automaton.entry_of[calls]], left=calls, right=total[callees])
    system.add(squares[automaton.entry_of[calls]], TWO, first[calls], totals[callees])
    return int(squares[START])


def add_own_amounts(
    system: SystemBuilder,
    automaton: Automaton,
    reward: str,
    first: Indices,
    sums: Indices,
    squares: Indices,
) -> None:
    """An edge that earns r after b adds r to `sums`, and r² + 2rb to `squares`."""
    by_cost = [amount_of(earned, reward) for earned in automaton.earnings]
    edges = np.flatnonzero(np.array([amount > 0 for amount in by_cost], bool)[automaton.cost])
    amounts = rationals(by_cost)[automaton.cost[edges]]
    source, via = automaton.source[edges], automaton.via[edges]
    weighted = automaton.probability[edges] * amounts
    system.add(sums[edges], weighted, source, via)
    system.add(squares[edges], weighted * amounts, source, via)
    system.add(squares[edges], weighted * TWO, first[source], via)
    system.add(squares[edges], weighted * TWO, source, first[via])
