"""Errors and warnings as data, rendered elsewhere for the terminal, JSON and editors."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .text import Span

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Diagnostic:
    """One message. `related` holds further places, each with what to say of it."""

    severity: Severity
    code: str
    message: str
    span: Span | None = None
    help: str | None = None
    related: tuple[tuple[Span, str], ...] = ()
    path: str | None = None  # the file at fault, where there is no text to point into

    @property
    def file(self) -> str | None:
        return self.span.source.name if self.span else self.path

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}" if self.span else self.file or "rpp"
        return f"{place}: {self.severity}[{self.code}]: {self.message}"


class InputError(Exception):
    """A file or an option is at fault; `diagnostics` says where and why."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def input_error(
    code: str,
    message: str,
    span: Span | None = None,
    help: str | None = None,
    path: str | None = None,
) -> InputError:
    return InputError(Diagnostic("error", code, message, span, help, path=path))


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A help line that suggests the nearest known name, if one is near."""
    from difflib import get_close_matches

    nearest = get_close_matches(name, sorted(known), n=1)
    return f"did you mean `{nearest[0]}`?" if nearest else None
