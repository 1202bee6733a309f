"""The mean, the variance and the quantiles of the returned number."""

from collections.abc import Callable

from ...checker.answers import MODEL, Expression, Undefined, apply, claim, number, variables
from ...checker.rationals import ZERO, Rational
from .inquiry import Inquiry
from .outcomes import Outcomes, listed, loose_weight, may_be_unexplored, of_kind, probability

RETURNS = of_kind("return")


def mean(inquiry: Inquiry, given: Outcomes) -> Expression:
    found = _mean_of(inquiry, given & RETURNS, lambda value: value)
    covers_all = not listed(inquiry, RETURNS & ~given) and not may_be_unexplored(
        inquiry, RETURNS & ~given
    )
    if covers_all and "mean" in inquiry.claims.bounds:
        found = claim("mean")
    return apply("given", probability(inquiry, given & RETURNS), found)


def variance(inquiry: Inquiry, given: Outcomes) -> Expression:
    """Taken about a point near the mean, so that no digits cancel."""
    try:
        centre = inquiry.known.bounds(mean(inquiry, given)).finite()[0]
    except Undefined:
        return mean(inquiry, given)
    centre, given = Rational(centre.numerator // centre.denominator), given & RETURNS
    first = _mean_of(inquiry, given, lambda value: value - centre)
    second = _mean_of(inquiry, given, lambda value: (value - centre) ** 2, centre)
    return apply("given", probability(inquiry, given), apply("variance", second, first))


def quantile(inquiry: Inquiry, level: Rational, given: Outcomes) -> Expression:
    given &= RETURNS
    atoms = _atoms(inquiry, given, lambda value: value)
    found = apply("quantile", number(level), loose_weight(inquiry, given), *atoms)
    return apply("given", probability(inquiry, given), found)


def _mean_of(
    inquiry: Inquiry,
    given: Outcomes,
    function: Callable[[Rational], Rational],
    turning_point: Rational = ZERO,
) -> Expression:
    """The function is monotone on either side of its turning point."""
    atoms = _atoms(inquiry, given, function)
    if may_be_unexplored(inquiry, given):
        if inquiry.model.result_range is None:
            return apply("undecided")
        low, high = inquiry.model.result_range.finite()
        values = [function(x) for x in (low, high, min(max(turning_point, low), high))]
        for extreme in min(values), max(values):
            atoms += number(extreme), loose_weight(inquiry, given)
    return apply("mean", *atoms)


def _atoms(
    inquiry: Inquiry, given: Outcomes, function: Callable[[Rational], Rational]
) -> list[Expression]:
    return [
        part
        for outcome in listed(inquiry, given)
        if outcome.number is not None
        for part in (number(function(outcome.number)), variables(MODEL, [outcome.variable]))
    ]
