"""Searches again, ever more finely, until every required claim is decided or the budget ends."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...checker.claims import Claims
from ...checker.rationals import Rational
from ...compiler.budget import Budget
from ...compiler.deadline import Overrun
from ...compiler.problem import Problem
from ..request.checked_options import FINEST_EPS, Settings
from ..results.findings import Finding
from ..results.judge import Judge
from ..results.rounding import rounded_claims
from .truncations import search

TIGHTENINGS = (10**6, 10**20, 10**60, 10**200)


class Round(NamedTuple):
    """`claims` are rounded for `eps`, and `answers` follow from them alone."""

    finding: Finding
    eps: Fraction
    claims: Claims
    answers: Sequence[bool | None]

    @property
    def is_final(self) -> bool:
        return False in self.answers or None not in self.answers

    def stopped_by(self, limit: str) -> "Round":
        return self._replace(finding=self.finding._replace(limit=limit))


def decide(problem: Problem, settings: Settings, budget: Budget) -> Round:
    best = one_round(problem, settings, budget)
    try:
        for finer in refinements(settings):
            if best.is_final or best.finding.limit:
                break
            if not may_help(finer, best):
                continue
            attempt = one_round(problem, finer, budget)
            if attempt.is_final or attempt.answers.count(None) < best.answers.count(None):
                best = attempt
            elif attempt.finding.limit:
                best = best.stopped_by(attempt.finding.limit)
    except Overrun as overrun:
        best = best.stopped_by(overrun.limit)
    return best


def may_help(finer: Settings, last: Round) -> bool:
    """The whole model helps only a truncated one, and narrower bounds decide no verdict."""
    if finer.whole_model:
        return last.finding.whole.model.unexplored is not None
    pairs = zip(finer.required, last.answers, strict=True)
    return any(holds is None and required.function != "verdict" for required, holds in pairs)


def refinements(settings: Settings) -> Iterator[Settings]:
    """Narrower bounds, down to the digits of the claims; and last, no truncation at all."""
    bounds = [r.bound for r in settings.required if isinstance(r.bound, Rational)]
    finest = max((int(bound.denominator) for bound in bounds), default=1)
    for tightening in (*TIGHTENINGS, *[finest * 10**6] * (finest > TIGHTENINGS[-1])):
        yield settings._replace(eps=max(settings.eps / tightening, FINEST_EPS))
    yield settings._replace(whole_model=True)


def one_round(problem: Problem, settings: Settings, budget: Budget) -> Round:
    finding = search(problem, settings, budget)
    with budget.stage("report"):
        claims = rounded_claims(finding.claims(), settings.eps)
        judge = Judge(problem, finding.whole.compiled, claims)
        return Round(finding, settings.eps, claims, list(map(judge.holds, settings.required)))
