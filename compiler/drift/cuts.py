"""Where a run is cut into rounds. Any choice is sound, so a certificate may make it."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from ..flow import cfg


class Unbounded(Exception):
    """No bound follows, for the reason given."""


class Cut(NamedTuple):
    """The start of a block, within the inlined calls of the blocks `calls`.

    A `block` of ~b stands for the terminator of b, where a query starts again. Cuts that differ
    in their `piece` alone share out the states at one place.
    """

    calls: tuple[int, ...]
    block: int
    piece: tuple[int, ...] = ()


class Plan(NamedTuple):
    """Besides the `blocks`, each loop, retry and call of a recursive procedure has a cut."""

    blocks: Collection[int] = ()
    parts: int = 1  # into which a `uniform` is divided; within a part it may give any value
    borders: Mapping[str, Sequence[int]] = {}  # per variable, the values at which pieces begin


def recursive_procedures(graph: cfg.Graph) -> set[str]:
    callees: dict[str, set[str]] = {name: set() for name in graph.routines}
    for block in graph.blocks:
        if isinstance(block.terminator, cfg.Invoke):
            callees[block.procedure].add(block.terminator.procedure)
    recursive = set()
    for name, direct in callees.items():
        reached: set[str] = set()
        pending = set(direct)
        while pending:
            reached |= pending
            pending = set().union(*map(callees.__getitem__, pending)) - reached
        if name in reached:
            recursive.add(name)
    return recursive


def held_as(depth: int, variable: str) -> str:
    """The symbol for a variable of the procedure that is so many inlined calls deep."""
    return f"{depth}.{variable}"
