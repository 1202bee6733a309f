"""Which variables still matter at each point, across calls too.

A node of the automaton holds only those, so runs that differ in dead variables share it.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from . import cfg


class Liveness(NamedTuple):
    """Per block. A block that no run can reach is not `reachable`, and has no live variable."""

    reachable: Sequence[int]
    at_start: Sequence[frozenset[str]]
    at_terminator: Sequence[frozenset[str]]
    needed: Mapping[int, Sequence[cfg.Instruction]]  # the instructions, without dead stores


def liveness(graph: cfg.Graph) -> Liveness:
    at_start = [frozenset[str]()] * len(graph.blocks)
    at_terminator = list(at_start)
    needed: dict[int, list[cfg.Instruction]] = {}
    users = block_users(graph)
    shown = {routine.entry: routine.shown for routine in graph.routines.values() if routine.shown}
    pending = dict.fromkeys(sorted(users))
    while pending:
        index, _ = pending.popitem()
        block = graph.blocks[index]
        at_terminator[index] = before_terminator(graph, block, at_start)
        live = set(at_terminator[index])
        needed[index] = []
        for step in reversed(block.instructions):
            if isinstance(step, cfg.Set):
                if step.target not in live:
                    continue
                live.remove(step.target)
            live |= cfg.reads(step)
            needed[index].append(step)
        needed[index].reverse()
        live.update(shown.get(index, ()))
        if live != at_start[index]:
            at_start[index] = frozenset(live)
            pending.update(dict.fromkeys(users[index]))
    return Liveness(sorted(users), at_start, at_terminator, needed)


def block_users(graph: cfg.Graph) -> dict[int, list[int]]:
    """For each reachable block, those that go to it or call it."""
    start = graph.routines[cfg.MAIN].entry
    users: dict[int, list[int]] = defaultdict(list, {start: []})
    pending = [start]
    while pending:
        index = pending.pop()
        terminator = graph.blocks[index].terminator
        used = cfg.successors(terminator)
        if isinstance(terminator, cfg.Invoke):
            used += (graph.routines[terminator.procedure].entry,)
        for target in used:
            if target not in users:
                pending.append(target)
            users[target].append(index)
    return users


def before_terminator(
    graph: cfg.Graph, block: cfg.Block, at_start: Sequence[frozenset[str]]
) -> frozenset[str]:
    terminator = block.terminator
    after = frozenset[str]().union(*(at_start[index] for index in cfg.successors(terminator)))
    match terminator:
        case cfg.Leave():
            return frozenset(graph.routines[block.procedure].outputs)
        case cfg.Pick():
            return after - {terminator.target} | cfg.reads(terminator)
        case cfg.Invoke():
            callee = graph.routines[terminator.procedure]
            passed = {argument.target: argument.value.reads for argument in terminator.arguments}
            inputs = (passed.get(needed, {needed}) for needed in at_start[callee.entry])
            return after.difference(callee.outputs).union(*inputs)
        case _:
            return after | cfg.reads(terminator)
