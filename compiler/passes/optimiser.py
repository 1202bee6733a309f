"""The passes, in their order. Each gives a graph with the same runs, or None if it changes nothing.

Their arguments are in docs/internals/passes.md.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ...lang.syntax.nesting import deep_recursion
from ..flow import cfg
from ..flow.liveness import liveness
from .draws.dead_draws import without_dead_draws
from .draws.early_tests import with_early_tests
from .draws.intervals import with_intervals
from .draws.late_draws import with_late_draws
from .draws.regions import with_regions
from .draws.residues import with_residues
from .draws.symmetry import up_to_symmetry
from .draws.views import without_views
from .groundwork.drafts import Draft
from .groundwork.flow import Flow
from .values.cells import split
from .values.copies import without_copies
from .values.dead_outputs import without_dead_outputs
from .values.folding import folded
from .values.inlining import inlined
from .values.lookups import with_lookups_as_branches
from .values.renaming import with_separate_lives
from .values.unrolling import unrolled

PASSES: Mapping[str, Callable[[Flow], Flow | None]] = {
    "inlining": inlined,
    "ranges": folded,
    "unrolling": unrolled,
    "copies": without_copies,
    "lookups": with_lookups_as_branches,
    "cells": split,
    "renaming": with_separate_lives,
    "dead outputs": without_dead_outputs,
    "dead draws": without_dead_draws,
    "views": without_views,
    "residues": with_residues,
    "late draws": with_late_draws,
    "symmetry": up_to_symmetry,
    "intervals": with_intervals,
    "early tests": with_early_tests,
    "regions": with_regions,
}
# The first pass of a stage is repeated so often at most. Each time it applies, the others follow.
STAGES = (
    (3, "inlining"),
    (1, "ranges"),
    (4, "unrolling", "ranges"),
    (1, "copies"),
    (3, "lookups"),
    (1, "cells", "ranges"),
    (1, "dead outputs"),
    (3, "dead draws", "dead outputs"),
    (1, "renaming"),
    (1, "copies"),
    (1, "views"),
    (1, "residues"),
    (1, "late draws"),
    (1, "symmetry", "ranges"),
    (1, "intervals", "ranges"),
    (1, "early tests"),
    (1, "regions"),
)
LARGEST_GRAPH = 50_000  # in blocks; a larger one is left as it is


class Optimised(NamedTuple):
    graph: cfg.Graph
    passes: tuple[str, ...]  # those that changed something


@deep_recursion()
def optimised(graph: cfg.Graph) -> Optimised:
    if len(graph.blocks) > LARGEST_GRAPH:
        return Optimised(graph, ())
    flow, applied = Draft(graph).finished(), dict[str, None]()

    def apply(name: str) -> bool:
        nonlocal flow
        if changed := PASSES[name](flow):
            flow, applied[name] = changed, None
        return changed is not None

    for most, first, *others in STAGES:
        for _ in range(most):
            if not apply(first):
                break
            for name in others:
                apply(name)
    return Optimised(flow.graph, (*applied,))


def with_calls_shown(graph: cfg.Graph) -> cfg.Graph:
    """For `explain`, which lists the calls of each procedure by their inputs and outputs."""
    live = liveness(graph)
    routines = {
        name: routine._replace(shown=live.at_start[routine.entry])
        for name, routine in graph.routines.items()
    }
    return replace(graph, routines=routines)
