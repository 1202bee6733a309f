"""The distribution of the count, read off the series of the body."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ...checker.claims import PROBABILITY
from ...checker.rationals import ZERO, Interval, Rational
from ...checker.rules import InvalidProof
from ...checker.series.polynomials import NOTHING, Polynomial
from ...checker.series.rules import Part, SeriesBounds
from ...compiler.automaton.arrays import START
from ...compiler.passes.counts.split import COUNT
from ...compiler.systems.series import SeriesBuilder, amounts_of, common_unit
from ..questions.inquiry import Lemmas
from ..questions.needs import Need
from ..results.findings import Finding

SERIES = "the series of the count"  # the key of the lemma


class Distribution(NamedTuple):
    """`by_exit[e][k]` is the probability that the body takes the exit e with k units."""

    unit: int  # divides all that is earned
    degree: int
    by_exit: Mapping[int, Sequence[Interval]]
    tail: Interval  # that of more units than the degree, whether or not the run ends


class CountSeries:
    def __init__(self, body: Finding) -> None:
        automaton = body.whole.compiled.automaton
        assert automaton
        amounts = amounts_of(automaton, COUNT)
        self.unit = int(common_unit(amounts))
        builder = SeriesBuilder(automaton, [int(amount) // self.unit for amount in amounts])
        self.exits, self.tail = automaton.exits_of(START), builder.add_tail()
        self.system = builder.series()

    def proved(self, lemmas: Lemmas, need: Need | None = None) -> SeriesBounds:
        """Only a search has a need."""
        return lemmas.prove_series(SERIES, self.system, need or Need((), 0, lambda _: ()))

    def distribution(self, bounds: SeriesBounds, degree: int) -> Distribution:
        if not 0 <= degree <= bounds.degree or bounds.scale != 1:
            raise InvalidProof("the series of the count is too short, or is scaled")
        by_exit = {}
        for exit in self.exits:
            least = coefficients(bounds.lower.get(exit, NOTHING), degree)
            known = bounds.upper.get(exit)
            most = [mpq(1)] * (degree + 1) if known is None else coefficients(known, degree)
            by_exit[exit] = list(map(Interval, least, most))
        tail = bounds.total(Part(self.tail, degree, degree))
        return Distribution(self.unit, degree, by_exit, tail.meet(PROBABILITY))


def coefficients(series: Polynomial, degree: int) -> list[Rational]:
    listed = [mpq(numerator, series.denominator) for numerator in series.numerators()[: degree + 1]]
    return listed + [ZERO] * (degree + 1 - len(listed))
