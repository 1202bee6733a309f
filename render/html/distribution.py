"""Which bars a chart of the outcomes has, and in which order."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ...analysis.results.report import Interval, Outcome, Report
from ...lang.types.text import value_text
from ..report_tables import largest
from ..wording import counted, outcome_label

LEAST_COLUMNS, MOST_BARS = 4, 16
_SPARSEST = 8  # whole numbers get a linear axis if one in this many is an outcome


class Bar(NamedTuple):
    label: str
    bounds: Interval
    kind: str = "return"


class Column(NamedTuple):
    """Some values, of which `first` is the least."""

    first: Fraction
    label: str
    bounds: Interval
    is_tail: bool = False


class Distribution(NamedTuple):
    """Returned numbers are columns along an axis, and every other outcome is a labelled bar.

    Numbers that have a histogram are left to that.
    """

    columns: Sequence[Column]
    bars: Sequence[Bar]
    remark: str = ""


def distribution(report: Report, is_posterior: bool) -> Distribution:
    measured = [
        (outcome, bounds)
        for outcome in report.outcomes
        if (bounds := outcome.posterior if is_posterior else outcome.probability)
    ]
    numbers = {n: bounds for outcome, bounds in measured if (n := _number(outcome)) is not None}
    has_histogram = "return" in report.distributions
    if len(numbers) < LEAST_COLUMNS and not has_histogram:
        numbers = {}
    bars = _fewer(
        [
            Bar(outcome_label(outcome, report.file), bounds, outcome.kind)
            for outcome, bounds in measured
            if _number(outcome) not in numbers
        ]
    )
    ends = report.termination.probability if report.termination else None
    if ends and ends.upper < 1 and not is_posterior:
        bars.append(Bar("runs forever", Interval(1 - ends.upper, 1 - ends.lower), "endless"))
    columns, remark = _columns(numbers) if numbers and not has_histogram else ([], "")
    return Distribution(columns, bars, remark)


def _number(outcome: Outcome) -> Fraction | None:
    value = outcome.value
    if outcome.kind == "return" and isinstance(value, int | Fraction) and type(value) is not bool:
        return Fraction(value)
    return None


def _fewer(bars: list[Bar]) -> list[Bar]:
    if len(bars) <= MOST_BARS:
        return bars
    kept = largest(bars, MOST_BARS - 1, lambda bar: (bar.kind != "return", bar.bounds.lower))
    rest = [bar.bounds for bar in bars if not any(bar is each for each in kept)]
    return [*kept, Bar(counted(len(rest), "other outcome"), _total(rest), "others")]


def _columns(numbers: dict[Fraction, Interval]) -> tuple[list[Column], str]:
    values, remark = sorted(numbers), ""
    span = values[-1] - values[0] + 1
    if all(value.denominator == 1 for value in values) and span <= _SPARSEST * len(values):
        values = [values[0] + step for step in range(int(span))]
    elif len({after - before for before, after in pairwise(values)}) > 1:
        remark = "The values are in order, but not to scale."
    never = _total([])
    columns = [
        Column(each, f"return {value_text(each)}", numbers.get(each, never)) for each in values
    ]
    return columns, remark


def _total(parts: Iterable[Interval]) -> Interval:
    """The probability of any of some outcomes, which exclude each other."""
    lower: Fraction | float = Fraction(0)
    upper: Fraction | float = Fraction(0)
    for part in parts:
        lower, upper = lower + part.lower, upper + part.upper
    return Interval(lower, min(upper, Fraction(1)))
