"""The distribution of a reward, from one series. A grammar's is given termination."""

from ...checker.answers import Expression, Undefined, apply
from ...checker.rationals import INF, UNIT, ZERO, Interval, Rational, finite
from ..questions import moments
from ..questions.inquiry import Inquiry
from ..questions.laws import Law
from ..questions.needs import Effort
from ..questions.outcomes import TERMINATION, Outcomes
from ..questions.tails import (
    FIRST_DEGREE,
    finite_quantile,
    infinite_quantile,
    laws,
    mass,
    note_the_cut,
    share,
)
from .assembly import LEVELS, Figures
from .bins import THIN, ranges_of

FOR_A_HISTOGRAM = Effort(degree=1 << 18, cells=1e7, multiplications=5e8)


def key_of(reward: str) -> str:
    return f"the distribution of {reward}"


def figures_of_reward(inquiry: Inquiry, reward: str) -> Figures | None:
    """None unless the distribution is proved to exist."""
    spread = Spread(inquiry, reward, None)
    if not spread.exists():
        return None
    spread.lengthen(FOR_A_HISTOGRAM)
    if not spread.has_median():
        note_the_cut(spread.law)
    return spread.figures()


class Spread:
    """`given` is termination or nothing. The weights of a grammar are always scaled to 1."""

    def __init__(self, inquiry: Inquiry, reward: str, given: Outcomes | None) -> None:
        is_weighted = inquiry.problem.grammar or inquiry.model.weights == "excessive"
        self.inquiry, self.reward = inquiry, reward
        self.given = TERMINATION if is_weighted else given
        self.law = self.new_law(key_of(reward))
        self.endless = inquiry.known.bounds(self.law.infinite()).finite()
        inquiry.notes = []

    def new_law(self, key: str) -> Law:
        every = laws(self.inquiry, key, self.reward, self.given)
        law = [each for each in every if not each.model.ends_later][-1]
        law.key = key
        return law

    def exists(self) -> bool:
        known, whole = self.inquiry.known, mass(self.inquiry, self.given)
        return known.is_positive(whole) and known.bounds(whole).upper is not INF

    def lengthen(self, effort: Effort) -> None:
        """Until the series reaches each finite quantile, and all but a thin end of the amounts."""
        law, ending = self.law, 1 - self.endless[1]
        goal = max([ending * (1 - THIN), *(level for level in LEVELS if level < ending)])

        def read() -> tuple[Expression, bool]:
            found, is_long_enough = finite_quantile(law, goal)
            return apply("sum", found, law.within(0, law.degree)), is_long_enough

        law.prove(FIRST_DEGREE, read, effort)

    def has_median(self) -> bool:
        """Whether the series reaches half of the finite amounts."""
        return finite_quantile(self.law, (1 - self.endless[1]) / 2)[1]

    def figures(self) -> Figures:
        inquiry, law, reward, given = self.inquiry, self.law, self.reward, self.given
        amounts = [units * law.unit for units in law.possible()]
        bins = []
        for first, last in ranges_of(amounts, self.estimate) or [(ZERO, law.degree * law.unit)]:
            start, end = int(first / law.unit), int(last / law.unit)
            least, most = (tail := self.chance(law.above(end))).finite()
            cumulative = self.chance(law.within(0, end)).meet(Interval(1 - most, 1 - least))
            bins.append(((first, last), self.chance(law.within(start, end)), cumulative))
        mean = self.bounds(moments.mean(inquiry, f"the mean of {reward}", reward, given))
        variance = self.bounds(
            moments.variance(inquiry, f"the variance of {reward}", reward, given)
        )
        quantiles = list(map(self.quantile, LEVELS))
        condition = None if given is None else "termination"
        return Figures(reward, condition, bins, tail, mean, variance, quantiles, inquiry.notes)

    def quantile(self, level: Rational) -> Interval:
        law, known = self.law, self.inquiry.known
        found = known.bounds(infinite_quantile(law, level) or finite_quantile(law, level)[0])
        if found.lower == found.upper or found.upper > FIRST_DEGREE * law.unit:
            return found
        # A level that is hit exactly needs exact values, which only a short series has.
        short, degree = self.new_law(f"{law.key} at {level}"), int(finite(found.upper) / law.unit)
        again = short.prove(degree, lambda: (finite_quantile(short, level)[0], True))
        return found.meet(known.bounds(again))

    def estimate(self, amount: Rational) -> Rational:
        """The share of the finite amounts that are at most this one."""
        law, ending = self.law, 1 - self.endless[0]
        beyond = self.chance(law.above(min(int(amount / law.unit), law.degree)))
        return (1 - finite(beyond.lower)) / ending if ending else UNIT

    def chance(self, joint: Expression) -> Interval:
        return self.inquiry.known.bounds(share(self.inquiry, joint, self.given))

    def bounds(self, expression: Expression) -> Interval | None:
        try:
            return self.inquiry.known.bounds(expression)
        except Undefined:
            return None
