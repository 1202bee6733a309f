"""What a question tells the search about the series that it needs. No proof depends on it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...checker.series.rules import Part, SeriesBounds
from ...checker.series.system import MOST_DEGREE


class Effort(NamedTuple):
    """Limits on one pass: the degree, the coefficients checked, and the products of two."""

    degree: int
    cells: float
    multiplications: float
    fractions: float = 40_000  # the most of both that is tried in exact arithmetic


ASKED = Effort(MOST_DEGREE, 3e7, 2e11)


class Need(NamedTuple):
    """`reads` gives the parts that should be narrow, or None if the series must be longer."""

    variables: Sequence[int]
    degree: int
    reads: Callable[[SeriesBounds], Sequence[Part] | None]
    effort: Effort = ASKED
    longer: Callable[[SeriesBounds], int] = lambda bounds: 4 * bounds.degree  # the next to try
