"""The distribution of a reward: probabilities of its ranges, and its quantiles."""

from ...checker.answers import Expression, apply
from ...checker.rationals import Rational
from ..request.questions import Comparison
from .inquiry import Inquiry
from .outcomes import Outcomes


def probability(inquiry: Inquiry, event: Comparison, given: Outcomes | None) -> Expression:
    return apply("undecided")


def quantile(inquiry: Inquiry, reward: str, level: Rational, given: Outcomes | None) -> Expression:
    return apply("undecided")
