"""Puts the parts of a report or an explanation together."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...analysis.explain.explanation import Explanation, Paragraph
from ...analysis.results.report import Report
from ...version import __version__
from ..histogram import remark
from ..notes import legend
from ..report_tables import ReportTables
from .chart import charts, histogram
from .counterexample import counterexample_card
from .heading import conclusion, heading, requirements, warnings
from .listing import listing
from .markup import Content, Markup, stylesheet, tag
from .tables import summary, table

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


@dataclass(frozen=True)
class View:
    """How much to show, and where the reader finds the rest. No `row_limit` shows everything."""

    row_limit: int | None
    flags: str = ""
    more_rows: str = "`--all` or `--json` gives"
    more_lines: str = "`--all` shows"


IN_A_NOTEBOOK = View(row_limit=25, more_rows="`.to_json()` has", more_lines="`.files` has")


def document(explanation: Explanation, view: View) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{explanation.report.file} {view.flags}".strip(), " · rpp"),
        stylesheet("document.css"),
    )
    footer = tag("footer", f"Made by rpp {__version__}")
    body = tag("body", tag("main", explanation_body(explanation, view)), footer)
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en').html}\n"


def explanation_body(explanation: Explanation, view: View) -> Markup:
    report = explanation.report
    is_abridged = view.row_limit is not None
    listings = [
        listing(explanation, file, view.more_lines if is_abridged else None)
        for file in explanation.files
    ]
    if text := legend(explanation):
        tooltips = "" if explanation.runs == "none" else " So do the tooltips."
        listings.append(tag("p.aside", text, tooltips))
    return _root(
        "div",
        heading(report, view.flags),
        requirements(report),
        warnings(report),
        _section("Source", listings),
        _section("Results", [*charts(report), *_tables(report, view), *_spread(explanation)]),
        [
            _section(found.title, [counterexample_card(found, report.file or "")])
            for found in explanation.counterexamples
        ],
        _section("Proof", [tag("div.card.proof", map(_paragraph, explanation.proof))])
        if explanation.proof
        else None,
    )


def report_body(report: Report, view: View) -> Markup:
    return _root(
        "div.compact",
        summary(report),
        _tables(report, view),
        requirements(report),
        warnings(report),
        conclusion(report),
    )


def _root(selector: str, *parts: Content) -> Markup:
    # The last two classes keep MathJax 2 and 3 from reading `$…$` in a notebook as a formula.
    return tag(f"{selector}.rpp.tex2jax_ignore.mathjax_ignore", stylesheet("results.css"), parts)


def _section(title: str, parts: list[Markup]) -> Markup | None:
    return tag("section", tag("h2", title), parts) if parts else None


def _tables(report: Report, view: View) -> Iterator[Markup]:
    tables = ReportTables(report, view.row_limit)
    for name, distribution, words in tables.distributions(view.more_rows):
        yield histogram(name, distribution, words, report.eps)
    for content in filter(
        None, (tables.outcomes(), tables.variables(), tables.rewards(), tables.answers())
    ):
        yield table(content, view.more_rows)


def _spread(explanation: Explanation) -> Iterator[Markup]:
    if explanation.reward and (found := explanation.distribution):
        words = remark(found, is_certain=explanation.runs == "all")
        yield histogram(explanation.reward, found, words, explanation.report.eps)


def _paragraph(paragraph: Paragraph) -> Content:
    formulas = [tag("div", formula) for formula in paragraph.formulas]
    return tag("p", paragraph.text), tag("div.formulas", formulas) if formulas else None
