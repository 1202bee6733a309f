"""The quantities of a sweep, each with its bounds in every row, and the names of its points."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from typing import Any, NamedTuple

from ...analysis.results.report import Interval, Outcome, Report
from ...analysis.sweep.grid import Axis, Point, Setting, setting_text
from ...analysis.sweep.rows import Sweep
from ...lang.source.decimals import decimal_text, fraction_text, places_of
from ..visible import visible
from ..wording import outcome_label

_ZERO = Interval(Fraction(0), Fraction(0))
_KINDS = ("return", "reached", "avoided", "rejected", "error", "unexplored")
_MOST_OUTCOMES = 4
_MOST_PADDED_PLACES = 6


class Column(NamedTuple):
    title: str
    cells: Sequence[Interval | None]  # None where the row has no such value
    outcome: Outcome | None = None
    is_posterior: bool = False


def all_columns(sweep: Sweep) -> list[Column]:
    reports = [row.report for row in sweep.rows]
    chances = [r.termination.probability if r.termination else None for r in reports]
    columns = [*_outcome_columns(reports), Column("mean", [report.mean for report in reports])]
    for name in dict.fromkeys(name for report in reports for name in report.rewards):
        rewards = [report.rewards.get(name) for report in reports]
        columns.append(Column(f"E({name})", [r.total if r else None for r in rewards]))
        given = [r.given_termination if r else None for r in rewards]
        columns.append(Column(f"E({name} | termination)", given))
    found = [column for column in columns if any(column.cells)]
    if asked := dict.fromkeys(answer.question for report in reports for answer in report.answers):
        answers = [{each.question: each.value for each in report.answers} for report in reports]
        return [*(Column(text, [row.get(text) for row in answers]) for text in asked), *found]
    return [Column("termination", chances), *found]


def telling_columns(columns: Sequence[Column]) -> tuple[list[Column], int]:
    """Those that a reader wants first, and how many outcomes that leaves out."""
    termination, *rest = columns
    if not any(column.outcome for column in rest):
        return list(columns), 0
    others = [column for column in rest if not column.outcome]
    posteriors = [column for column in rest if column.is_posterior]
    replaced = {column.outcome for column in posteriors}
    outcomes = posteriors + [c for c in rest if c.outcome and c.outcome not in replaced]
    if len(outcomes) == 1 and outcomes[0].outcome and outcomes[0].outcome.kind == "return":
        outcomes = []  # the same as termination
    kept = outcomes
    if len(outcomes) > _MOST_OUTCOMES:
        if any(column.title == "mean" for column in others):
            kept = [c for c in outcomes if c.outcome and c.outcome.kind != "return"]
        largest = {column.title for column in nlargest(_MOST_OUTCOMES, kept, key=_weight)}
        kept = [column for column in kept if column.title in largest]
    # Where every run ends, a reward given termination is its total.
    always_ends = all(cell.lower == 1 for cell in termination.cells if cell)
    others = [c for c in others if not (always_ends and c.title.endswith("| termination)"))]
    return [termination, *kept, *others], len(outcomes) - len(kept)


def value_labels(axis: Axis) -> dict[Setting, str]:
    """In one style for the whole axis: `0.40, 0.45, 0.50` or `1/3, 1/2, 2/3`."""
    numbers = [value for value in axis.values if isinstance(value, Fraction)]
    places = [places_of(value) for value in numbers]
    if None in places:
        return {value: fraction_text(value) for value in numbers}
    most = max(filter(None, places), default=0)
    if 0 < most <= _MOST_PADDED_PLACES:
        return {v: decimal_text(v, most) if v else f"{0:.{most}f}" for v in numbers}
    return {value: visible(setting_text(value)) for value in axis.values}


class PointNames:
    def __init__(self, axes: Sequence[Axis]) -> None:
        self.names = [visible(axis.name) for axis in axes]
        self.labels = [value_labels(axis) for axis in axes]
        self.swept = [index for index, axis in enumerate(axes) if len(axis.values) > 1] or [0]

    def value(self, point: Point, axis: int) -> str:
        return self.labels[axis][point[axis]]

    def of(self, point: Point, axes: Sequence[int]) -> str:
        """`p = 0.50, n = 2`"""
        return ", ".join(f"{self.names[axis]} = {self.value(point, axis)}" for axis in axes)


def _outcome_columns(reports: Sequence[Report]) -> Iterator[Column]:
    examples: dict[str, Outcome] = {}
    listed: list[dict[str, list[Outcome]]] = []
    for report in reports:
        listed.append({})
        for outcome in report.outcomes:
            label = outcome_label(outcome, report.file)
            examples.setdefault(label, outcome)
            listed[-1].setdefault(label, []).append(outcome)
    labels = sorted(examples, key=lambda label: _order(examples[label]))
    rows = list(zip(reports, listed, strict=True))
    for label in labels:
        cells = [_probability(label, found) if r.termination else None for r, found in rows]
        yield Column(f"P({_short(label)})", cells, examples[label])
    if "rejected" in examples:
        for label in labels:
            cells = [_posterior(label, found) for found in listed]
            if label not in ("rejected", "unexplored"):
                yield Column(f"posterior({_short(label)})", cells, examples[label], True)


def _probability(label: str, found: dict[str, list[Outcome]]) -> Interval | None:
    if label in found:
        return _total([outcome.probability for outcome in found[label]])
    if "unexplored" in found:  # an outcome that is not listed may hide there
        return Interval(Fraction(0), found["unexplored"][0].probability.upper)
    return _ZERO


def _posterior(label: str, found: dict[str, list[Outcome]]) -> Interval | None:
    if found and "rejected" not in found and "unexplored" not in found:
        return _probability(label, found)
    if label in found:
        return _total([outcome.posterior for outcome in found[label]])
    is_defined = any(outcomes[0].posterior for outcomes in found.values())
    return _ZERO if is_defined and "unexplored" not in found else None


def _total(parts: Sequence[Interval | None]) -> Interval | None:
    """Errors in one line share a label."""
    known = [part for part in parts if part]
    if len(known) < len(parts):
        return None
    lower, upper = sum(part.lower for part in known), sum(part.upper for part in known)
    return Interval(lower, min(upper, Fraction(1)))


def _short(label: str) -> str:
    """As a question has it: a value that is named like a kind of outcome is in quotes."""
    value = label.removeprefix("return ")
    return f'"{value}"' if value != label and value in (*_KINDS, "termination") else value


def _order(outcome: Outcome) -> tuple[Any, ...]:
    value = () if outcome.value is None else (outcome.value,)
    return _KINDS.index(outcome.kind), outcome.file or "", outcome.line or 0, value


def _weight(column: Column) -> tuple[bool, Fraction | float]:
    """An error or an unexplored part matters however improbable it is."""
    is_special = column.outcome is not None and column.outcome.kind != "return"
    return is_special, max(cell.lower for cell in column.cells if cell)
