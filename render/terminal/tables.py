"""Tables that never crop: short of room, one loses its bars, then wraps its labels, then stacks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

_GAP = 3
_BAR_WIDTHS = range(8, 25)
_LEAST_LABEL_WIDTH = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"


@dataclass(frozen=True)
class Row:
    """A label, its numbers, and perhaps a share between 0 and 1 to draw as a bar."""

    label: str
    cells: Sequence[str]
    share: Fraction | float | None = None
    colour: str = "cyan"


def table(
    headers: Sequence[str], rows: Sequence[Row], console: Console
) -> Iterator[RenderableType]:
    columns = zip(headers, *((row.label, *row.cells) for row in rows), strict=True)
    label_width, *cell_widths = (max(map(cell_len, column)) for column in columns)
    room = console.width - sum(width + _GAP for width in cell_widths)
    longest_word = max(cell_len(word) for row in rows for word in row.label.split(" "))
    if room < max(min(label_width, _LEAST_LABEL_WIDTH), longest_word):
        yield from _stacked(headers, rows)
        return
    bar_width = min(room - label_width - _GAP, _BAR_WIDTHS[-1])
    has_bars = bar_width in _BAR_WIDTHS and any(row.share is not None for row in rows)

    ascii_only = console.options.ascii_only
    grid = Table(
        box=_ASCII_RULE if ascii_only else box.SIMPLE_HEAD,
        border_style="dim",
        show_edge=False,
        pad_edge=False,
    )
    for header, width in zip(headers, (min(label_width, room), *cell_widths), strict=True):
        grid.add_column(Text(header), width=width, overflow="fold")
    if has_bars:
        grid.add_column(width=bar_width)
    for row in rows:
        bars = [Text(bar(row.share or 0, bar_width, ascii_only), row.colour)] if has_bars else []
        grid.add_row(Text(row.label, row.colour), *map(Text, row.cells), *bars)
    yield grid


_ASCII_RULE = box.Box("    \n    \n -- \n" + "    \n" * 5, ascii=True)


def _stacked(headers: Sequence[str], rows: Sequence[Row]) -> Iterator[Text]:
    for row in rows:
        yield Text(row.label, row.colour)
        for header, cell in zip(headers[1:], row.cells, strict=True):
            if cell:
                yield Text.assemble((f"  {header} ", "dim"), cell)


def bar(share: Fraction | float, width: int, ascii_only: bool) -> str:
    share = min(share, 1)
    if ascii_only:
        return "#" * round(share * width)
    whole, eighths = divmod(max(round(share * width * 8), share > 0), 8)
    return "█" * whole + _EIGHTHS[eighths].strip()
