"""`rpp check`"""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from ...analysis.request.options import Options
from ...analysis.results.report import Report
from ...lang.source.diagnostics import Diagnostic, InputError
from ...lang.source.text import Source
from ...render.json.report import report_json
from ...render.visible import visible
from ...render.wording import counted
from ..exit_status import SUCCESS
from ..options.analysis import add_format_options, add_program_options
from ..output import show_diagnostics, show_json
from ..streams import write_output

if TYPE_CHECKING:
    from ...compiler.problem import Problem

SUMMARY = "parse and type-check files, without analysing them"
EXAMPLES = ["rpp check and_or.rpp golden.rpp", "rpp check rw.rpp -D p=0.6"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [options]"
    parser.add_argument(
        "files", metavar="FILE", nargs="+", help="the programs or other models to check"
    )
    parser.add_argument("--json", action="store_true", help="print the diagnostics as JSON")
    add_program_options(parser)
    add_format_options(parser)


def run(arguments: Namespace) -> int:
    from ...lang.source.decoding import read_source

    errors: list[Diagnostic] = []
    warnings: list[Diagnostic] = []
    readings = []
    for path in arguments.files:
        try:
            source = read_source(path)
            problem = _check(source, arguments)
        except InputError as error:
            errors += error.diagnostics
            continue
        if problem and problem.reading:
            warnings += problem.warnings
            readings.append((source.name, problem.reading))
    if errors:
        # Two files that import one faulty module would each report its errors.
        raise InputError(*dict.fromkeys(errors))
    notes = [Diagnostic("note", "dialect", reading, path=name) for name, reading in readings]
    if arguments.json:
        show_json(report_json(Report("certified", diagnostics=(*warnings, *notes))))
    else:
        show_diagnostics(warnings)
        lines = [visible(f"{name}: {reading}.") for name, reading in readings]
        write_output(
            "\n".join([*lines, f"No errors in {counted(len(arguments.files), 'file')}.\n"])
        )
    return SUCCESS


def _check(source: Source, arguments: Namespace) -> "Problem | None":
    """A program needs no main block here, and so poses no problem."""
    from ...analysis.request.checked_options import settings_of
    from ...compiler.formats.detection import detect_format
    from ...compiler.reading import read_problem, require_applicable
    from ...lang.loader import load_program, read_import_from_disk

    shape = settings_of(_options(arguments)).shape
    if (shape.input_format or detect_format(source)) != "rpp":
        return read_problem(source, shape, read_import_from_disk)
    require_applicable(shape, "rpp", source)
    load_program(source, shape.defines, shape.entry)
    return None


def _options(arguments: Namespace) -> Options:
    return Options(
        defines=dict(arguments.defines),
        entry=arguments.entry,
        input_format=arguments.input_format,
        start=arguments.start,
        normalize=arguments.normalize,
        log_weights=arguments.log_weights,
    )
