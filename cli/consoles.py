"""rich consoles that suit the stream they write to."""

import os
from typing import TextIO

from rich.console import Console

_PIPE_WIDTH = 100


def console_for(stream: TextIO | None) -> Console:
    """A console that reads no markup, and has colour only on a UTF-8 terminal without NO_COLOR."""
    is_utf8 = stream is not None and (stream.encoding or "").lower().startswith("utf")
    has_width = (stream is not None and stream.isatty()) or "COLUMNS" in os.environ
    console = Console(
        file=stream,
        color_system="auto" if is_utf8 and not os.environ.get("NO_COLOR") else None,
        markup=False,
        emoji=False,
        highlight=False,
    )
    console.width = max(console.width, 20) if has_width else _PIPE_WIDTH
    return console
