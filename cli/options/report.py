"""The options that choose how a report is shown, shared by the commands that make one."""

from argparse import ArgumentParser, Namespace

from ...analysis.results.report import Report
from ...render.json.report import report_json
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
