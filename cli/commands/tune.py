"""`rpp tune`"""

import sys
from argparse import ArgumentParser, Namespace

from .. import exit_status
from ..options.analysis import add_model_options, model_options
from ..output import show_diagnostics, show_json
from ..progress import progress_display
from ..streams import write_output

SUMMARY = "find the value of a constant at which a goal is met"
EXAMPLES = [
    "rpp tune rw.rpp -D p=0:0.5 'E(calls) == 50'",
    "rpp tune rw.rpp -D p=0:1 past",
    "rpp tune coupons.rpp -D N=1:inf 'E(runtime) >= 1000' --json",
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE -D NAME=LOW:HIGH GOAL [options]"
    parser.description = (
        f"{parser.description}\n\n"
        "It gives two values, at most --eps apart, that are proved to lie on either\n"
        "side of the goal. The budgets are for each value that is tried."
    )
    parser.add_argument("file", metavar="FILE", help="the program to analyse")
    parser.add_argument("goal", metavar="GOAL", help="as for --require: 'E(nodes) == 50', past")
    add_model_options(parser)
    parser.add_argument_group("output").add_argument(
        "--json", action="store_true", help="print the result as JSON"
    )


def run(arguments: Namespace) -> int:
    from ...analysis.sweep.tuning import tune
    from ...lang.source.decoding import read_source
    from ...render.json.crossing import crossing_json
    from ...render.terminal.crossing import crossing_lines
    from ...render.terminal.text import rendered
    from ..consoles import console_for

    options = model_options(arguments)
    with progress_display("tuning") as options["progress"]:
        crossing = tune(read_source(arguments.file), arguments.goal, options)
    show_diagnostics(crossing.diagnostics)
    if arguments.json:
        show_json(crossing_json(crossing))
    else:
        console = console_for(sys.stdout)
        write_output(rendered(console, crossing_lines(crossing, console)))
    return exit_status.OF_REPORT[crossing.status]
