"""Gives each life of a private variable a variable of its own.

Assignments belong to one life if some step may read the value of either.
"""

from collections.abc import Hashable, Set
from functools import partial

from ...flow import cfg
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.groups import Groups
from ..groundwork.steps import rewritten, steps_of
from ..groundwork.terms import renamed

AT_START = -1


def with_separate_lives(flow: Flow) -> Flow | None:
    reused = {v for v, count in flow.writers.items() if count > 1} - flow.shared
    lives, draft = lives_of(flow, reused), Draft(flow.graph)
    names: dict[Hashable, str] = {}
    taken = set[str]()

    def name(variable: str, index: int, position: int) -> str:
        if variable not in reused:
            return variable
        if (life := lives.find((variable, index, position))) not in names:
            names[life] = draft.twin(variable) if variable in taken else variable
            taken.add(variable)
        return names[life]

    for index, block in enumerate(flow.blocks):
        now = {v: name(v, index, AT_START) for v in sorted(flow.live.at_start[index] & reused)}
        steps = []
        for position, step in enumerate(steps_of(block)):
            step = rewritten(step, partial(renamed, names=now))
            if isinstance(step, cfg.Pick):
                step = step._replace(
                    low=now.get(step.low, step.low), high=now.get(step.high, step.high)
                )
            if isinstance(step, cfg.Set | cfg.Pick):
                now[step.target] = name(step.target, index, position)
                step = step._replace(target=now[step.target])
            steps.append(step)
        draft.write(index, steps)
    return draft.finished() if len(names) > len(taken) else None


def lives_of(flow: Flow, variables: Set[str]) -> Groups:
    """Of triples: a variable, a block, and the position at which it gets its value there."""
    lives = Groups()
    for index, block in enumerate(flow.blocks):
        last = {v: at for at, step in enumerate(steps_of(block)) for v in flow.writes(step)}
        for target in cfg.successors(block.terminator):
            for v in flow.live.at_start[target] & variables:
                lives.join((v, index, last.get(v, AT_START)), (v, target, AT_START))
    return lives
