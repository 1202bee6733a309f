"""Removes, within a block, variables that only carry a value from one step to another."""

from collections import Counter

from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import Step, formulas_in, rewritten, steps_of

DEEPEST = 6  # of a formula that is put into another, and of that other


def without_copies(flow: Flow) -> Flow | None:
    draft = Draft(flow.graph)
    for index, (_, instructions, end, _) in enumerate(flow.blocks):
        if len(instructions) > isinstance(end, cfg.Jump):
            draft.write(index, forwarded(flow, index))
    for index, block in enumerate(draft.blocks):
        if isinstance(block.terminator, cfg.Pick):
            pick_directly(flow, draft, index, block.terminator)
    return None if draft.blocks == flow.blocks else draft.finished()


def forwarded(flow: Flow, index: int) -> list[Step]:
    """Puts a value where it is read, as long as none of its operands has changed."""
    held: dict[str, Formula] = {}

    def filled(formula: Formula) -> Formula:
        found = {v: held[v] for v in formula.reads if v in held}
        term = terms.term_of(formula)
        # Merging formulas would keep the operands of all of them live together.
        is_store = isinstance(term, tuple) and term[0] == terms.STORE
        fitting = (v for v, f in found.items() if is_store or len(f.reads) <= 1)
        values = {
            v: terms.term_of(found[v])
            for v in fitting
            if not found[v].depth or formula.depth <= DEEPEST
        }
        return terms.with_parts(formula, values)

    steps, passing = [], read_only_here(flow, index)
    for position, step in enumerate(steps_of(flow.blocks[index])):
        steps.append(step := rewritten(step, filled))
        if isinstance(step, cfg.Set):
            target, value = step
            held = {v: f for v, f in held.items() if v != target and target not in f.reads}
            is_cheap = value.depth == 0 or (passing.get(position) == 1 and value.depth <= DEEPEST)
            if position in passing and is_cheap and target not in value.reads:
                held[target] = value
    return steps


def read_only_here(flow: Flow, index: int) -> dict[int, int]:
    """By position, the assignments whose values only formulas of this block read, and how often."""
    block, found = flow.blocks[index], {}
    end = block.terminator
    outliving = set[str]().union(*(flow.live.at_start[target] for target in cfg.successors(end)))
    if not isinstance(end, cfg.Branch | cfg.Draw):
        outliving |= flow.live.at_terminator[index]
    readings = Counter[str]()
    for position, step in reversed(list(enumerate(steps_of(block)))):
        if isinstance(step, cfg.Set):
            count = readings.pop(step.target, 0)
            if step.target not in outliving:
                found[position] = count
            outliving.discard(step.target)
        for formula in formulas_in(step):
            readings.update(terms.variables_in(terms.term_of(formula)))
    return found


def pick_directly(flow: Flow, draft: Draft, index: int, pick: cfg.Pick) -> None:
    """`t = uniform(…); x = t;` draws x itself."""
    rest = draft.blocks[pick.next]
    for position, step in enumerate(rest.instructions):
        if isinstance(step, cfg.Set) and step.value.text == pick.target:
            later = (*rest.instructions[position + 1 :], rest.terminator)
            outliving = flow.live.at_terminator[pick.next]
            if pick.target not in outliving.union(*map(cfg.reads, later)):
                draft.edit(index, terminator=pick._replace(target=step.target))
                draft.write(pick.next, (*rest.instructions[:position], *later))
        if isinstance(step, cfg.Set) or cfg.reads(step):
            return
