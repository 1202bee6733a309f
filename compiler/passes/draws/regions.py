"""Turns a region into a routine, which is solved once per input and not once per state around it.

Its call earns nothing, and leaves the state of a stack pattern as it is.
"""

from functools import partial

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import assignment, redirected, rewritten, steps_of
from .region_choice import Region, chosen_regions


def with_regions(flow: Flow) -> Flow | None:
    draft = Draft(flow.graph)
    for region in chosen_regions(flow):
        outline(flow, draft, region)
    return draft.finished() if len(draft.routines) > len(flow.graph.routines) else None


def outline(flow: Flow, draft: Draft, region: Region) -> None:
    first, last = flow.blocks[region.start], flow.blocks[region.end]
    ends = (flow.blocks[index].terminator for index in (region.start, *sorted(region.blocks)))
    span = next(end.span for end in ends if isinstance(end, cfg.Draw | cfg.Pick | cfg.Invoke))
    name = f"<region {len(draft.routines)} from line {span.line}>"

    closing = list(last.instructions[: region.length])
    live = flow.live_before(region.end)[min(region.length, len(last.instructions))]
    if region.length > len(last.instructions) and isinstance(branch := last.terminator, cfg.Branch):
        answer = draft.integer("<test>")
        closing.append(cfg.Set(answer, branch.condition))
        draft.edit(region.end, terminator=branch._replace(condition=terms.formula_of(answer)))
        live = flow.live.at_start[branch.then] | flow.live.at_start[branch.otherwise] | {answer}
    draft.edit(region.end, draft.blocks[region.end].instructions[region.length :])

    exit = draft.add(name, closing)
    copies = {index: exit + 1 + n for n, index in enumerate(sorted(region.blocks))}
    targets = {**copies, region.end: exit}
    for index in copies:
        _, instructions, terminator, loop = flow.blocks[index]
        draft.add(name, instructions, redirected(terminator, targets), loop)
    entry = draft.add(name, (), redirected(first.terminator, targets))

    answers = {test: draft.answer() for test in region.tests}

    answered = partial(terms.with_parts, equals=answers)
    written = set[str]()
    for index in range(exit, entry + 1):
        block = draft.blocks[index]
        steps = [rewritten(step, answered) for step in block.instructions]
        draft.edit(index, steps, rewritten(block.terminator, answered))
        written.update(*map(flow.writes, steps_of(block)))
    draft.routines[name] = cfg.Routine(
        entry, (*answers.values(),), (*sorted(written & live),), None
    )
    arguments = tuple(assignment(answer, test) for test, answer in answers.items())
    draft.edit(region.start, terminator=cfg.Invoke(name, arguments, None, region.end, span))
