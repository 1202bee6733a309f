"""What a reader has to see first: the verdict, the main figures, requirements and warnings."""

import math
from collections.abc import Iterator

from ...analysis.results.report import Interval, Report
from ...lang.source.diagnostics import Diagnostic
from ...lang.source.text import Span
from ..figures import chance, figure
from ..intervals import interval_text
from ..wording import ANSWERS, analysis_conclusion, verdict_text
from .markup import Content, Markup, tag, with_code

_VERDICT_COLOURS = {"past": "green", "non-ast": "red"}
_STATUS_COLOURS = {"certified": "green", "inconclusive": "yellow"}
_EXCERPT_REACH = 80


def heading(report: Report, flags: str) -> Markup:
    badge, title = None, "Least solution of the equations" if report.variables else "No verdict"
    if report.termination:
        verdict, text = report.termination.verdict, verdict_text(report)
        badge = tag(f"span.pill.{_VERDICT_COLOURS.get(verdict, 'yellow')}", verdict)
        title = text[0].upper() + text[1:]
    return tag(
        "header",
        tag("p.subject", tag("span.brand", "rpp"), tag("span", report.file, " ", flags), badge),
        tag("h1", title),
        conclusion(report),
        tag("dl.tiles", _tiles(report)),
    )


def conclusion(report: Report) -> Markup:
    word, colon, rest = analysis_conclusion(report).partition(":")
    colour = _STATUS_COLOURS.get(report.status, "red")
    return tag("p.conclusion", tag(f"strong.{colour}", word, colon), rest)


def requirements(report: Report) -> Markup | None:
    items = []
    for requirement in report.requirements:
        word, colour = ANSWERS[requirement.holds]
        items.append(tag("li", tag(f"span.pill.{colour}", word), tag("code", requirement.claim)))
    return tag("ul.card.requirements", items, aria_label="requirements") if items else None


def warnings(report: Report) -> Content:
    # Each place where a run can fail is among the outcomes already.
    return [_warning(each) for each in report.diagnostics if each.code != "run-may-fail"]


def _tiles(report: Report) -> Iterator[Markup]:
    def tile(label: str, short: str, bounds: Interval) -> Markup:
        full = interval_text(bounds, report.eps)
        return tag(
            "div.card",
            tag("dt", label),
            tag("dd.large", "∞" if short == "inf" else short.replace(">=", "≥ ")),
            tag("dd.bounds", "exact" if full == short else full),
        )

    if termination := report.termination:
        ends = termination.probability
        # So close to 1, what matters is how much is proved.
        short = figure(Interval(ends.lower, math.inf)) if chance(ends) == "~1" else chance(ends)
        yield tile("termination", short, ends)
    if mean := report.mean:
        yield tile("mean value", _signed_figure(mean), mean)
    for name, reward in report.rewards.items():
        yield tile(f"expected {name}", figure(reward.total), reward.total)
        if (given := reward.given_termination) and given != reward.total:
            yield tile(f"{name} given termination", figure(given), given)


def _signed_figure(bounds: Interval) -> str:
    """`figure` is for values that cannot be negative, and a mean can."""
    if bounds.lower >= 0:
        return figure(bounds)
    if bounds.upper >= 0:
        return "~0" if bounds.upper - bounds.lower < 1e-4 else "?"
    size = figure(Interval(-bounds.upper, -bounds.lower))
    return f"-{size}".replace("->=", "≤ -").replace("-<", "> -")


def _warning(diagnostic: Diagnostic) -> Markup:
    colour = "red" if diagnostic.severity == "error" else "yellow"
    return tag(
        f"div.notice.{colour}",
        tag(
            "p",
            tag("strong", f"{diagnostic.severity}[{diagnostic.code}]"),
            " ",
            with_code(diagnostic.message),
        ),
        _excerpt(diagnostic.span) if diagnostic.span else None,
        [(tag("p", with_code(note)), _excerpt(span)) for span, note in diagnostic.related],
        tag("p.aside", "help: ", with_code(diagnostic.help)) if diagnostic.help else None,
    )


def _excerpt(span: Span) -> Markup:
    line, start = span.source.line_text(span.line), span.column - 1
    end = start + min(max(span.end - span.start, 0), _EXCERPT_REACH)
    return tag(
        "div.excerpt",
        tag("span.place", f"{span.source.name}:{span.line}:{span.column}"),
        line[max(0, start - _EXCERPT_REACH) : start].lstrip(),
        tag("mark", line[start:end]),
        line[end : end + _EXCERPT_REACH],
    )
