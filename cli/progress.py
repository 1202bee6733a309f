"""A spinner on standard error, for work that outlasts a second on a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread

from ..render.visible import visible

_DELAY = 1.0
_FRAME = 0.08


@contextmanager
def progress_display(activity: str) -> Iterator[Callable[[str], None] | None]:
    """Yield a function that replaces the text shown, or None where nobody is watching."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    spinner = _Spinner(activity)
    try:
        spinner.start()
        yield spinner.describe
    finally:
        spinner.finished.set()
        if spinner.is_alive():
            spinner.join()


class _Spinner(Thread):
    def __init__(self, activity: str) -> None:
        super().__init__(daemon=True)
        self.activity = activity
        self.finished = Event()

    def describe(self, activity: str) -> None:
        self.activity = activity

    def run(self) -> None:
        started = time.monotonic()
        if not self.finished.wait(_DELAY):
            with suppress(OSError, MemoryError):  # the work itself reports these
                self._spin(started)

    def _spin(self, started: float) -> None:
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        from .consoles import console_for

        console = console_for(sys.stderr)
        spinner = Spinner("line" if console.options.ascii_only else "dots", style="cyan")
        with Live(
            spinner,
            console=console,
            transient=True,
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            while not self.finished.wait(_FRAME):
                elapsed = f"  {time.monotonic() - started:.0f} s"
                spinner.update(text=Text.assemble(visible(self.activity), (elapsed, "dim")))
                live.refresh()
