"""The result of `explain`. Every interval in it follows from bounds that the checker accepted."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ..results.report import Distribution, Interval, Outcome, Report


@dataclass(frozen=True)
class Line:
    """`executions` are those of the line's most executed statement."""

    executions: Interval | None = None
    earned: Interval | None = None
    share: Interval | None = None  # of the whole reward, where that is finite and positive
    failures: tuple[Outcome, ...] = ()


@dataclass(frozen=True)
class Case:
    """The calls of a procedure with one choice of the arguments and globals that it reads."""

    call: str
    calls: Interval | None
    results: tuple[tuple[str, Interval], ...]
    never_returns: Interval


@dataclass(frozen=True)
class Procedure:
    name: str
    line: int
    calls: Interval | None
    cases: tuple[Case, ...]  # all if they are few, else the most visited
    case_count: int


@dataclass(frozen=True)
class File:
    name: str
    text: str
    lines: Mapping[int, Line]
    procedures: tuple[Procedure, ...]


@dataclass(frozen=True)
class Paragraph:
    """A piece of the proof: prose, and then lines that are to be shown as they are."""

    text: str
    formulas: tuple[str, ...] = ()


@dataclass(frozen=True)
class Move:
    """What happens at a line, whose text is `code`. A remark between two moves has no line."""

    text: str
    label: str | None = None  # the one that the run passes here
    file: str | None = None
    line: int | None = None
    code: str = ""

    def place(self, main_file: str) -> str:
        return (
            str(self.line or "") if self.file in (None, main_file) else f"{self.file}:{self.line}"
        )


@dataclass(frozen=True)
class Counterexample:
    """How a formula fails, on runs of a positive probability. `text` says what follows the path."""

    question: str
    kind: Literal["decided", "ends", "loop", "recursion"]
    path: tuple[Move, ...]
    text: str
    stays: tuple[Move, ...] = ()  # the loop or the calls, and the labels that recur
    recurring: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return f"How {self.question.partition('[')[2].rpartition(']')[0].strip()} fails"


@dataclass(frozen=True)
class Explanation:
    """`runs` says which runs the expectations per line and per procedure are over."""

    report: Report
    reward: str | None
    runs: Literal["all", "terminating", "none"]
    files: tuple[File, ...]
    proof: tuple[Paragraph, ...]
    is_program: bool = True
    counterexamples: tuple[Counterexample, ...] = ()
    distribution: Distribution | None = None  # of the reward, if it came cheaply
