"""The rows and cells that a report shows, whether in a terminal or as HTML."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from heapq import nlargest
from typing import TypeVar

from ..analysis.results.report import Distribution, Interval, Outcome, OutcomeKind, Report
from .histogram import remark
from .intervals import interval_text, significant_text
from .wording import counted, is_grammar, outcome_label, telling_variables

T = TypeVar("T")


@dataclass(frozen=True)
class Entry:
    """A row. An outcome has a `kind`, and a `share` to draw: its posterior, where one is shown."""

    label: str
    cells: Sequence[str]
    kind: OutcomeKind | None = None
    share: Interval | None = None


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    entries: Sequence[Entry]
    omitted: int = 0

    @property
    def omission(self) -> str:
        return f"and {counted(self.omitted, f'more {self.headers[0]}')}"


@dataclass(frozen=True)
class ReportTables:
    """A table is None if the report has nothing for it."""

    report: Report
    row_limit: int | None
    about: str = "≈"

    def outcomes(self) -> Table | None:
        outcomes = self.report.outcomes
        if not outcomes or is_grammar(self.report):
            return None
        if self.bins_returns:
            return self.other_outcomes()
        # An error or an unexplored part matters however improbable it is.
        shown = largest(
            outcomes, self.row_limit, lambda row: (row.kind != "return", row.probability.lower)
        )
        has_posterior = has_posteriors(shown)
        entries = []
        for outcome in shown:
            cells = [outcome.probability, *([outcome.posterior] if has_posterior else [])]
            label = outcome_label(outcome, self.report.file)
            entries.append(Entry(label, list(map(self.number, cells)), outcome.kind, cells[-1]))
        headers = ["outcome", "probability", *(["posterior"] if has_posterior else [])]
        return Table(headers, entries, len(outcomes) - len(shown))

    @property
    def bins_returns(self) -> bool:
        """Whether the distribution of the returned number stands in for its rows."""
        is_long = self.row_limit is not None and len(self.report.outcomes) > self.row_limit
        return is_long and "return" in self.report.distributions

    def other_outcomes(self) -> Table | None:
        outcomes = tuple(each for each in self.report.outcomes if each.kind != "return")
        others = replace(self.report, outcomes=outcomes, distributions={})
        return replace(self, report=others).outcomes()

    def distributions(self, more_rows: str) -> Iterator[tuple[str, Distribution, str]]:
        """Each with its name and a remark. `more_rows` says where a binned value is listed."""
        report = self.report
        ends = report.termination and report.termination.probability.lower == 1
        kinds = {each.kind for each in report.outcomes} - {"unexplored"}
        for name, each in report.distributions.items():
            is_certain = bool(ends) and (each.given != "return" or kinds == {"return"})
            words = remark(each, is_certain)
            if name == "return" and self.bins_returns:
                values = sum(outcome.kind == "return" for outcome in report.outcomes)
                words += f" {more_rows} each of the {counted(values, 'value')}."
            yield name, each, words.strip()

    def variables(self) -> Table | None:
        variables = list(telling_variables(self.report, self.row_limit).items())
        if not variables:
            return None
        if is_grammar(self.report):  # all is well at 1, so the telling rows are far from it
            headers = ["nonterminal", "finite derivation"]
            shown = largest(variables, self.row_limit, lambda r: (True, _distance_from_one(r[1])))
        else:
            headers = ["variable", "value"]
            shown = largest(variables, self.row_limit, lambda row: (True, row[1].lower))
        entries = [Entry(name, [self.number(value)]) for name, value in shown]
        return Table(headers, entries, len(self.report.variables) - len(shown))

    def rewards(self) -> Table | None:
        entries = [
            Entry(name, [self.number(r.total), self.number(r.given_termination) or "undefined"])
            for name, r in self.report.rewards.items()
        ]
        headers = ["reward", "expected total", "given termination"]
        return Table(headers, entries) if entries else None

    def answers(self) -> Table | None:
        entries = [
            Entry(
                a.question, [self.significant(a.value) or ("none" if a.is_undefined else "unknown")]
            )
            for a in self.report.answers
        ]
        return Table(["question", "answer"], entries) if entries else None

    def significant(self, interval: Interval | None) -> str:
        return significant_text(interval, self.report.eps, self.about) if interval else ""

    def number(self, interval: Interval | None) -> str:
        return interval_text(interval, self.report.eps, self.about) if interval else ""


def has_posteriors(outcomes: Sequence[Outcome]) -> bool:
    return any(each.posterior and each.posterior != each.probability for each in outcomes)


def largest(
    rows: Sequence[T], limit: int | None, size: Callable[[T], tuple[bool, Fraction | float]]
) -> Sequence[T]:
    """As many of the largest rows as the limit allows, in their own order."""
    if limit is None or len(rows) <= limit:
        return rows
    kept = nlargest(limit, range(len(rows)), key=lambda index: size(rows[index]))
    return [rows[index] for index in sorted(kept)]


def _distance_from_one(value: Interval) -> Fraction | float:
    return max(1 - value.upper, value.lower - 1, 0)
