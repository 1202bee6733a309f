"""Finds, for each cut, a box that no round leaves."""

import ast
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence

from ....compiler.drift.cuts import Cut
from ....compiler.drift.paths import Case
from ....compiler.drift.regions import Box, floor
from ....compiler.drift.rounds import Rounds
from ....compiler.drift.values import tree_of
from ....compiler.flow import cfg
from ....compiler.flow.formulas import Formula

PATIENCE = 8  # how often a bound moves to the next landmark, before it moves to the last


def boxes_and_cases(rounds: Rounds) -> tuple[dict[Cut, Box], dict[Cut, list[Case]]]:
    near = {
        *compared_numbers(rounds.graph),
        *(b for bs in rounds.plan.borders.values() for b in bs),
    }
    landmarks = sorted({number + step for number in near for step in (-1, 0, 1)})
    boxes: dict[Cut, Box] = {rounds.start: {}}
    cases: dict[Cut, list[Case]] = {}
    changes: Counter[Cut] = Counter()
    pending = {rounds.start}
    while pending:
        pending.remove(source := min(pending))
        cases[source] = rounds.cases(source, boxes[source])
        for cut, box in arrivals_of(cases[source]).items():
            if cut in boxes and (box := hull(boxes[cut], box)) == boxes[cut]:
                continue
            if cut in cases and cut.block not in rounds.plan.blocks:
                changes[cut] += 1
                is_patient = changes[cut] <= PATIENCE + 2 * len(box)
                stops = landmarks if is_patient else landmarks[:1] + landmarks[-1:]
                box = widened(boxes[cut], box, stops)
            boxes[cut] = box
            pending.add(cut)
    return boxes, cases


def arrivals_of(cases: Sequence[Case]) -> dict[Cut, Box]:
    boxes: dict[Cut, Box] = {}
    for region, paths in cases:
        for cut, values in (arrival for path in paths for arrival in path.arrives):
            box: Box = {
                name: (floor(region.least(value)), -floor(-region.most(value)))
                if value.is_integral
                else (fixed, fixed)
                for name, value in values.items()
                if (fixed := region.least(value)) == region.most(value) or value.is_integral
            }
            boxes[cut] = hull(boxes.get(cut, box), box)
    return boxes


def hull(first: Box, second: Box) -> Box:
    """A fraction is kept only while it has one value."""
    shared = {name: (*ends, *second[name]) for name, ends in first.items() if name in second}
    return {
        name: (min(ends), max(ends))
        for name, ends in shared.items()
        if min(ends) == max(ends) or all(end.denominator == 1 for end in ends)
    }


def widened(old: Box, new: Box, landmarks: Sequence[int]) -> Box:
    """A bound that has moved goes on to a landmark. Past the last, the variable is forgotten."""
    box = {}
    for name, (low, high) in new.items():
        lows = landmarks[: bisect_right(landmarks, low)] if low < old[name][0] else [low]
        highs = landmarks[bisect_left(landmarks, high) :] if high > old[name][1] else [high]
        if lows and highs:
            box[name] = lows[-1], highs[0]
    return box


def compared_numbers(graph: cfg.Graph) -> set[int]:
    return {number for _, number in comparisons(graph)}


def comparisons(graph: cfg.Graph) -> Iterator[tuple[ast.Compare, int]]:
    """Each comparison with an integer, and that integer."""
    for formula in formulas_of(graph):
        nodes = ast.walk(tree_of(formula.text))
        for node in (node for node in nodes if isinstance(node, ast.Compare)):
            for operand in (node.left, *node.comparators):
                match operand:
                    case ast.Constant(int(number)):
                        yield node, int(number)
                    case ast.UnaryOp(ast.USub(), ast.Constant(int(number))):
                        yield node, -number
                    case ast.Name(name) if isinstance(value := graph.constants.get(name), int):
                        yield node, value


def formulas_of(graph: cfg.Graph) -> Iterator[Formula]:
    pending: list[object] = [(block.instructions, block.terminator) for block in graph.blocks]
    while pending:
        if isinstance(part := pending.pop(), Formula):
            yield part
        elif isinstance(part, tuple):
            pending += part
