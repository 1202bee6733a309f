"""Results as a few lines of plain text, for `print` and the Python prompt."""

from collections.abc import Iterator

from ..analysis.results.report import Report
from .report_tables import ReportTables, Table
from .visible import visible
from .wording import ANSWERS, analysis_conclusion, verdict_text

ROW_LIMIT = 10
LONGEST_LABEL = 60


def report_text(report: Report) -> str:
    tables = ReportTables(report, ROW_LIMIT)
    lines: list[str] = []
    for content in filter(None, (tables.outcomes(), tables.variables())):
        lines += table_lines(content)
    if report.termination:
        lines.append(f"termination {tables.number(report.termination.probability)}")
        lines.append(f"verdict {verdict_text(report)}")
    if report.mean:
        lines.append(f"mean value {tables.number(report.mean)}")
    for content in filter(None, (tables.rewards(), tables.answers())):
        lines += table_lines(content)
    lines += [f"{ANSWERS[each.holds][0]}: {each.claim}" for each in report.requirements]
    lines += map(str, report.diagnostics[:ROW_LIMIT])
    return "\n".join(map(visible, [*lines, analysis_conclusion(report)]))


def table_lines(content: Table) -> Iterator[str]:
    rows = [content.headers, *([_short(entry.label), *entry.cells] for entry in content.entries)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield visible("   ".join(map(str.ljust, row, widths)).rstrip())
    if content.omitted:
        yield content.omission


def _short(label: str) -> str:
    return label if len(label) <= LONGEST_LABEL else f"{label[: LONGEST_LABEL - 3]}..."
