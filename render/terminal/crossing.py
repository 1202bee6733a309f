"""The result of `rpp tune`, drawn for the terminal."""

from collections.abc import Iterator

from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.sweep.crossing import Crossing
from ..sweep.crossing import crossing_conclusion, crossing_table
from ..visible import visible
from .report import conclusion_lines
from .tables import Row, table


def crossing_lines(crossing: Crossing, console: Console) -> Iterator[RenderableType]:
    content = crossing_table(crossing, "~" if console.options.ascii_only else "≈")
    if content.entries:
        rows = [Row(entry.label, entry.cells) for entry in content.entries]
        yield from table(list(map(visible, content.headers)), rows, console)
        yield Text()
    yield from conclusion_lines(crossing.status, visible(crossing_conclusion(crossing)), console)
