"""The tables of a report."""

from ...analysis.results.report import Report
from ..intervals import interval_text
from ..report_tables import Table
from ..wording import verdict_text
from .markup import Markup, tag, with_code


def table(content: Table, more_rows: str) -> Markup:
    head = tag("tr", (tag("th", header, scope="col") for header in content.headers))
    rows = (
        tag(
            "tr",
            tag(f"th.{entry.kind or ''}", entry.label, scope="row"),
            (tag("td", cell) for cell in entry.cells),
        )
        for entry in content.entries
    )
    note = with_code(f"{content.omission}; {more_rows} the rest")
    return tag(
        "div.card",
        tag("div.scrolling", tag("table.numbers", tag("thead", head), tag("tbody", rows))),
        tag("p.omission", note) if content.omitted else None,
    )


def summary(report: Report) -> Markup | None:
    facts = {}
    if report.termination:
        facts["verdict"] = verdict_text(report)
        facts["termination"] = interval_text(report.termination.probability, report.eps)
    if report.mean:
        facts["mean value"] = interval_text(report.mean, report.eps)
    rows = [tag("tr", tag("th", key, scope="row"), tag("td", facts[key])) for key in facts]
    return tag("div.card", tag("table.numbers.facts", tag("tbody", rows))) if rows else None
