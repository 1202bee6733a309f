"""The rows and words of a distribution, whether in a terminal or as HTML."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ..analysis.results.report import Bin, Distribution, Interval
from ..lang.source.decimals import decimal_text, fraction_text, places_of
from .figures import figure

DIGITS = 4
NAMES = {0.5: "median", 0.9: "90%", 0.99: "99%", 0.999: "99.9%"}


class Line(NamedTuple):
    label: str
    probability: Interval
    cumulative: Interval | None  # the tail has none


def lines(distribution: Distribution) -> list[Line]:
    bins = distribution.bins
    found = [Line(label(each), each.probability, each.cumulative) for each in bins]
    if distribution.tail.upper > 0:
        found.append(Line(f"over {amount(bins[-1].last)}", distribution.tail, None))
    return found


def label(row: Bin) -> str:
    return amount(row.first) + ("" if row.first == row.last else f" to {amount(row.last)}")


def amount(value: Fraction | float) -> str:
    if value == math.inf:
        return "inf"
    value = Fraction(value)
    places = places_of(value)
    return decimal_text(value) if places and places <= 6 else fraction_text(value)


def share_text(share: Interval) -> str:
    """Only a certainty reads as 1."""
    text = figure(share, DIGITS)
    return "~1" if text == "1" and share.lower < 1 else text


def facts(distribution: Distribution) -> Iterator[tuple[str, str]]:
    """The mean, the spread and the quantiles, as far as they are known."""
    for name, bounds in ("mean", distribution.mean), ("std dev", distribution.deviation):
        if bounds and (bounds.lower != 0 or bounds.upper != math.inf):
            yield name, signed_figure(bounds)
    for level, bounds in distribution.quantiles.items():
        if bounds and bounds.is_exact:
            yield NAMES[level], amount(bounds.lower)
        elif bounds and bounds.upper != math.inf:
            yield NAMES[level], f"{amount(bounds.lower)} to {amount(bounds.upper)}"
        elif bounds and bounds.lower != 0:
            yield NAMES[level], f">={amount(bounds.lower)}"


def signed_figure(bounds: Interval) -> str:
    if bounds.lower >= 0:
        return figure(bounds)
    if bounds.upper > 0:
        size = figure(Interval(Fraction(0), max(-bounds.lower, bounds.upper)))
        return f"within {size.removeprefix('<=')} of 0"
    size = figure(Interval(-bounds.upper, -bounds.lower))
    if size[0] in "<>":
        return f"between {amount(math.floor(bounds.lower))} and {amount(math.ceil(bounds.upper))}"
    return f"-{size}"


def facts_text(distribution: Distribution) -> list[str]:
    return [f"{name} {value}" for name, value in facts(distribution)]


def remark(distribution: Distribution, is_certain: bool) -> str:
    """`is_certain` says that its condition always holds, and so is not worth a word."""
    widths = [each.last - each.first for each in distribution.bins[-3:]]
    conditions = {"return": "Given that a run returns.", "termination": "Given termination."}
    words = [] if is_certain or not distribution.given else [conditions[distribution.given]]
    if len(widths) == 3 and 0 < 2 * widths[0] <= widths[1]:
        words.append("Each bin is wider than the one before.")
    return " ".join(words)
