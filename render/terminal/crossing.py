"""The result of `rpp tune`, drawn for the terminal."""

from collections.abc import Iterator

from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.request.options import DEFAULT_EPS
from ...analysis.sweep.crossing import Crossing
from ...analysis.sweep.grid import setting_text
from ..intervals import significant_text
from ..visible import visible
from ..wording import ANSWERS
from .report import conclusion_lines
from .tables import Row, table


def crossing_lines(crossing: Crossing, console: Console) -> Iterator[RenderableType]:
    about, eps = "~" if console.options.ascii_only else "≈", min(crossing.eps, DEFAULT_EPS)
    rows = []
    for value, holds, answer, verdict in crossing.sides:
        found = significant_text(answer, eps, about) if answer else verdict or ""
        rows.append(Row(setting_text(value), [found, ANSWERS[holds][0]]))
    if rows:
        middle = "answer" if crossing.sides[0].answer else "verdict"
        yield from table(
            [visible(crossing.constant), middle, visible(crossing.claim)], rows, console
        )
        yield Text()
    yield from conclusion_lines(crossing.status, visible(crossing_conclusion(crossing)), console)


def crossing_conclusion(crossing: Crossing) -> str:
    if crossing.interval is None:
        return "Inconclusive: no two values were proved to lie on either side."
    low, high = (setting_text(side.value) for side in crossing.sides)
    verb = "is crossed" if crossing.claim != crossing.goal else "changes"
    place = f"`{crossing.goal}` {verb} between {crossing.constant} = {low} and {high}"
    if crossing.status != "certified":
        return f"Inconclusive: {place}, which are further apart than asked."
    return f"Certified: {place}. There may be other such places."
