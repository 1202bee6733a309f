"""A report drawn for the terminal."""

from collections.abc import Iterator
from textwrap import wrap

from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.results.report import Report, Requirement
from ..report_tables import ReportTables, Table
from ..visible import visible
from ..wording import ANSWERS, verdict_text
from .histogram import histogram
from .tables import Row, table

_OUTCOME_COLOURS = {None: "cyan", "return": "cyan", "reached": "green", "error": "red"}
_STATUS_COLOURS = {"certified": "green", "inconclusive": "yellow"}
_LABEL_WIDTH = len("termination  ")


def results(
    report: Report, conclusion: str, row_limit: int | None, console: Console
) -> Iterator[RenderableType]:
    """The sections that the report has content for, and then the conclusion."""
    yield from sections(report, row_limit, console)
    yield from conclusion_lines(report.status, conclusion, console)


def sections(report: Report, row_limit: int | None, console: Console) -> Iterator[RenderableType]:
    page = _Page(report, row_limit, console)
    for section in (
        page.histograms(of_return=True),
        page.table(page.tables.outcomes()),
        page.table(page.tables.variables()),
        page.summary(),
        page.table(page.tables.rewards()),
        page.histograms(of_return=False),
        page.table(page.tables.answers()),
        page.requirements(),
    ):
        if parts := list(section):
            yield from parts
            yield Text()


def conclusion_lines(status: str, conclusion: str, console: Console) -> Iterator[Text]:
    colour = _STATUS_COLOURS.get(status, "red")
    for number, line in enumerate(_wrapped(conclusion, console.width)):
        text = Text(line)
        if number == 0:
            text.stylize(f"bold {colour}", 0, line.find(":") + 1)
        yield text


class _Page:
    def __init__(self, report: Report, row_limit: int | None, console: Console) -> None:
        self.report, self.console = report, console
        self.tables = ReportTables(report, row_limit, "~" if console.options.ascii_only else "≈")

    def table(self, content: Table | None) -> Iterator[RenderableType]:
        if content is None:
            return
        rows = [
            Row(
                visible(entry.label),
                entry.cells,
                entry.share.lower if entry.share else None,
                _OUTCOME_COLOURS.get(entry.kind, "yellow"),
            )
            for entry in content.entries
        ]
        yield from table(content.headers, rows, self.console)
        if content.omitted:
            note = f"{content.omission}; `--all` or `--json` gives the rest"
            yield from (Text(line, "dim") for line in _wrapped(note, self.console.width))

    def histograms(self, of_return: bool) -> Iterator[RenderableType]:
        for name, distribution, remark in self.tables.distributions("`--all` or `--json` gives"):
            if (name == "return") == of_return:
                yield from histogram(name, distribution, remark, self.console)

    def summary(self) -> Iterator[Text]:
        if termination := self.report.termination:
            yield _labelled("termination", self.tables.number(termination.probability))
            label = "verdict"
            for line in _wrapped(verdict_text(self.report), self.console.width - _LABEL_WIDTH):
                yield _labelled(label, line)
                label = ""
        if self.report.mean:
            yield _labelled("mean value", self.tables.number(self.report.mean))

    def requirements(self) -> Iterator[Text]:
        for requirement in self.report.requirements:
            word, colour = ANSWERS[requirement.holds]
            yield Text.assemble(
                (word.ljust(_LABEL_WIDTH), f"bold {colour}"),
                visible(requirement.claim),
                (self.found(requirement), "dim"),
            )

    def found(self, requirement: Requirement) -> str:
        """The value that decided a claim, unless the claim holds."""
        value = None if requirement.holds else self.tables.significant(requirement.value)
        return f"   it is {value}" if value else ""


def _wrapped(prose: str, width: int) -> list[str]:
    return wrap(prose, width, break_long_words=False, break_on_hyphens=False)


def _labelled(label: str, value: str) -> Text:
    return Text.assemble((label.ljust(_LABEL_WIDTH), "bold"), value)
