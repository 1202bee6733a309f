"""Endless runs that earn a finite amount. They *stall*: at last they stay among barren nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...checker.fractions import Fractions
from ...checker.model import Model
from ...checker.system import ONE
from ..automaton.arrays import START, Automaton, Indices
from .endless_rewards import EndlessRewards
from .model import return_system
from .series import SeriesBuilder


class Barrens(NamedTuple):
    """`edges` are those by which an activation comes to a barren node for the first time."""

    is_barren: NDArray[np.bool_]
    edges: NDArray[np.intp]


def barrens_of(automaton: Automaton, model: Model, reward: str) -> Barrens:
    can_earn = EndlessRewards(automaton, model.system).can_earn(reward)
    is_barren = np.ones(automaton.size, bool)
    is_barren[[ONE, *(node for node in can_earn if node > 0)]] = False
    return Barrens(
        is_barren, np.flatnonzero(is_barren[automaton.target] & ~is_barren[automaton.source])
    )


def returns_from(automaton: Automaton, model: Model, barrens: Barrens) -> tuple[Model, Indices]:
    """For each of the edges, a variable: the probability of going on from its target to an exit."""
    system = return_system(automaton)
    returns, inner = system.variables(automaton.size), barrens.is_barren[automaton.source]
    system.add(returns[automaton.exits])
    system.add(
        returns[automaton.source[inner]],
        automaton.probability[inner],
        returns[automaton.target[inner]],
        automaton.via[inner],
    )
    wanted = returns[automaton.target[barrens.edges]]
    named = {str(variable): variable for variable in wanted.tolist()}
    return Model(system.build(), model.weights, model.exit_of, variables=named), wanted


def add_stalls(series: SeriesBuilder, barrens: Barrens, stays: Fractions) -> int:
    """Its coefficient of z^k is the probability of stalling with k units.

    `stays` has, for each of the edges, the probability of never returning from its target.
    """
    automaton = series.automaton
    stalls = series.variables(len(automaton.entries))
    edges = barrens.edges
    rows = series.shifted(stalls[automaton.entry_of[automaton.target[edges]]], series.units[edges])
    weights = automaton.probability[edges] * stays
    series.add(rows, weights, automaton.source[edges], automaton.via[edges])
    fertile = ~barrens.is_barren[automaton.calls]
    calls, callees = automaton.calls[fertile], automaton.callees[fertile]
    series.add(stalls[automaton.entry_of[calls]], left=calls, right=stalls[callees])
    return int(stalls[START])
