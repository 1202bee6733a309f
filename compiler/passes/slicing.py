"""The slice of a program: its control flow and costs, without the data that steers neither.

A sliced statement keeps its costs, calls and draws. Only the checks that read a sliced
variable go, so a run of the program is a run of the slice, or a prefix that ends in an error.
"""

from collections import defaultdict
from dataclasses import replace

from ..flow import cfg

OPTIONAL_ENDINGS = ("error", "unexplored")


def sliced(graph: cfg.Graph) -> cfg.Graph:
    kept = steering_variables(graph)

    def stays(step: cfg.Instruction) -> bool:
        return step.target in kept if isinstance(step, cfg.Set) else cfg.reads(step) <= kept

    blocks = []
    for block in graph.blocks:
        terminator = block.terminator
        if isinstance(terminator, cfg.Invoke):
            terminator = terminator._replace(arguments=tuple(filter(stays, terminator.arguments)))
        instructions = tuple(filter(stays, block.instructions))
        blocks.append(block._replace(instructions=instructions, terminator=terminator))
    routines = {
        name: routine._replace(
            outputs=tuple(filter(kept.__contains__, routine.outputs)), shown=None
        )
        for name, routine in graph.routines.items()
    }
    steps = (step for block in graph.blocks for step in block.instructions)
    lacks_checks = any(isinstance(step, cfg.Check) and not stays(step) for step in steps)
    return replace(
        graph, blocks=blocks, routines=routines, result_range=None, lacks_checks=lacks_checks
    )


def steering_variables(graph: cfg.Graph) -> set[str]:
    """Those that flow into a condition, a weight, an `observe`, a label's test or a reward."""
    sources: defaultdict[str, set[str]] = defaultdict(set)
    pending = list(graph.answers)  # a check of one may guard a use of what it compares
    for block in graph.blocks:
        arguments = block.terminator.arguments if isinstance(block.terminator, cfg.Invoke) else ()
        for step in (*block.instructions, *arguments, block.terminator):
            if isinstance(step, cfg.Set):
                sources[step.target] |= step.value.reads
            elif not (isinstance(step, cfg.Check) and step.otherwise.kind in OPTIONAL_ENDINGS):
                pending += cfg.reads(step)
    kept: set[str] = set()
    while pending:
        variable = pending.pop()
        if variable not in kept:
            kept.add(variable)
            pending += sources[variable]
    return kept
