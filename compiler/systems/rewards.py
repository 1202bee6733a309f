"""Expected rewards and visits as more variables, linear once the return system x is known."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...checker.fractions import Fractions
from ...checker.rationals import ZERO, Rational
from ...checker.system import ONE
from ..automaton.arrays import START, Automaton, Indices
from ..flow.cfg import Site
from .builder import SystemBuilder


class Visits(NamedTuple):
    """Variables for the expected activations of each entry, and the earnings at each site."""

    activations: Indices
    sites: Mapping[Site, int]


def add_total(system: SystemBuilder, automaton: Automaton, reward: str) -> int:
    """T[e]: what an activation of e earns, with its callees, whether or not it ends."""
    totals = system.variables(len(automaton.entries))
    edges, coefficients = earning_edges(automaton, reward)
    rows = totals[automaton.entry_of[automaton.target[edges]]]
    system.add(rows, coefficients, automaton.source[edges], automaton.via[edges])
    callers = totals[automaton.entry_of[automaton.calls]]
    system.add(callers, left=automaton.calls, right=totals[automaton.callees])
    return int(totals[START])


def add_usage(system: SystemBuilder, automaton: Automaton) -> Indices:
    """A variable h per edge, such that all runs take it h * probability * x[via] times."""
    activations, visits = system.variables(len(automaton.entries)), system.variables(automaton.size)
    nodes = np.arange(1, automaton.size)
    system.add(activations[START])
    system.add(activations[automaton.callees], left=visits[automaton.calls])
    system.add(visits[nodes], left=activations[automaton.entry_of[nodes]], right=nodes)
    first_step = activations[automaton.entry_of[automaton.target]]
    return np.where(automaton.source == ONE, first_step, visits[automaton.source])


def add_terminating_usage(system: SystemBuilder, automaton: Automaton, ends: list[int]) -> Indices:
    """Like add_usage, but counts only the runs that take one of the exits `ends`.

    g[n] is the derivative of their probability by x[n]: the weight of all ways to surround
    a visit of n with the rest of such a run. One g serves every reward.
    """
    source, via, probability = automaton.source, automaton.via, automaton.probability
    g, usage = system.variables(automaton.size), system.variables(len(source))
    system.add(g[ends])
    system.add(usage, left=g[automaton.target], right=source)
    inner, resumed = source != ONE, via != ONE
    system.add(g[source[inner]], probability[inner], g[automaton.target[inner]], via[inner])
    system.add(g[via[resumed]], probability[resumed], usage[resumed])
    return usage


def add_earnings(system: SystemBuilder, automaton: Automaton, usage: Indices, reward: str) -> int:
    total = int(system.variables(1)[0])
    edges, coefficients = earning_edges(automaton, reward)
    system.add(total, coefficients, usage[edges], automaton.via[edges])
    return total


def add_visits(system: SystemBuilder, automaton: Automaton, usage: Indices) -> Visits:
    probability, via = automaton.probability, automaton.via
    activations, first = system.variables(len(automaton.entries)), automaton.source == ONE
    entered = automaton.entry_of[automaton.target[first]]
    system.add(activations[entered], probability[first], usage[first])
    sites: dict[Site, int] = {}
    for earned, edges in edges_by_cost(automaton):
        for site, amount in earned.items():
            if site not in sites:
                sites[site] = int(system.variables(1)[0])
            system.add(sites[site], probability[edges] * amount, usage[edges], via[edges])
    return Visits(activations, sites)


def earning_edges(automaton: Automaton, reward: str) -> tuple[NDArray[np.intp], Fractions]:
    """The edges that earn the reward, each with its probability times what it earns."""
    amounts = Fractions(
        [amount_of(earned, reward) for earned in automaton.earnings], automaton.cost
    )
    edges = np.flatnonzero(amounts.signs() > 0)
    return edges, automaton.probability[edges] * amounts[edges]


def amount_of(earned: Mapping[Site, Rational], reward: str) -> Rational:
    return sum((amount for site, amount in earned.items() if site.reward == reward), ZERO)


def edges_by_cost(
    automaton: Automaton,
) -> Iterator[tuple[Mapping[Site, Rational], NDArray[np.intp]]]:
    counts = np.bincount(automaton.cost, minlength=len(automaton.earnings))
    groups = np.split(np.argsort(automaton.cost, kind="stable"), np.cumsum(counts))
    return zip(automaton.earnings, groups[:-1], strict=True)
