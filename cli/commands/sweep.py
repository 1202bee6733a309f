"""`rpp sweep`"""

import math
import os
import sys
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from ...lang.source.diagnostics import InputError, input_error
from .. import exit_status
from ..extras import require_extra
from ..options.analysis import add_model_options, model_options, whole_number
from ..output import show_diagnostics, show_json
from ..progress import progress_display
from ..streams import write_output

if TYPE_CHECKING:
    from ...analysis.sweep.job import Runner
    from ...analysis.sweep.rows import Sweep

SUMMARY = "analyse a program over ranges of its constants"
EXAMPLES = [
    "rpp sweep rw.rpp -D p=0.4:0.6:0.01",
    "rpp sweep rw.rpp -D p=0.4:0.6:0.01 --reward runtime --plot rw.png",
    "rpp sweep outbreak.rpp -D isolated=0:0.9:0.1 -D SEEDS=1,3,10 --csv",
    "rpp sweep coupons.rpp -D N=1:50 --scheduler tcp://127.0.0.1:8786",
]

_PLOT_FORMATS = ("png", "svg", "pdf")
_MOST_LINES = 20
_MOST_JOBS = 1024


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE -D NAME=VALUES [options]"
    parser.description = (
        f"{parser.description}\n\n"
        "-D takes a range, FIRST:LAST:STEP or FIRST:LAST, a list such as 1,2,5, or one\n"
        "value. Every combination is analysed, and the budgets are for each one."
    )
    parser.add_argument("file", metavar="FILE", help="the program to analyse")
    add_model_options(parser)

    workers = parser.add_argument_group("workers").add_mutually_exclusive_group()
    workers.add_argument(
        "--jobs", metavar="N", type=whole_number, help="how many processes (default: one per core)"
    )
    workers.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    output = parser.add_argument_group("output")
    text = output.add_mutually_exclusive_group()
    text.add_argument("--csv", action="store_true", help="print the rows as CSV")
    text.add_argument("--json", action="store_true", help="print the rows as JSON")
    output.add_argument("--all", action="store_true", help="show every outcome in the table")
    output.add_argument("--plot", metavar="FILE", help="also draw a .png, .svg or .pdf")


def run(arguments: Namespace) -> int:
    if arguments.plot is not None:
        _plot_format(arguments.plot)
        require_extra("plot", "--plot")
    runner = _runner(arguments)

    from ...analysis.request.checked_options import settings_of
    from ...analysis.sweep.grid import axes_of
    from ...analysis.sweep.points import shared_recipe, sweep
    from ...lang.source.decoding import read_source
    from ...lang.source.writing import require_writable

    axes, settings = axes_of(arguments.defines), settings_of(model_options(arguments))
    recipe = shared_recipe(read_source(arguments.file), axes, settings)
    if arguments.plot is not None:
        _require_few_lines([len(axis.values) for axis in axes])
        sources = (recipe.source, *recipe.imports.values())
        require_writable(arguments.plot, [source.name for source in sources])
    with progress_display("sweeping") as describe:
        result = sweep(recipe, axes, settings._replace(progress=describe), runner)

    is_written = arguments.plot is None or _write_plot(result, arguments.plot)
    _show(result, arguments)
    if any(row.failure and row.failure.code == "internal-error" for row in result.rows):
        return exit_status.BUG
    return exit_status.OF_REPORT[result.status] if is_written else exit_status.INVALID_INPUT


def _runner(arguments: Namespace) -> "Runner":
    if arguments.scheduler is not None:
        if not arguments.scheduler.strip():
            raise input_error("bad-option", "--scheduler needs an address")
        require_extra("cluster", "--scheduler")
        from ...analysis.sweep.cluster import run_on_cluster

        return partial(run_on_cluster, address=arguments.scheduler)
    from ...analysis.sweep.processes import run_locally, usable_cores

    if arguments.jobs is not None and not 1 <= arguments.jobs <= _MOST_JOBS:
        raise input_error("bad-option", f"--jobs must be between 1 and {_MOST_JOBS}")
    return partial(run_locally, processes=arguments.jobs or usable_cores())


def _plot_format(path: str) -> str:
    format = os.path.splitext(path)[1][1:].lower()
    if format not in _PLOT_FORMATS:
        message = f"--plot writes a .png, .svg or .pdf file, not `{path}`"
        raise input_error("bad-option", message)
    return format


def _require_few_lines(sizes: list[int]) -> None:
    lines = math.prod([size for size in sizes if size > 1][1:])
    if lines > _MOST_LINES:
        message = f"--plot would draw {lines:,} lines, and the limit is {_MOST_LINES}"
        help = "the first constant with several values runs along the x axis; the rest make lines"
        raise input_error("bad-option", message, help=help)


def _write_plot(result: "Sweep", path: str) -> bool:
    """A plot that cannot be written must not cost the rows."""
    from ...lang.source.writing import write_atomically
    from ...render.sweep.plot import sweep_picture

    try:
        write_atomically(path, [sweep_picture(result, _plot_format(path))])
    except InputError as error:
        show_diagnostics(error.diagnostics)
        return False
    return True


def _show(result: "Sweep", arguments: Namespace) -> None:
    from ...render.sweep.spreadsheet import sweep_csv
    from ...render.terminal.sweep import sweep_diagnostics, sweep_table
    from ...render.terminal.text import rendered
    from ..consoles import console_for

    show_diagnostics(sweep_diagnostics(result))
    if arguments.json:
        from ...render.json.sweep import sweep_json

        show_json(sweep_json(result))
    elif arguments.csv:
        write_output(sweep_csv(result))
    else:
        console = console_for(sys.stdout)
        write_output(rendered(console, sweep_table(result, arguments.all, console)))
