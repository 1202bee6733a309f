"""Lengthens the series of a count until its tail is negligible."""

from bisect import bisect_left
from collections.abc import Sequence

from ....checker.rationals import Interval, Rational
from ....checker.series.rules import Part, SeriesBounds
from ....compiler.budget import Budget
from ....compiler.passes.counts.split import Split
from ...counts.distribution import CountSeries
from ...counts.joining import joined
from ...questions.needs import Effort, Need
from ...request.checked_options import Settings
from ...results.findings import Finding
from ..lemmas import SearchedLemmas

FIRST_DEGREE = 128
MOST_DEGREE, MOST_CELLS, MOST_MULTIPLICATIONS = 1 << 17, 2e7, 5e10


def with_series(
    split: Split, body: Finding, negligible: Rational, settings: Settings, budget: Budget
) -> Finding:
    series, lemmas = CountSeries(body), SearchedLemmas(settings, budget)
    limit = split.limit // series.unit

    def tail(bounds: SeriesBounds, degree: int) -> Interval:
        return bounds.total(Part(series.tail, degree, degree))

    def reads(bounds: SeriesBounds) -> Sequence[Part] | None:
        degree = bounds.degree
        (least, most), parts = tail(bounds, degree), [Part(e, 0, degree) for e in series.exits]
        if most <= negligible:
            return parts
        is_last = least <= negligible < most < 1 or degree == limit
        return [*parts, Part(series.tail, degree, degree)] if is_last else None

    effort = Effort(min(limit, MOST_DEGREE), MOST_CELLS, MOST_MULTIPLICATIONS)
    need = Need([*series.exits, series.tail], min(FIRST_DEGREE, limit), reads, effort)
    bounds = series.proved(lemmas, need)
    # Where the series reaches the end of the count, the report leaves nothing out.
    enough = 0 if tail(bounds, bounds.degree).upper == 0 else negligible
    degree = bisect_left(range(bounds.degree), True, key=lambda k: tail(bounds, k).upper <= enough)
    with budget.stage("report"):
        finding = joined(split, body, series.distribution(bounds, degree), lemmas, budget)
    return finding._replace(limit=lemmas.limit)
