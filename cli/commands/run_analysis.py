"""`rpp run-analysis`"""

from argparse import ArgumentParser, Namespace

from ...render.wording import analysis_conclusion
from ..options.analysis import add_analysis_options, analysis_options
from ..options.report import add_report_options, show_report, showing_what_was_proved
from ..progress import progress_display

SUMMARY = "prove bounds on a program's outcomes, termination and rewards"
EXAMPLES = [
    "rpp run-analysis and_or.rpp",
    "rpp run-analysis and_or.rpp --entry 'or()' --eps 1e-12",
    "rpp run-analysis rw.rpp -D p=0.6 --json",
    "rpp run-analysis and_or.rpp --require past --require 'E(runtime) < 13'",
    "rpp run-analysis golden.rpp --certificate proof.json",
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.add_argument("file", metavar="FILE", help="the program to analyse")
    add_analysis_options(parser)
    add_report_options(parser)


def run(arguments: Namespace) -> int:
    from ...api.functions import analyze
    from ..options.last_analysed import remember

    options = analysis_options(arguments)
    with showing_what_was_proved(arguments), progress_display("analysing") as describe:
        options["progress"] = describe
        report = analyze(arguments.file, **options)
    remember(arguments)
    return show_report(report, analysis_conclusion(report), arguments)
