"""A finding with the answers to its questions, and what of them is not yet good enough."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from ...checker.certificate import Lemma
from ...checker.claims import PROBABILITY, Claims
from ...checker.rationals import INF, UNIT, Interval
from ...compiler.budget import Budget
from ...compiler.problem import Problem
from ..distributions.assembly import Figures
from ..request.checked_options import Settings
from ..request.questions import is_about_endless_runs
from ..results.answers import is_settled, shown_claims
from ..results.findings import Answered, Finding
from ..results.judge import holds
from ..results.rounding import rounded_claims
from ..results.tolerance import is_narrow
from .widths import Wide, wide_bounds


class Round(NamedTuple):
    """`claims` and `answers` are rounded for `eps`."""

    finding: Finding
    eps: Fraction
    claims: Claims
    answers: Mapping[str, Answered] = {}
    lemmas: Mapping[str, Lemma] = {}
    figures: Figures | None = None  # of the distribution that is asked for

    def stopped_by(self, limit: str | None) -> "Round":
        return self._replace(finding=self.finding._replace(limit=limit)) if limit else self


def one_round(problem: Problem, finding: Finding, settings: Settings, budget: Budget) -> Round:
    with budget.stage("report"):
        found = Round(finding, settings.eps, rounded_claims(finding.claims(), settings.eps))
    if not (settings.shape.ask or settings.shape.compared or settings.shape.distribution):
        return found
    from .lemmas import SearchedLemmas

    lemmas = SearchedLemmas(settings, budget)
    lemmas.answer_all(problem, finding)
    found = found._replace(answers=lemmas.answers, lemmas=lemmas.proofs, figures=lemmas.figures)
    return found.stopped_by(lemmas.limit)


def unsettled(last: Round, settings: Settings) -> list[Answered | None]:
    """The answers that are too wide, and None for each verdict that is required and not known."""
    decisions = [(r, holds(r, last.claims.verdict, last.answers)) for r in settings.required]
    if any(decision is False for _, decision in decisions):
        decisions = []
    wanted = [r.question and last.answers[r.question.text] for r, is_so in decisions if not is_so]
    asked = map(last.answers.__getitem__, settings.shape.ask)
    wanted += [each for each in asked if not is_settled(each, settings.eps)]
    return [each for each in wanted if not (each and each.is_undefined)]


def wide_in(last: Round, settings: Settings) -> Wide:
    """The bounds that are shown and too wide. Those of a probability are in units of its size."""
    wide = dict(wide_bounds(shown_claims(last.claims, settings.shape), settings.eps))
    for answered in filter(None, unsettled(last, settings)):
        lower, upper = answered.bounds or PROBABILITY
        if answered.question.is_probability and lower > 0 and upper is not INF:
            lower, upper = lower * (1 / upper), UNIT
        wide[answered.question.text] = Interval(lower, upper)
    if last.figures and not is_narrow(*last.figures.widest(), mpq(settings.eps)):
        wide["the distribution"] = last.figures.widest()
    return wide


def shows_only_endless_runs(settings: Settings) -> bool:
    """Then nothing that is shown needs the main proof."""
    shape = settings.shape
    shows_more = shape.rewards or shape.visits or not all(r.question for r in settings.required)
    return is_about_endless_runs(shape) and not shows_more
