"""Turns the one reading of an array at an unknown index into a branch to each of its cells.

The array can then be split, and each cell be drawn only on the way that reads it.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import assignment, formulas_in, rewritten, steps_of
from ..groundwork.terms import CELL, Term
from .cells import is_short

FEWEST_CELLS = 4


class Lookup(NamedTuple):
    block: int
    position: int
    array: str
    place: Term


def with_lookups_as_branches(flow: Flow) -> Flow | None:
    if not flow.graph.array_cells:
        return None
    by_array = defaultdict(list)
    for lookup in lookups(flow):
        by_array[lookup.array].append(lookup)
    alone = [found[0] for found in by_array.values() if len(found) == 1]
    chosen = {lookup.block: lookup for lookup in alone if is_worth_branching(flow, lookup)}
    draft = Draft(flow.graph)
    for lookup in chosen.values():
        branch(flow, draft, lookup)
    return draft.finished() if chosen else None


def lookups(flow: Flow) -> Iterator[Lookup]:
    def within(term: Term) -> Iterator[tuple[str, Term]]:
        match term:
            case (terms.CELL, str(array), place) if not isinstance(place, int):
                yield array, place
        for operand in term[1:] if isinstance(term, tuple) else ():
            yield from within(operand)

    for index, block in enumerate(flow.blocks):
        for position, step in enumerate(steps_of(block)):
            for formula in formulas_in(step):
                yield from (Lookup(index, position, *at) for at in within(terms.term_of(formula)))


def is_worth_branching(flow: Flow, lookup: Lookup) -> bool:
    """Only if the array is then done with can its other cells go undrawn."""
    index, position, array, place = lookup
    block = flow.blocks[index]
    later = [flow.live.at_start[target] for target in cfg.successors(block.terminator)]
    later += map(flow.reads, steps_of(block)[position + 1 :])
    return (
        (flow.values[array].length or 0) >= FEWEST_CELLS
        and is_short(flow, array)
        and array in flow.drawn
        and terms.is_total(place)
        and not any(array in live for live in (flow.shared, *later))
    )


def branch(flow: Flow, draft: Draft, lookup: Lookup) -> None:
    index, position, array, place = lookup
    procedure, steps = draft.blocks[index].procedure, list(steps_of(draft.blocks[index]))
    values = flow.values[array]
    cell = (draft.integer if values.kind in (int, bool) else draft.variable)(
        f"<a cell of {draft.names[array]}>"
    )
    rest = draft.add(procedure)
    reading = rewritten(
        steps[position], lambda f: terms.with_parts(f, {(CELL, array, place): cell})
    )
    draft.write(rest, [reading, *steps[position + 1 :]])

    def among(first: int, last: int) -> int:
        if first == last:
            return draft.add(procedure, [assignment(cell, (CELL, array, first))], cfg.Jump(rest))
        middle = (first + last) // 2
        test = terms.formula_of((terms.AT_MOST, place, middle))
        halves = among(first, middle), among(middle + 1, last)
        return draft.add(procedure, (), cfg.Branch(test, *halves))

    draft.write(index, [*steps[:position], cfg.Jump(among(0, (values.length or 0) - 1))])
