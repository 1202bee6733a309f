"""Lengthens the series of a count until its tail is negligible."""

from bisect import bisect_left
from collections.abc import Sequence

from ....checker.rationals import INF, Interval, Rational
from ....checker.series.rules import Part, SeriesBounds
from ....compiler.budget import Budget
from ....compiler.passes.counts.split import Split
from ...counts.distribution import CountSeries
from ...counts.joining import joined
from ...questions.needs import Effort, Need
from ...request.checked_options import Settings
from ...results.findings import Finding
from ..lemmas import SearchedLemmas
from ..widths import bits_of

FIRST_DEGREE, LEAST_GROWTH, GROWTH, MARGIN = 128, 1.3, 6, 1.3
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

    def rounded(degree: float) -> int:
        """Only at the limit itself is the tail an overflow, so no series stops just short of it."""
        return limit if LEAST_GROWTH * degree > limit else int(degree)

    def longer(bounds: SeriesBounds) -> int:
        """Where the tail becomes negligible if it goes on falling as it last did, and a margin."""
        degree, before = bounds.degree, bounds.degree * 3 // 4
        early, late = (tail(bounds, k).upper for k in (before, degree))
        if early is INF or late is INF or not 0 < late < early:
            return rounded(GROWTH * degree)
        fall = bits_of(early) - bits_of(late)
        further = (degree - before) * (bits_of(late) - bits_of(negligible)) / max(fall, 1e-9)
        growth = max(1 + MARGIN * further / degree, LEAST_GROWTH)
        return rounded(degree * (growth if growth <= 2 * GROWTH else GROWTH))

    effort = Effort(min(limit, MOST_DEGREE), MOST_CELLS, MOST_MULTIPLICATIONS)
    need = Need([*series.exits, series.tail], rounded(FIRST_DEGREE), reads, effort, longer)
    bounds = series.proved(lemmas, need)
    # Where the series reaches the end of the count, the report leaves nothing out.
    enough = 0 if tail(bounds, bounds.degree).upper == 0 else negligible
    degree = bisect_left(range(bounds.degree), True, key=lambda k: tail(bounds, k).upper <= enough)
    with budget.stage("report"):
        finding = joined(split, body, series.distribution(bounds, degree), lemmas, budget)
    return finding._replace(limit=lemmas.limit)
