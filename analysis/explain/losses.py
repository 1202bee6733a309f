"""Where a model that may run forever loses its probability, and how a run gets there."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import networkx
import numpy as np
from numpy.typing import NDArray

from ...checker.claims import Proved, missing_mass
from ...checker.rationals import ZERO
from ...checker.system import ONE
from ...compiler.automaton.arrays import START, Automaton
from ...compiler.automaton.naming import Naming
from .explanation import Paragraph

MOST_NAMES, LONGEST_PATH = 4, 8


def loss(proved: Proved, naming: Naming) -> Paragraph:
    """The nearest entries that are proved to lose probability, and call no others that are."""
    automaton, positive = naming.automaton, np.array(proved.model.system.positive)
    calls = call_graph(automaton, positive)
    distance = networkx.single_source_shortest_path_length(calls, START)
    missing = {e: missing_mass(proved, naming.exits[e], "non-ast") for e in distance}
    losers = calls.subgraph([START, *(entry for entry in distance if missing[entry].lower > 0)])
    sinks = networkx.attracting_components(losers)
    nearest = min((entry for sink in sinks for entry in sink), key=lambda e: (distance[e], e))
    group = sorted(
        {nearest, *networkx.descendants(losers, nearest)}, key=lambda e: (distance[e], e)
    )
    # What they call may lose too little for its bounds to show it.
    suspects = [e for e in networkx.descendants(calls, nearest) - {*group} if missing[e].upper > 0]

    if trap := trapped_node(automaton, positive, [*group, *suspects]):
        nearest = int(automaton.entry_of[trap])
        where = naming.where(naming.node_span(trap))
        culprit = (
            f"the loop through {where}, which {naming.call(nearest)} can enter and never leave"
        )
    elif short := list(short_of_weight(naming, [*group, *suspects])):
        nearest = short[0][0]
        names = list(dict.fromkeys(name for _, name in short))
        culprit = f"{listed(names)}, whose weights add up to less than 1"
    elif losers.out_degree(nearest):
        names = list(dict.fromkeys(naming.entry_place(entry).procedure for entry in group))
        where = naming.where(naming.entry_place(nearest).span)
        is_alone = networkx.is_directed_acyclic_graph(calls.subgraph(suspects))
        culprit = f"the recursion of {listed(names)} ({where}), " + (
            "whose stack can grow forever" if is_alone else "or in one that it calls"
        )
    else:
        culprit = naming.call(nearest)
    if nearest == START:
        return Paragraph(f"Probability is lost in {culprit}.")
    way = call_path(calls, naming, nearest)
    return Paragraph(f"Probability is lost in {culprit}. A shortest way there:", way)


def call_graph(automaton: Automaton, positive: NDArray[np.bool_]) -> networkx.DiGraph:
    """The calls that can happen, between entries. Each edge has the `node` of one of them."""
    calls = networkx.DiGraph()
    calls.add_node(START)
    for call, callee in zip(automaton.calls.tolist(), automaton.callees.tolist(), strict=True):
        caller = int(automaton.entry_of[call])
        if positive[call] and not calls.has_edge(caller, callee):
            calls.add_edge(caller, callee, node=call)
    return calls


def call_path(calls: networkx.DiGraph, naming: Naming, entry: int) -> tuple[str, ...]:
    steps: list[str] = []
    for caller, callee in pairwise(networkx.shortest_path(calls, START, entry)):
        where = naming.where(naming.node_span(calls[caller][callee]["node"]))
        subject = "which" if steps else naming.call(START)
        verb = "calls" if naming.automaton.traits.has_procedures else "uses"
        steps.append(f"{subject} {verb} {naming.call(callee)} on {where}")
    if len(steps) > LONGEST_PATH:
        steps[3:-3] = [f"... {len(steps) - 6:,} more calls ..."]
    return tuple(steps)


def trapped_node(
    automaton: Automaton, positive: NDArray[np.bool_], entries: Sequence[int]
) -> int | None:
    """A node on a cycle of steps, within one of the entries, that has no way out."""
    inside = np.isin(automaton.entry_of[automaton.target], entries) & (automaton.source != ONE)
    # A truncation gives every call a way out, also where the callee never takes it.
    inside &= positive[automaton.source] & positive[automaton.via]
    steps = networkx.DiGraph(np.stack([automaton.source, automaton.target], 1)[inside].tolist())
    cycles = (min(sink) for sink in networkx.attracting_components(steps))
    return min((node for node in cycles if steps.out_degree(node)), default=None)


def short_of_weight(naming: Naming, entries: Sequence[int]) -> Iterator[tuple[int, str]]:
    """The entry and the name of each choice whose weights miss 1, the worst first."""
    automaton = naming.automaton
    if automaton.traits.weights == "stochastic":
        return
    choices = automaton.via == ONE
    entry_of_edge = automaton.entry_of[automaton.target]
    sums = {(entry, ONE): ZERO for entry in entries}
    is_step = np.isin(automaton.entry_of, entries)
    is_step[automaton.calls] = is_step[automaton.exits] = False
    sums |= {
        (int(automaton.entry_of[node]), node): ZERO for node in np.flatnonzero(is_step).tolist()
    }
    for edge in np.flatnonzero(choices & np.isin(entry_of_edge, entries)).tolist():
        sums[int(entry_of_edge[edge]), int(automaton.source[edge])] += automaton.probability[edge]
    for entry, node in sorted(sums, key=sums.__getitem__):
        if sums[entry, node] < 1:
            chooser = automaton.entries[entry] if node == ONE else automaton.configurations[node]
            yield entry, automaton.legend.place(chooser).procedure


def listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
