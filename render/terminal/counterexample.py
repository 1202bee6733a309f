"""How a formula fails, for the terminal: lines of the source, each with what happens there."""

from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.text import Text

from ...analysis.explain.explanation import Counterexample, Move
from ..visible import visible

_WIDEST_CODE = 44


def counterexample_lines(found: Counterexample, main_file: str, console: Console) -> Iterator[Text]:
    yield Text(visible(found.title), "bold underline")
    if found.path:
        yield Text("A shortest way:")
        yield from _moves(found.path, main_file, console)
    yield from Text(visible(found.text)).wrap(console, min(console.width, 100))
    yield from _moves(found.stays, main_file, console)
    yield Text()


def _moves(moves: Sequence[Move], main_file: str, console: Console) -> Iterator[Text]:
    places = [visible(move.place(main_file)) for move in moves]
    codes = [Text(visible(" ".join(move.code.split()))) for move in moves]
    place_width = max(map(len, places), default=0) + 2
    code_width = min(max((c.cell_len for c in codes), default=0), _WIDEST_CODE, console.width // 2)
    rule, margin = " | " if console.options.ascii_only else " │ ", place_width + code_width + 5
    for move, place, code in zip(moves, places, codes, strict=True):
        if code.cell_len > code_width:
            code.truncate(code_width - 3)
            code.append("...")
        code.align("left", code_width)
        note = Text(visible(move.text), "red" if move.label else "cyan")
        first, *rest = note.wrap(console, max(console.width - margin, 12))
        yield Text.assemble((place.rjust(place_width) + rule, "dim"), code, "  ", first)
        yield from (
            Text.assemble((" " * place_width + rule, "dim"), " " * (code_width + 2), part)
            for part in rest
        )
