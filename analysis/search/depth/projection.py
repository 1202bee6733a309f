"""Guesses how large a model will be at least, from how it has grown."""

import ast

from ....compiler.automaton.arrays import Automaton
from ....compiler.automaton.explorer import Explorer
from ....compiler.drift.values import tree_of
from ....compiler.flow import cfg
from ..drift.boxes import formulas_of

SAMPLED_NODES = 200


def projected_states(explorer: Explorer, rung: Automaton, graph: cfg.Graph) -> float:
    """States are explored by the length of their numbers, and each bit has multiplied them.

    That is taken to go on up to the next number that the program names, such as a range's end.
    """
    exhausted = explorer.caps_exhausted
    if len(exhausted) < 3 or not len(rung.frontier):
        return 0
    sample = rung.frontier[:: 1 + len(rung.frontier) // SAMPLED_NODES]
    held = [rung.configurations[node] for node in sample]
    bits = max(explorer.machine.points[each[0]].size(each) for each in held)
    bits += sum(mark.nodes > len(rung.configurations) for mark in exhausted)
    walls = [length for length in lengths_named(graph) if length >= bits - 1]
    first, second, third = (mark.states for mark in exhausted[-3:])
    growth = min(second / first, third / second)
    return float(third * growth ** min(max(min(walls, default=0) - bits, 0), 64))


def lengths_named(graph: cfg.Graph) -> set[int]:
    nodes = (node for formula in formulas_of(graph) for node in ast.walk(tree_of(formula.text)))
    values = [node.value for node in nodes if isinstance(node, ast.Constant)]
    named = [*values, *graph.constants.values()]
    items = (item for each in named for item in (each if isinstance(each, tuple) else [each]))
    return {item.bit_length() for item in items if isinstance(item, int)}
