"""`rpp simulate`"""

import sys
from argparse import ArgumentParser, Namespace

from ...analysis.request.options import Options
from ...analysis.simulation.summary import DEFAULT_RUNS, DEFAULT_STEPS
from ..exit_status import SUCCESS
from ..options.analysis import (
    add_format_options,
    add_program_options,
    add_question_options,
    whole_number,
)
from ..options.report import ROW_LIMIT, add_report_options
from ..output import show_diagnostics, show_json
from ..progress import progress_display
from ..streams import write_output

SUMMARY = "estimate outcomes and rewards from random runs, without proof"
EXAMPLES = [
    "rpp simulate and_or.rpp",
    "rpp simulate and_or.rpp --runs 100000 --seed 1 --reward runtime",
    "rpp simulate rw.rpp -D p=0.6 --steps 1000 --json",
    "rpp simulate english.pcfg --runs 10",
]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    parser.add_argument("file", metavar="FILE", help="the program or grammar to run")

    sampling = parser.add_argument_group("sampling")
    for flag, metavar, default, meaning in (
        ("--runs", "N", None, f"how many runs (default: {DEFAULT_RUNS}, fewer if they are long)"),
        ("--seed", "S", None, "fixes all draws (default: a new one, which is printed)"),
        ("--steps", "LIMIT", DEFAULT_STEPS, "cut off a longer run (default: %(default)s)"),
    ):
        sampling.add_argument(
            flag, metavar=metavar, type=whole_number, default=default, help=meaning
        )
    add_program_options(parser)
    add_format_options(parser)
    add_question_options(parser, "estimate the")
    add_report_options(parser)


def run(arguments: Namespace) -> int:
    from ...analysis.request.checked_options import settings_of
    from ...analysis.simulation.sampling import Sampling
    from ...analysis.simulation.sources import simulate_source
    from ...lang.source.decoding import read_source

    options = Options(
        defines=dict(arguments.defines),
        entry=arguments.entry,
        rewards=arguments.reward,
        reach=arguments.reach,
        avoid=arguments.avoid,
        input_format=arguments.input_format,
        start=arguments.start,
        normalize=arguments.normalize,
        log_weights=arguments.log_weights,
    )
    source, shape = read_source(arguments.file), settings_of(options).shape
    with progress_display("simulating") as describe:
        sampling = Sampling(arguments.runs, arguments.seed, arguments.steps, describe)
        simulation = simulate_source(source, shape, sampling)
    if arguments.json:
        from ...render.json.simulation import simulation_json

        show_json(simulation_json(simulation))
        return SUCCESS

    from ...render.terminal.simulation import estimates
    from ...render.terminal.text import rendered
    from ..consoles import console_for

    show_diagnostics(simulation.diagnostics)
    console, row_limit = console_for(sys.stdout), None if arguments.all else ROW_LIMIT
    write_output(rendered(console, estimates(simulation, row_limit, console)))
    return SUCCESS
