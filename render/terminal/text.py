"""From what rich is given to draw to the text that it makes of it."""

from collections.abc import Callable, Iterable, Sequence
from io import StringIO

from rich.console import Console, RenderableType
from rich.text import Text

from ...lang.source.diagnostics import Diagnostic
from ..visible import visible

PLAIN_WIDTH = 100
MOST_DIAGNOSTICS = 10


def rendered(console: Console, parts: Iterable[RenderableType]) -> str:
    """The parts as text for `console`. A Text is one line, which is never wrapped or cropped."""
    with console.capture() as capture:
        for part in parts:
            console.print(part, soft_wrap=isinstance(part, Text))
        # Leaving a capture writes an empty string to the stream, which fails on a full one.
        console.quiet = True
    console.quiet = False
    return "".join(f"{line.rstrip(' ')}\n" for line in capture.get().split("\n")[:-1])


def plain_text(
    draw: Callable[[Console], Iterable[RenderableType]], diagnostics: Sequence[Diagnostic] = ()
) -> str:
    """Without colour, for `print` and the Python prompt. A diagnostic gets one line."""
    console = Console(
        file=StringIO(),
        width=PLAIN_WIDTH,
        color_system=None,
        force_jupyter=False,
        markup=False,
        emoji=False,
        highlight=False,
    )
    lines = [f"{visible(str(each))}\n" for each in diagnostics[:MOST_DIAGNOSTICS]]
    return "".join([*lines, rendered(console, draw(console))]).rstrip()
