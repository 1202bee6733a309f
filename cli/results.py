"""A report drawn for the terminal."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from heapq import nlargest
from textwrap import wrap
from typing import TypeVar

from rich.console import Console, RenderableType
from rich.text import Text

from ..analysis.report import Interval, Report
from .numbers import interval_text
from .tables import Row, table
from .visible import visible
from .wording import ANSWERS, counted, is_grammar, outcome_label, verdict_text

T = TypeVar("T")

_OUTCOME_COLOURS = {"return": "cyan", "reached": "green", "error": "red"}
_STATUS_COLOURS = {"certified": "green", "inconclusive": "yellow"}
_LABEL_WIDTH = len("termination  ")


def results(
    report: Report, conclusion: str, row_limit: int | None, console: Console
) -> Iterator[RenderableType]:
    """The sections that the report has content for, and then the conclusion."""
    yield from sections(report, row_limit, console)
    yield from conclusion_lines(report, conclusion, console)


def sections(report: Report, row_limit: int | None, console: Console) -> Iterator[RenderableType]:
    page = _Page(report, row_limit, console)
    for section in (page.outcomes, page.variables, page.summary, page.rewards, page.requirements):
        if parts := list(section()):
            yield from parts
            yield Text()


def conclusion_lines(report: Report, conclusion: str, console: Console) -> Iterator[Text]:
    colour = _STATUS_COLOURS.get(report.status, "red")
    for number, line in enumerate(_Page(report, None, console).wrapped(conclusion)):
        text = Text(line)
        if number == 0:
            text.stylize(f"bold {colour}", 0, line.find(":") + 1)
        yield text


@dataclass(frozen=True)
class _Page:
    report: Report
    row_limit: int | None
    console: Console

    def outcomes(self) -> Iterator[RenderableType]:
        outcomes = self.report.outcomes
        if not outcomes or is_grammar(self.report):
            return
        # An error or an unexplored part matters however improbable it is.
        shown = self.largest(outcomes, lambda row: (row.kind != "return", row.probability.lower))
        has_posterior = any(o.posterior and o.posterior != o.probability for o in shown)
        rows = []
        for outcome in shown:
            cells = [outcome.probability, *([outcome.posterior] if has_posterior else [])]
            charted = cells[-1]
            rows.append(
                Row(
                    visible(outcome_label(outcome, self.report.file)),
                    [self.number(cell) for cell in cells],
                    charted.lower if charted else None,
                    _OUTCOME_COLOURS.get(outcome.kind, "yellow"),
                )
            )
        headers = ["outcome", "probability", *(["posterior"] if has_posterior else [])]
        yield from table(headers, rows, self.console)
        yield from self.omitted(len(outcomes) - len(shown), "more outcome")

    def variables(self) -> Iterator[RenderableType]:
        variables = list(self.report.variables.items())
        if not variables:
            return
        if is_grammar(self.report):  # all is well at 1, so the telling rows are far from it
            headers = ["nonterminal", "finite derivation"]
            shown = self.largest(variables, lambda row: (True, _distance_from_one(row[1])))
        else:
            headers = ["variable", "value"]
            shown = self.largest(variables, lambda row: (True, row[1].lower))
        rows = [Row(visible(name), [self.number(value)]) for name, value in shown]
        yield from table(headers, rows, self.console)
        yield from self.omitted(len(variables) - len(shown), f"more {headers[0]}")

    def summary(self) -> Iterator[Text]:
        if termination := self.report.termination:
            yield _labelled("termination", self.number(termination.probability))
            label = "verdict"
            for line in self.wrapped(verdict_text(self.report), _LABEL_WIDTH):
                yield _labelled(label, line)
                label = ""
        if self.report.mean:
            yield _labelled("mean value", self.number(self.report.mean))

    def rewards(self) -> Iterator[RenderableType]:
        rows = [
            Row(
                visible(name),
                [self.number(reward.total), self.number(reward.given_termination) or "undefined"],
            )
            for name, reward in self.report.rewards.items()
        ]
        if rows:
            yield from table(["reward", "expected total", "given termination"], rows, self.console)

    def requirements(self) -> Iterator[Text]:
        for requirement in self.report.requirements:
            word, colour = ANSWERS[requirement.holds]
            yield Text.assemble(
                (word.ljust(_LABEL_WIDTH), f"bold {colour}"), visible(requirement.claim)
            )

    def number(self, interval: Interval | None) -> str:
        about = "~" if self.console.options.ascii_only else "≈"
        return interval_text(interval, self.report.eps, about) if interval else ""

    def largest(
        self, rows: Sequence[T], size: Callable[[T], tuple[bool, Fraction | float]]
    ) -> Sequence[T]:
        """As many of the largest rows as the limit allows, in their own order."""
        if self.row_limit is None or len(rows) <= self.row_limit:
            return rows
        kept = nlargest(self.row_limit, range(len(rows)), key=lambda index: size(rows[index]))
        return [rows[index] for index in sorted(kept)]

    def omitted(self, count: int, noun: str) -> Iterator[Text]:
        if count:
            note = f"and {counted(count, noun)}; `--all` or `--json` gives the rest"
            yield from (Text(line, "dim") for line in self.wrapped(note))

    def wrapped(self, prose: str, indent: int = 0) -> list[str]:
        width = self.console.width - indent
        return wrap(prose, width, break_long_words=False, break_on_hyphens=False)


def _distance_from_one(value: Interval) -> Fraction | float:
    return max(1 - value.upper, value.lower - 1, 0)


def _labelled(label: str, value: str) -> Text:
    return Text.assemble((label.ljust(_LABEL_WIDTH), "bold"), value)
