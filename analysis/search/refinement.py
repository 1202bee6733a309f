"""Searches again, ever more finely, until each answer is narrow and each claim decided."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from ...checker.answers import MODEL, Expression
from ...checker.certificate import Proof
from ...checker.claims import Claims
from ...checker.rationals import INF, Rational
from ...compiler.budget import Budget
from ...compiler.deadline import Overrun
from ...compiler.problem import Problem
from ..request.checked_options import FINEST_EPS, Settings
from ..results.answers import is_settled
from ..results.findings import Answered, Finding
from ..results.judge import holds
from ..results.rounding import rounded_claims
from .reductions import search

TIGHTENINGS = (10**6, 10**20, 10**60, 10**200)


class Round(NamedTuple):
    """`claims` and `answers` are rounded for `eps`."""

    finding: Finding
    eps: Fraction
    claims: Claims
    answers: Mapping[str, Answered] = {}
    lemmas: Mapping[str, Proof] = {}

    def stopped_by(self, limit: str | None) -> "Round":
        return self._replace(finding=self.finding._replace(limit=limit)) if limit else self


def decide(problem: Problem, settings: Settings, budget: Budget) -> Round:
    best = one_round(problem, search(problem, settings, budget), settings, budget)
    try:
        for finer in refinements(settings):
            wanted = unsettled(best, settings)
            if not wanted or best.finding.limit:
                break
            if not may_help(finer, best, wanted):
                continue
            is_done = is_whole(best) and not any(
                a and reads_the_model(a.expression) for a in wanted
            )
            finding = best.finding if is_done else search(problem, finer, budget)
            attempt = one_round(problem, finding, finer, budget)
            if len(unsettled(attempt, settings)) < len(wanted) or is_narrower(
                attempt, best, settings
            ):
                best = attempt
            elif is_done:
                break
            best = best.stopped_by(attempt.finding.limit if unsettled(best, settings) else None)
    except Overrun as overrun:
        best = best.stopped_by(overrun.limit)
    return best


def one_round(problem: Problem, finding: Finding, settings: Settings, budget: Budget) -> Round:
    with budget.stage("report"):
        found = Round(finding, settings.eps, rounded_claims(finding.claims(), settings.eps))
    if not (settings.shape.ask or settings.shape.compared):
        return found
    from .lemmas import SearchedLemmas

    lemmas = SearchedLemmas(settings, budget)
    lemmas.answer_all(problem, finding)
    return found._replace(answers=lemmas.answers, lemmas=lemmas.proofs).stopped_by(lemmas.limit)


def unsettled(last: Round, settings: Settings) -> list[Answered | None]:
    """The answers that are too wide, and None for each verdict that is required and not known."""
    decisions = [(r, holds(r, last.claims.verdict, last.answers)) for r in settings.required]
    if any(decision is False for _, decision in decisions):
        decisions = []
    wanted = [r.question and last.answers[r.question.text] for r, is_so in decisions if not is_so]
    asked = map(last.answers.__getitem__, settings.shape.ask)
    wanted += [each for each in asked if not is_settled(each, settings.eps)]
    return [each for each in wanted if not (each and each.is_undefined)]


def may_help(finer: Settings, last: Round, wanted: list[Answered | None]) -> bool:
    """The whole model helps only a truncated one. Digits give no verdict, nor end a truncation."""
    if finer.whole_model:
        return not is_whole(last)
    return any(
        each and (is_whole(last) or not each.bounds or each.bounds.upper is not INF)
        for each in wanted
    )


def is_whole(last: Round) -> bool:
    return last.finding.whole.model.unexplored is None


def reads_the_model(expression: Expression | None) -> bool:
    if expression is None or expression.operator == "claim" or MODEL in expression.operands[:1]:
        return True
    return any(map(reads_the_model, expression.parts()))


def is_narrower(attempt: Round, best: Round, settings: Settings) -> bool:
    """In some asked answer, while it has lost none, and leaves no more unsettled."""
    pairs = [
        (attempt.answers[text].bounds, best.answers[text].bounds) for text in settings.shape.ask
    ]
    if len(unsettled(attempt, settings)) > len(unsettled(best, settings)):
        return False
    wide = {each.question.text for each in unsettled(best, settings) if each}
    changes = [pair for text, pair in zip(settings.shape.ask, pairs, strict=True) if text in wide]
    return all(not old or (new and new.within(old)) for new, old in changes) and any(
        new != old for new, old in changes
    )


def refinements(settings: Settings) -> Iterator[Settings]:
    """Narrower bounds, down to the digits of the claims; and last, no truncation at all."""
    bounds = [r.bound for r in settings.required if isinstance(r.bound, Rational)]
    finest = max((int(bound.denominator) for bound in bounds), default=1)
    for tightening in (*TIGHTENINGS, *[finest * 10**6] * (finest > TIGHTENINGS[-1])):
        yield settings._replace(eps=max(settings.eps / tightening, FINEST_EPS))
    yield settings._replace(whole_model=True)
