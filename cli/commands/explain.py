"""`rpp explain`"""

import shlex
import sys
from argparse import ArgumentParser, Namespace

from .. import exit_status
from ..options.analysis import add_analysis_options, analysis_options
from ..options.report import ROW_LIMIT, add_report_options, showing_what_was_proved
from ..output import show_diagnostics, show_json
from ..progress import progress_display
from ..streams import write_output

SUMMARY = "show the source with where its time goes, and the proof of its verdict"
EXAMPLES = [
    "rpp explain and_or.rpp",
    "rpp run-analysis rw.rpp -D p=0.6 && rpp explain",
    "rpp explain and_or.rpp --html and_or.html",
    "rpp explain and_or.rpp --reward samples --json",
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [FILE] [options]"
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help="default: the file last analysed from this folder, else the only .rpp file in it",
    )
    add_analysis_options(parser)
    add_report_options(parser)
    parser.add_argument_group("web page").add_argument(
        "--html", metavar="FILE", help="also write the explanation as one self-contained page"
    )


def run(arguments: Namespace) -> int:
    from ...analysis.pipeline import explain_source
    from ...analysis.request.checked_options import settings_of
    from ...lang.source.decoding import read_source
    from ...render.html.page import View
    from ..options.last_analysed import recall, remember
    from ..options.page import require_destination, write_page

    if arguments.file is None:
        recall(arguments)
    options = analysis_options(arguments)
    with showing_what_was_proved(arguments), progress_display("analysing") as options["progress"]:
        source, settings = read_source(arguments.file), settings_of(options)
        if arguments.html is not None:
            require_destination(arguments.html, source, settings)
        explanation = explain_source(source, settings)
    remember(arguments)
    report, row_limit = explanation.report, None if arguments.all else ROW_LIMIT
    if arguments.html is not None:
        write_page(arguments.html, explanation, View(row_limit, _flags(arguments)))
    if arguments.json:
        show_diagnostics(report.diagnostics)
        from ...render.json.explanation import explanation_json

        show_json(explanation_json(explanation))
    else:
        from ...render.terminal.listing import explanation_page
        from ...render.terminal.text import rendered
        from ..consoles import console_for

        # The listing shows each place where a run can fail, so those need no warning besides.
        show_diagnostics([each for each in report.diagnostics if each.code != "run-may-fail"])
        console = console_for(sys.stdout)
        page = explanation_page(explanation, _flags(arguments), row_limit, console)
        write_output(rendered(console, page))
    return exit_status.OF_REPORT[report.status]


def _flags(arguments: Namespace) -> str:
    """The options that change what the source means, which may have been recalled unseen."""
    flags = [f"-D {name}={value}" for name, value in dict(arguments.defines).items()]
    return " ".join(
        flags + [f"--entry {shlex.quote(arguments.entry or '')}"] * bool(arguments.entry)
    )
