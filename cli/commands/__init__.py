"""The commands, one module each. To add one, write its module and list it in COMMANDS.

Every start of rpp imports all of them, so each imports what is heavy inside its `run`.
"""

from argparse import ArgumentParser, Namespace
from typing import Protocol

from . import check, compile, example, explain, lsp, run_analysis, simulate, sweep, tune, verify


class Command(Protocol):
    SUMMARY: str
    EXAMPLES: list[str]

    def add_arguments(self, parser: ArgumentParser) -> None: ...

    def run(self, arguments: Namespace) -> int:
        """Do the work and give the exit status, or raise InputError."""


COMMANDS: dict[str, Command] = {
    "run-analysis": run_analysis,
    "explain": explain,
    "verify": verify,
    "compile": compile,
    "check": check,
    "simulate": simulate,
    "sweep": sweep,
    "tune": tune,
    "example": example,
    "lsp": lsp,
}
