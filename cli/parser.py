"""The argument parser. A mistake raises InputError, so it is shown like any other."""

from argparse import SUPPRESS, ArgumentParser, HelpFormatter, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from typing import NoReturn

from ..lang.source.diagnostics import InputError, did_you_mean, input_error
from ..version import __version__
from .commands import COMMANDS
from .exit_status import SUCCESS
from .streams import write_output

_DESCRIPTION = "Certified analysis of recursive probabilistic programs."
_EPILOG = """\
examples:
  rpp example and_or            write and_or.rpp into this folder
  rpp run-analysis and_or.rpp   bound the probability of each outcome
  rpp run-analysis --help       list the options of one command

exit status:
  0 certified, 1 refuted, 2 invalid input, 3 inconclusive"""


class _Parser(ArgumentParser):
    def __init__(self, *, prog: str, description: str, epilog: str, **settings: object) -> None:
        super().__init__(
            prog,
            description=description,
            epilog=epilog,
            formatter_class=_formatter,
            allow_abbrev=False,
            add_help=False,
        )
        self.add_argument("-h", "--help", action="help", help="show this help")
        self.add_argument(
            "--debug", action="store_true", default=SUPPRESS, help="show the traceback of a bug"
        )

    def error(self, message: str) -> NoReturn:
        message = message.replace("the following arguments are required:", "missing")
        raise input_error("usage", message.removeprefix("argument "), help=self.pointer_to_help())

    def print_help(self, file: object = None) -> None:
        write_output(self.format_help())

    def pointer_to_help(self) -> str:
        return f"see `{self.prog} --help`"

    def unexpected(self, argument: str) -> InputError:
        if not argument.startswith("-"):
            message, suggestion = f"unexpected argument `{argument}`", None
        else:
            flag = argument.partition("=")[0]
            message = f"unknown option `{flag}`"
            suggestion = did_you_mean(flag, self._option_string_actions)
        return input_error("usage", message, help=suggestion or self.pointer_to_help())


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    """The parsed command line. Its `run`, called with it, does the work."""
    parser = _Parser(prog="rpp", description=_overview(), epilog=_EPILOG)
    parser.usage = "rpp COMMAND [options]"
    parser.add_argument(
        "-V",
        "--version",
        action="store_const",
        dest="run",
        const=_show_version,
        help="show the version",
    )
    commands = parser.add_subparsers(prog="rpp", help=SUPPRESS)
    parsers = {}
    for name, command in COMMANDS.items():
        parsers[name] = commands.add_parser(
            name,
            description=f"{command.SUMMARY[0].upper()}{command.SUMMARY[1:]}.",
            epilog="\n  ".join(("examples:", *command.EXAMPLES)),
        )
        command.add_arguments(parsers[name])
        parsers[name].set_defaults(run=command.run)

    if list(arguments[:1]) == ["help"]:
        arguments = [*arguments[1:], "--help"]
    chosen = next((argument for argument in arguments if not argument.startswith("-")), None)
    if chosen is not None and chosen not in COMMANDS:
        raise input_error("usage", f"unknown command `{chosen}`", help=_command_help(chosen))
    parsed, extra = parser.parse_known_args(arguments or ["--help"])
    if extra:
        if chosen is not None and extra[0] in arguments[: arguments.index(chosen)]:
            raise input_error("usage", f"`{extra[0]}` must come after the command `{chosen}`")
        raise parsers.get(chosen or "", parser).unexpected(extra[0])
    if parsed.run is None:
        parser.error("missing COMMAND")
    return parsed


def _overview() -> str:
    rows = (f"  {name:14}{command.SUMMARY}" for name, command in COMMANDS.items())
    return "\n".join((_DESCRIPTION, "", "commands:", *rows))


def _formatter(prog: str) -> HelpFormatter:
    # A fixed width spares argparse the import of shutil, and its compression libraries.
    return RawDescriptionHelpFormatter(prog, max_help_position=24, width=80)


def _show_version(_arguments: Namespace) -> int:
    write_output(f"rpp {__version__}\n")
    return SUCCESS


def _command_help(unknown: str) -> str:
    if "." in unknown:
        return f"to analyse this file, run `rpp run-analysis {unknown}`"
    if unknown.startswith(("run", "analy")):
        return "did you mean `run-analysis`?"
    return did_you_mean(unknown, COMMANDS) or f"the commands are {', '.join(COMMANDS)}"
