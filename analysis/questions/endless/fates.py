"""Which activations exit almost surely, and which can go on forever. Only a proof counts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ....checker.claims import ALMOST_SURE
from ....checker.rationals import INF, Interval
from ....checker.system import ONE
from ..inquiry import Inquiry
from .graph import Graph, closure, components
from .lemma import Lemma


class Fates(NamedTuple):
    """Of the nodes of a plain graph. An activation exits almost surely from any other node."""

    open: Collection[int]  # from here, the activation may go on forever
    trapped: Collection[int]  # from here, it cannot exit
    descending: Collection[int]  # calls that may never return
    doubtful: Collection[int]  # those of them for which that is not proved


def fates_of(inquiry: Inquiry, plain: Graph) -> Fates:
    if inquiry.claims.verdict in ALMOST_SURE:
        return Fates((), (), (), ())
    # Entry e is the vertex ~e. A pair leads from a vertex to one that comes before it.
    steps = [(e.target, e.source or ~plain.entry_of[e.target]) for e in plain.edges]
    backwards = steps + [(~callee, call) for call, callee in plain.callee.items()]
    calls = [(plain.entry_of[call], callee) for call, callee in plain.callee.items()]
    trapped = set(range(ONE + 1, len(plain.entry_of))) - closure(plain.exits, steps)
    staying = closure(trapped, backwards)

    undecided = [entry for entry in recursive_entries(calls) if ~entry not in staying]
    for decide in (by_exits, by_calls):
        if undecided:
            exits_surely = decide(inquiry, plain, undecided)
            exiting = closure((e for e, does in exits_surely.items() if does), calls)
            staying |= closure((~e for e, does in exits_surely.items() if not does), backwards)
            undecided = [e for e in undecided if e not in exiting and ~e not in staying]
    open = staying | closure((~entry for entry in undecided), backwards)
    descending = {call for call, callee in plain.callee.items() if ~callee in open}
    doubtful = {call for call in descending if ~plain.callee[call] not in staying}
    return Fates(open, trapped, descending, doubtful)


def recursive_entries(calls: Iterable[tuple[int, int]]) -> list[int]:
    callees: dict[int, list[int]] = {}
    for caller, callee in calls:
        callees.setdefault(caller, []).append(callee)
        callees.setdefault(callee, [])
    cycles = (c for c in components(callees) if len(c) > 1 or c[0] in callees[c[0]])
    return sorted(entry for cycle in cycles for entry in cycle)


def by_exits(inquiry: Inquiry, plain: Graph, entries: Iterable[int]) -> Mapping[int, bool]:
    """An entry's exits add up to exactly 1, or to less."""
    found, chances = {}, exit_chances(inquiry, plain)
    for entry in entries:
        if sum(chance.lower for chance in chances[entry].values()) == 1:
            found[entry] = True
        elif sum(chance.upper for chance in chances[entry].values()) < 1:
            found[entry] = False
    return found


def exit_chances(inquiry: Inquiry, plain: Graph) -> defaultdict[int, dict[int, Interval]]:
    """Per entry that is called, and per exit."""
    lemma, called = Lemma(inquiry, "exits"), set(plain.callee.values())
    returns = lemma.returns(plain)
    exits = [exit for exit in plain.exits if plain.entry_of[exit] in called]
    chances: defaultdict[int, dict[int, Interval]] = defaultdict(dict)
    if block := lemma.want(returns[exits]):
        bounds = lemma.prove()
        for exit, variable in zip(exits, block, strict=True):
            chances[plain.entry_of[exit]][exit] = bounds[variable]
    return chances


def by_calls(inquiry: Inquiry, plain: Graph, entries: list[int]) -> Mapping[int, bool]:
    """An entry that leads to no trap exits if it expects finitely many activations."""
    lemma = Lemma(inquiry, "activations")
    activations = lemma.totals(plain, lemma.returns(plain))
    lemma.system.add(activations)
    block, bounds = lemma.want(activations[entries]), lemma.prove()
    return {e: True for e, v in zip(entries, block, strict=True) if bounds[v].upper is not INF}
