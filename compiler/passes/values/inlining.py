"""Puts the body of a small procedure in place of its calls, where the other passes can see it."""

from collections import defaultdict
from collections.abc import Sequence

from ...flow import cfg
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow

LARGEST_BODY, LARGEST_GRAPH = 40, 2000  # in blocks
MOST_DRAWS = 3


def inlined(flow: Flow) -> Flow | None:
    bodies = defaultdict(list)
    for index, block in enumerate(flow.blocks):
        bodies[block.procedure].append(index)
    chosen = {name for name, body in bodies.items() if is_worth_inlining(flow, name, body)}
    draft = Draft(flow.graph)
    for index, (caller, instructions, call, _) in enumerate(flow.blocks):
        if not isinstance(call, cfg.Invoke) or call.retry or call.procedure not in chosen:
            continue
        routine = flow.graph.routines[call.procedure]
        # The state of a stack pattern is passed too, and the caller still needs its own.
        passes_more = any(a.target not in routine.parameters for a in call.arguments)
        if passes_more or len(draft.blocks) > LARGEST_GRAPH:
            continue
        copies = draft.copy(bodies[call.procedure], caller, {})
        for copy in copies.values():
            if isinstance(draft.blocks[copy].terminator, cfg.Leave):
                draft.edit(copy, terminator=cfg.Jump(call.next))
        draft.edit(index, (*instructions, *call.arguments), cfg.Jump(copies[routine.entry]))
    return draft.finished() if len(draft.blocks) > len(flow.blocks) else None


def is_worth_inlining(flow: Flow, name: str, body: Sequence[int]) -> bool:
    """A call of anything larger is worth its node, since the callee is solved once per input."""
    routine, blocks = flow.graph.routines[name], [flow.blocks[index] for index in body]
    kinds = [type(block.terminator) for block in blocks]
    if (
        name == cfg.MAIN
        or routine.shown is not None
        or cfg.Invoke in kinds
        or len(body) > LARGEST_BODY
    ):
        return False
    if kinds.count(cfg.Draw) + kinds.count(cfg.Pick) <= MOST_DRAWS and not any(
        b.loop for b in blocks
    ):
        return True
    return any(
        flow.values[v].length for v in (*flow.live.at_start[routine.entry], *routine.outputs)
    )
