"""Sends results to standard output and diagnostics to standard error.

rich is imported only once there is something for it to draw.
"""

import sys
from collections.abc import Sequence

from ..analysis.results.report import Report
from ..lang.source.diagnostics import Diagnostic
from .streams import write_error, write_output

LONG = 10_000  # members of one JSON object


def show_diagnostics(diagnostics: Sequence[Diagnostic]) -> None:
    if not diagnostics:
        return
    from ..render.terminal.diagnostics import diagnostics_lines
    from ..render.terminal.text import rendered
    from .consoles import console_for

    console = console_for(sys.stderr)
    write_error(rendered(console, diagnostics_lines(diagnostics, console)))


def show_json(document: dict[str, object]) -> None:
    import json

    # Only without indentation does the library use its fast encoder.
    is_long = any(isinstance(part, dict) and len(part) > LONG for part in document.values())
    write_output(json.dumps(document, indent=None if is_long else 2) + "\n")


def show_results(report: Report, conclusion: str, row_limit: int | None) -> None:
    from ..render.terminal.report import results
    from ..render.terminal.text import rendered
    from .consoles import console_for

    console = console_for(sys.stdout)
    write_output(rendered(console, results(report, conclusion, row_limit, console)))
