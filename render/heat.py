"""How hot each line of an explanation is, and which lines of a long file tell the most."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from heapq import nlargest

from ..analysis.explain.explanation import Explanation, File, Line

LONG_FILE, TELLING_LINES = 300, 30


def heat_of(explanation: Explanation) -> Callable[[Line], float]:
    """From 0 to 1, where 1 is what the most expensive line earns."""
    lines = (line for file in explanation.files for line in file.lines.values())
    most = max(map(_earned, lines), default=0)

    def heat(line: Line) -> float:
        if most in (0, math.inf):
            return float(_earned(line) == math.inf)
        return float(_earned(line) / most)

    return heat


def shown_lines(file: File, count: int) -> Sequence[int]:
    """All of a short file. Of a long one, the lines that earn most, fail or lose probability."""
    if count <= LONG_FILE:
        return range(1, count + 1)
    hot = nlargest(TELLING_LINES, file.lines, key=lambda number: _earned(file.lines[number]))
    failing = [number for number, line in file.lines.items() if line.failures]
    busy = nlargest(
        TELLING_LINES // 3, file.procedures, key=lambda p: p.calls.lower if p.calls else 0
    )
    lossy = [p for p in file.procedures if p.cases[0].never_returns.lower > 0]
    busy += nlargest(TELLING_LINES // 3, lossy, key=lambda p: p.cases[0].never_returns.lower)
    chosen = {*hot, *failing[:TELLING_LINES], *(procedure.line for procedure in busy)}
    return sorted(chosen) or range(1, TELLING_LINES + 1)


def _earned(line: Line) -> Fraction | float:
    return line.earned.lower if line.earned else 0
