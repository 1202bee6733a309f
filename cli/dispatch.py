"""Runs a command line, and gives each way of failing its message and exit status."""

from collections.abc import Sequence
from itertools import takewhile

from ..analysis.results.report import Report
from ..compiler.memory import free_under_rlimits
from ..lang.source.diagnostics import Diagnostic, InputError
from ..render.json.report import report_json
from . import exit_status
from .interrupts import raise_if_interrupted
from .output import show_diagnostics, show_json
from .parser import parse_arguments
from .streams import OutputFailed, write_error

_LARGEST_LIBRARY = 200 << 20  # in bytes; with less room, the limit is why one does not load
_OUT_OF_MEMORY = Diagnostic(
    "error",
    "out-of-memory",
    "rpp ran out of memory",
    help="a lower `--max-memory` or `--max-states` stops sooner, with the bounds known by then",
)


def dispatch(arguments: Sequence[str]) -> int:
    try:
        return _run(arguments)
    except OutputFailed as failure:
        if isinstance(failure.__cause__, BrokenPipeError):
            return exit_status.CLOSED_PIPE
        show_diagnostics([Diagnostic("error", "unwritable-output", str(failure))])
        return exit_status.INVALID_INPUT
    except Exception as bug:
        raise_if_interrupted()
        _show_bug(bug, arguments)
        return exit_status.BUG


def _run(arguments: Sequence[str]) -> int:
    try:
        parsed = parse_arguments(arguments)
        status: int = parsed.run(parsed)
        return status
    except InputError as error:
        report = Report("invalid-input", diagnostics=error.diagnostics)
    except MemoryError:
        report = Report("inconclusive", diagnostics=(_OUT_OF_MEMORY,))
    except (ImportError, OSError):
        if min(free_under_rlimits()) > _LARGEST_LIBRARY:
            raise
        report = Report("inconclusive", diagnostics=(_OUT_OF_MEMORY,))
    raise_if_interrupted()
    show_diagnostics(report.diagnostics)
    if _has_flag(arguments, "--json"):
        show_json(report_json(report))
    return exit_status.OF_REPORT[report.status]


def _has_flag(arguments: Sequence[str], flag: str) -> bool:
    """Look for a flag without the parser, which may be what failed."""
    return flag in takewhile(lambda argument: argument != "--", arguments)


def _show_bug(bug: Exception, arguments: Sequence[str]) -> None:
    if _has_flag(arguments, "--debug"):
        from traceback import format_exception

        write_error("".join(format_exception(bug)))
    else:
        write_error(
            f"rpp: error[internal-error]: this is a bug in rpp: {ascii(bug)[:200]}; "
            "please report it with the output of `--debug`\n"
        )
