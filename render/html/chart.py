"""The distribution as inline SVG. Widths are percentages, so text keeps its size on any screen."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...analysis.results.report import Distribution, Report
from ...lang.source.decimals import decimal_text, exponent_of
from ..figures import chance
from ..histogram import amount, facts, lines
from ..intervals import interval_text, significant_text
from ..report_tables import Entry, Table, has_posteriors
from ..wording import is_grammar
from .distribution import Bar, Column, distribution
from .markup import Markup, tag, with_code
from .tables import table

_HEIGHT, _AXIS_HEIGHT = 200, 24
_GRID_STEPS = 4
_AXIS_CHARACTERS = 36  # what fits along the axis of a phone
_LONGEST_TICK = 14


def charts(report: Report) -> list[Markup]:
    if not report.outcomes or is_grammar(report):
        return []
    figures = [_figure(report, is_posterior=False)]
    if has_posteriors(report.outcomes):
        figures.append(_figure(report, is_posterior=True))
    return [tag("div.charts", figures)] if any(figures) else []


def histogram(name: str, shown: Distribution, remark: str, eps: Fraction) -> Markup:
    """The columns, the figures that sum them up, and their table for who unfolds it."""
    rows = lines(shown)
    firsts = [*(each.first for each in shown.bins), shown.bins[-1].last]
    columns = [
        Column(first, f"{name} {row.label}", row.probability, row.cumulative is None)
        for first, row in zip(firsts, rows, strict=False)
    ]
    entries = [
        Entry(label, [significant_text(p, eps), interval_text(upto, eps) if upto else "tail"])
        for label, p, upto in rows
    ]
    title = f"Distribution of {name}"
    return tag(
        "figure.card",
        tag("figcaption", tag("strong", title), _key(has_tail=columns[-1].is_tail)),
        _column_chart(columns, title, eps),
        tag("dl.summary", (tag("div", tag("dt", k), tag("dd", v)) for k, v in facts(shown))),
        tag("p.aside", with_code(remark)) if remark else None,
        tag(
            "details",
            tag("summary", "The bins, with their bounds"),
            table(Table([name, "probability", "cumulative"], entries), ""),
        ),
    )


def _key(has_tail: bool = False) -> Markup:
    parts = tag("span.lower", "lower bound"), tag("span.gap", "up to upper bound")
    return tag("span.key", parts, tag("span.yellow", "tail") if has_tail else None)


def _figure(report: Report, is_posterior: bool) -> Markup | None:
    columns, bars, remark = distribution(report, is_posterior)
    if not columns and not bars:
        return None
    title = "Posterior" if is_posterior else "Probability"
    return tag(
        "figure.card",
        tag("figcaption", tag("strong", title), _key()),
        _column_chart(columns, f"{title} of each returned value", report.eps) if columns else None,
        tag("p.aside", remark) if remark else None,
        tag("div.bars", (_bar(bar, report.eps) for bar in bars)) if bars else None,
    )


def _bar(bar: Bar, eps: Fraction) -> Markup:
    drawing = tag(
        "svg",
        tag("rect.track", width="100%", height="100%"),
        tag("rect.gap", width=_percent(min(bar.bounds.upper, 1)), height="100%"),
        tag("rect.lower", width=_percent(min(bar.bounds.lower, 1)), height="100%"),
        aria_hidden="true",
    )
    return tag(
        f"div.{bar.kind}",
        tag("span", bar.label),
        drawing,
        tag("span.amount", chance(bar.bounds)),
        title=f"{bar.label}: {interval_text(bar.bounds, eps)}",
    )


def _column_chart(columns: Sequence[Column], title: str, eps: Fraction) -> Markup:
    highest = Fraction(min(max(column.bounds.upper for column in columns), 1) or 1)
    step = _round_step(highest / _GRID_STEPS)
    levels = [step * index for index in range(math.ceil(highest / step) + 1)]
    grid = []
    for level in levels:
        y = f"{float(_HEIGHT * (1 - level / levels[-1])):.1f}"
        grid.append(tag("line", x1="0", x2="100%", y1=y, y2=y))
        grid.append(tag("text.level", decimal_text(level), x="-8", y=y))
    drawing = tag(
        "svg",
        grid,
        _drawn_columns(columns, levels[-1], eps),
        _ticks(columns),
        height=str(_HEIGHT + _AXIS_HEIGHT),
        role="img",
        aria_label=title,
    )
    label_width = max(len(decimal_text(level)) for level in levels)
    return tag("div.columns", drawing, style=f"padding-left:{label_width + 2}ch")


def _drawn_columns(columns: Sequence[Column], top: Fraction, eps: Fraction) -> Iterator[Markup]:
    slot = 1 / len(columns)
    width = slot * (0.76 if len(columns) <= 60 else 1)

    def rect(kind: str, index: int, value: Fraction | float) -> Markup:
        height = float(_HEIGHT * min(value, top) / top)
        x, y = _percent((index + 0.5) * slot - width / 2), f"{_HEIGHT - height:.2f}"
        return tag(f"rect.{kind}", x=x, y=y, width=_percent(width), height=f"{height:.2f}")

    for index, column in enumerate(columns):
        if column.bounds.upper > 0:
            yield tag(
                "g.yellow" if column.is_tail else "g",
                tag("title", f"{column.label}: {interval_text(column.bounds, eps)}"),
                rect("target", index, top),
                rect("gap", index, column.bounds.upper),
                rect("lower", index, column.bounds.lower),
            )


def _ticks(columns: Sequence[Column]) -> Iterator[Markup]:
    labels = [">" * column.is_tail + _tick_text(column.first) for column in columns]
    room = max(_AXIS_CHARACTERS // (max(map(len, labels)) + 1), 2)
    stride = math.ceil(_round_step(Fraction(len(columns), room)))
    spacing = (
        stride * (columns[len(columns) // 2].first - columns[len(columns) // 2 - 1].first) or 1
    )
    round_ones = (index for index, each in enumerate(columns[:stride]) if each.first % spacing == 0)
    for index in range(next(round_ones, 0), len(columns), stride):
        x = _percent((index + 0.5) / len(columns))
        yield tag("text.tick", labels[index], x=x, y=str(_HEIGHT + _AXIS_HEIGHT - 6))


def _tick_text(value: Fraction) -> str:
    text = amount(value)
    if len(text) <= _LONGEST_TICK:
        return text
    unit = Fraction(10) ** exponent_of(value)
    return f"≈{float(value / unit):.3g}e{exponent_of(value)}".removesuffix("e0")


def _round_step(least: Fraction) -> Fraction:
    """The first of …, 0.5, 1, 2, 5, 10, … that is no less than `least`."""
    unit = Fraction(10) ** exponent_of(least)
    return next(factor * unit for factor in (1, 2, 5, 10) if factor * unit >= least)


def _percent(share: Fraction | float) -> str:
    return f"{float(100 * share):.3f}%"
