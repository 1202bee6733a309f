"""Stops procedures from handing back results, globals and cells that no caller reads."""

from dataclasses import replace

from ...flow import cfg
from ...flow.liveness import liveness
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow


def without_dead_outputs(flow: Flow) -> Flow | None:
    """Starts from no outputs, and adds those that are live after a call until there are no more."""
    original = flow.graph.routines
    calls = [block.terminator for block in flow.blocks if isinstance(block.terminator, cfg.Invoke)]
    if not any(original[call.procedure].outputs for call in calls):
        return None
    needed = {
        name: set(routine.outputs if name == cfg.MAIN or routine.shown is not None else ())
        for name, routine in original.items()
    }
    routines = None
    while True:
        before, routines = (
            routines,
            {
                name: routine._replace(
                    outputs=tuple(v for v in routine.outputs if v in needed[name])
                )
                for name, routine in original.items()
            },
        )
        if routines == original:
            return None
        graph = replace(flow.graph, routines=routines)
        if routines == before:
            return Draft(graph).finished()
        live = liveness(graph)
        for call in calls:
            needed[call.procedure] |= live.at_start[call.next]
