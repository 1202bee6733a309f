"""`rpp check`"""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from ...analysis.report import Report
from ...lang.diagnostics import Diagnostic, InputError
from ...lang.source import Source
from ..analysis_options import add_program_options
from ..exit_status import SUCCESS
from ..output import show_json
from ..streams import write_output
from ..wording import counted

SUMMARY = "parse and type-check files, without analysing them"
EXAMPLES = ["rpp check and_or.rpp golden.rpp", "rpp check rw.rpp -D p=0.6"]


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [options]"
    parser.add_argument(
        "files", metavar="FILE", nargs="+", help="the programs or other models to check"
    )
    parser.add_argument("--json", action="store_true", help="print the diagnostics as JSON")
    add_program_options(parser)


def run(arguments: Namespace) -> int:
    from ...lang.decoding import read_source

    diagnostics: list[Diagnostic] = []
    for path in arguments.files:
        try:
            _check(read_source(path), dict(arguments.defines), arguments.entry)
        except InputError as error:
            diagnostics += error.diagnostics
    if diagnostics:
        # Two files that import one faulty module would each report its errors.
        raise InputError(*dict.fromkeys(diagnostics))
    if arguments.json:
        show_json(Report("certified"))
    else:
        write_output(f"No errors in {counted(len(arguments.files), 'file')}.\n")
    return SUCCESS


def _check(source: Source, defines: Mapping[str, str], entry: str | None) -> None:
    from ...compiler.formats.detection import detect_format
    from ...lang.loader import load_program, read_import_from_disk

    if detect_format(source) == "rpp":
        load_program(source, defines, entry)
    else:
        from ...compiler.problem import Shape
        from ...compiler.reading import read_problem

        read_problem(source, Shape(defines, entry), read_import_from_disk)
