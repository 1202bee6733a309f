"""Peels the rounds off a short loop over an array, so that its indices become constants.

The loop itself stays behind the copies. So a wrong guess at the number of rounds is harmless,
and after a right one folding finds that no run gets there.
"""

from collections.abc import Set

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.ranges import UNKNOWN
from ..groundwork.steps import formulas_in, steps_of
from .cells import is_short

MOST_ROUNDS, LARGEST_GRAPH = 256, 3000  # the latter in blocks
BLOCKS_PER_CELL = 10  # a loop over a long array may go beyond both


def unrolled(flow: Flow) -> Flow | None:
    if not flow.loops or not (arrays := arrays_with_stores(flow)):
        return None
    draft, done = Draft(flow.graph), set[int]()
    for head, body in flow.loops.items():
        copied = with_tails(flow, head, body)
        if not done.isdisjoint(copied) or head not in flow.ranges.states:
            continue
        steps = (step for index in copied for step in steps_of(flow.blocks[index]))
        if not (touched := {v for s in steps for f in formulas_in(s) for v in f.reads & arrays}):
            continue
        cells = max(flow.values[array].length or 0 for array in touched)
        rounds = rounds_of(flow, head, max(MOST_ROUNDS, cells + 1))
        size = len(draft.blocks) + rounds * len(copied)
        if not rounds or size > max(LARGEST_GRAPH, BLOCKS_PER_CELL * cells):
            continue
        entrances = [source for source in flow.predecessors[head] if source not in body]
        if not done.isdisjoint(entrances):
            continue
        first = head
        for _ in range(rounds):
            first = draft.copy(copied, flow.blocks[head].procedure, {head: first})[head]
        for source in entrances:
            draft.edit(source, terminator=cfg.Jump(first))
        done |= copied
    return draft.finished() if done else None


def arrays_with_stores(flow: Flow) -> set[str]:
    """The short arrays that are written cell by cell, and their copies."""
    found = set[str]()
    for step in flow.steps():
        for each in step.arguments if isinstance(step, cfg.Invoke) else (step,):
            if isinstance(each, cfg.Set) and each.value.reads:
                term = terms.term_of(each.value)
                is_store = isinstance(term, tuple) and term[0] == terms.STORE
                if is_store or terms.is_array(term) or term in found:
                    found.add(each.target)
    return {array for array in found if is_short(flow, array)}


def with_tails(flow: Flow, head: int, body: Set[int]) -> set[int]:
    """The loop, and what only a `break` or a `return` in it leads to."""
    found, pending = set(body), list(body - {head})
    while pending:
        for target in cfg.successors(flow.blocks[pending.pop()].terminator):
            if target not in found and len(flow.predecessors[target]) == 1:
                found.add(target)
                pending.append(target)
    return found


def rounds_of(flow: Flow, head: int, most: int) -> int:
    """The range of a variable that starts as a constant, and never comes back to it; or 0."""
    arrivals, counts = flow.ranges.arrivals[head], [0]
    before = [state for source, state in arrivals.items() if source < head]
    again = [state for source, state in arrivals.items() if source >= head]
    for variable, values in flow.ranges.states[head].items():
        starts = {state.get(variable, UNKNOWN) for state in before}
        if values.is_integer and values.is_finite and len(starts) == 1:
            (start,) = starts
            later = [state.get(variable, UNKNOWN) for state in again]
            if start.is_single and not any(each.low <= start.low <= each.high for each in later):
                counts.append(values.high - values.low + 1)
    return max(count for count in counts if count <= most)
