"""What a sweep tells its user: a report per point, and where the verdict changes."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple

from ...lang.source.diagnostics import Diagnostic
from ..results.report import Report, Verdict
from .grid import Axis, Point


class Row(NamedTuple):
    point: Point
    report: Report

    @property
    def failure(self) -> Diagnostic | None:
        return next((each for each in self.report.diagnostics if each.severity == "error"), None)

    @property
    def status(self) -> str:
        return "failed" if self.failure else self.report.status

    @property
    def verdict(self) -> Verdict | None:
        return self.report.termination.verdict if self.report.termination else None


class Change(NamedTuple):
    """Two rows with different verdicts, which are neighbours along the axis of this index."""

    axis: int
    before: Row
    after: Row


@dataclass(frozen=True)
class Sweep:
    file: str
    eps: Fraction
    axes: tuple[Axis, ...]
    rows: tuple[Row, ...]

    @property
    def status(self) -> Literal["certified", "inconclusive"]:
        is_certified = all(row.status == "certified" for row in self.rows)
        return "certified" if is_certified else "inconclusive"

    @property
    def is_asked(self) -> bool:
        """Whether the rows hold answers to `--ask`, and so no verdicts."""
        return any(row.report.answers for row in self.rows)

    def lines(self, axis: int) -> list[list[Row]]:
        """The rows that agree in all other constants, each line by rising value of this one."""
        lines: defaultdict[Point, list[Row]] = defaultdict(list)
        for row in self.rows:
            lines[row.point[:axis] + row.point[axis + 1 :]].append(row)
        return [sorted(line, key=lambda row: row.point[axis]) for line in lines.values()]

    def changes(self) -> Iterator[Change]:
        """A point without a verdict is passed over."""
        for axis in range(len(self.axes)):
            for line in self.lines(axis):
                for before, after in pairwise(row for row in line if row.verdict):
                    if before.verdict != after.verdict:
                        yield Change(axis, before, after)
