"""The distribution of a reward, from one series. A grammar's is given termination."""

from gmpy2 import mpq

from ...checker.answers import Expression, Undefined, apply
from ...checker.rationals import UNIT, ZERO, Interval, Rational, finite
from ..questions import moments
from ..questions.inquiry import Inquiry
from ..questions.needs import Effort
from ..questions.outcomes import TERMINATION, Outcomes
from ..questions.tails import (
    FIRST_DEGREE,
    finite_quantile,
    infinite_quantile,
    laws,
    mass,
    note_the_cut,
    quantile,
    share,
)
from .assembly import LEVELS, Figures
from .bins import THIN, ranges_of

FOR_A_HISTOGRAM = Effort(degree=1 << 18, cells=1e7, multiplications=5e8)


def key_of(reward: str) -> str:
    return f"the distribution of {reward}"


def figures_of_reward(
    inquiry: Inquiry, reward: str, given: Outcomes | None, effort: Effort = FOR_A_HISTOGRAM
) -> Figures | None:
    """`given` is termination or nothing. None unless the distribution is proved to exist."""
    inquiry.notes = []
    if inquiry.problem.grammar or inquiry.model.weights == "excessive":
        given = TERMINATION
    known = inquiry.known
    if not known.is_positive(mass(inquiry, given)):
        return None

    def bounds(expression: Expression) -> Interval | None:
        try:
            return known.bounds(expression)
        except Undefined:
            return None

    mean = bounds(moments.mean(inquiry, f"the mean of {reward}", reward, given))
    variance = bounds(moments.variance(inquiry, f"the variance of {reward}", reward, given))
    law = [each for each in laws(inquiry, "", reward, given) if not each.model.ends_later][-1]
    law.key = key_of(reward)
    endless = known.bounds(law.infinite()).finite()
    infinite = {level: infinite_quantile(law, level) for level in LEVELS}
    # The series has to reach all but a thin end of the amounts that are finite.
    far_enough = (1 - endless[1]) * (1 - THIN)

    def read() -> tuple[Expression, bool]:
        found, is_long_enough = finite_quantile(law, far_enough)
        needed = [finite_quantile(law, level)[1] for level in LEVELS if level < 1 - endless[1]]
        return apply("sum", found, law.within(0, law.degree)), is_long_enough and all(needed)

    law.prove(FIRST_DEGREE, read, effort)

    def chance(joint: Expression) -> Interval:
        return known.bounds(share(inquiry, joint, given))

    def up_to(amount: Rational) -> Interval:
        units = int(amount / law.unit)
        least, most = chance(law.above(units)).finite()
        return chance(law.within(0, units)).meet(Interval(1 - most, 1 - least))

    def estimate(amount: Rational) -> Rational:
        """It reads one coefficient, where `up_to` adds up many."""
        below = 1 - finite(chance(law.above(min(int(amount / law.unit), law.degree))).lower)
        return below / (1 - endless[0]) if endless[0] < 1 else UNIT

    amounts = [units * law.unit for units in law.possible()]
    bins = [
        ((a, b), chance(law.within(int(a / law.unit), int(b / law.unit))), up_to(b))
        for a, b in ranges_of(amounts, estimate) or [(ZERO, law.degree * law.unit)]
    ]
    tail = chance(law.above(int(bins[-1][0][1] / law.unit)))
    quantiles = [bounds(infinite[level] or finite_quantile(law, level)[0]) for level in LEVELS]
    for index, (level, found) in enumerate(zip(LEVELS, quantiles, strict=True)):
        # A level that is hit exactly needs exact values, which only a short series has.
        if found and found.lower < found.upper <= FIRST_DEGREE * law.unit < law.degree * law.unit:
            again = bounds(quantile(inquiry, f"{law.key} at {level}", reward, level, given))
            quantiles[index] = found.meet(again or found)
    if not finite_quantile(law, (1 - endless[1]) * mpq(1, 2))[1]:
        note_the_cut(law)
    given_name = None if given is None else "termination"
    return Figures(reward, given_name, bins, tail, mean, variance, quantiles, inquiry.notes)
