"""The options that choose how a report is shown, shared by the commands that make one."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from ...analysis.results.report import Interrupted, Report
from ...render.json.report import report_json
from ...render.wording import analysis_conclusion
from .. import exit_status
from ..output import show_diagnostics, show_json, show_results

ROW_LIMIT = 25


def add_report_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print the report as JSON")
    group.add_argument(
        "--all", action="store_true", help=f"show every row, not just the {ROW_LIMIT} most telling"
    )


def show_report(report: Report, conclusion: str, arguments: Namespace) -> int:
    """Show the report as the options ask, and give its exit status."""
    show_diagnostics(report.diagnostics)
    if arguments.json:
        show_json(report_json(report))
    else:
        show_results(report, conclusion, None if arguments.all else ROW_LIMIT)
    return exit_status.OF_REPORT[report.status]


@contextmanager
def showing_what_was_proved(arguments: Namespace) -> Iterator[None]:
    """The first Ctrl-C still shows the bounds so far. A second one cuts that short too."""
    try:
        yield
    except Interrupted as stop:
        show_report(stop.report, analysis_conclusion(stop.report), arguments)
        raise
