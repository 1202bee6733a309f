"""Searches again, ever more finely, until each answer is narrow and each claim decided."""

from collections.abc import Iterator

from ...checker.answers import MODEL, Expression
from ...checker.rationals import INF, Rational
from ...compiler.budget import INTERRUPT, Budget
from ...compiler.deadline import Overrun
from ...compiler.problem import Problem
from ..request.checked_options import FINEST_EPS, Settings
from ..request.questions import hides_outcomes, questions_in
from ..results.findings import Answered, CheckedModel, Finding
from ..results.rounding import rounded_claims
from .reductions import search
from .rounds import Round, one_round, shows_only_endless_runs, unsettled, wide_in
from .truncations import Goal
from .widths import Wide, only_unbounded, widest

TIGHTENINGS = (10**6, 10**20, 10**60, 10**200)


class Stopped(KeyboardInterrupt):
    """Ctrl-C, after something was proved."""

    def __init__(self, last: Round) -> None:
        self.last = last


def decide(problem: Problem, settings: Settings, budget: Budget) -> Round:
    refinement = Refinement(problem, settings, budget)
    try:
        refinement.refine()
    except Overrun as overrun:
        if last := refinement.best or refinement.unanswered():
            return last.stopped_by(overrun.limit)
        raise
    except KeyboardInterrupt:
        if last := refinement.best or refinement.unanswered():
            raise Stopped(last.stopped_by(INTERRUPT)) from None
        raise
    assert refinement.best
    return refinement.best


class Refinement:
    def __init__(self, problem: Problem, settings: Settings, budget: Budget) -> None:
        self.problem, self.settings, self.budget = problem, settings, budget
        self.best: Round | None = None
        self.latest: Finding | None = None  # the best of the search that is under way
        self.answered: dict[tuple[CheckedModel, ...], Round] = {}  # that one, and its rivals

    def refine(self) -> None:
        best = self.best = self.search(self.settings)
        for finer in refinements(self.settings):
            wanted = unsettled(best, self.settings)
            if not wanted or best.finding.limit:
                return
            if not may_help(finer, best, wanted):
                continue
            needs_search = any(each and reads_the_model(each.expression) for each in wanted)
            if needs_search or not is_whole(best):
                attempt = self.search(finer)
            else:
                attempt = one_round(self.problem, best.finding, finer, self.budget)
            if self.is_better(attempt, best):
                best = attempt
            elif is_whole(best) and not needs_search:
                return
            elif attempt.finding.limit:
                best = best.stopped_by(attempt.finding.limit)
            self.best = best

    def search(self, settings: Settings) -> Round:
        """With `--ask`, the model grows just until the answers are narrow."""

        def round_of(finding: Finding) -> Round:
            if (key := identity(finding)) not in self.answered:
                kept = identity(self.latest) if self.latest else ()
                self.answered = {
                    k: each
                    for k, each in self.answered.items()
                    if k == kept or each.finding.counted
                }
                self.answered[key] = one_round(self.problem, finding, settings, self.budget)
            return self.answered[key]

        def wide(finding: Finding) -> Wide:
            found = round_of(finding)
            before = self.latest_round()
            if before and found.finding.limit and loses_an_answer(found, before):
                raise Overrun(found.finding.limit)
            return wide_in(found, self.settings)

        goal = Goal(
            wide if hides_outcomes(settings.shape) else None,
            self.note,
            shows_only_endless_runs(settings),
        )
        finding = search(self.problem, settings, self.budget, goal)
        last = round_of(finding)
        return last._replace(finding=finding).stopped_by(finding.limit or last.finding.limit)

    def note(self, finding: Finding, wide: Wide) -> None:
        self.latest, self.budget.width = finding, None if only_unbounded(wide) else widest(wide)

    def latest_round(self) -> Round | None:
        return self.answered.get(identity(self.latest)) if self.latest else None

    def unanswered(self) -> Round | None:
        """The latest finding, with no more work than it has had."""
        if self.latest is None:
            return None
        if last := self.latest_round():
            return last._replace(finding=self.latest)
        claims = rounded_claims(self.latest.claims(), self.settings.eps)
        answers = {each.text: Answered(each) for each in questions_in(self.settings.shape)}
        return Round(self.latest, self.settings.eps, claims, answers)

    def is_better(self, attempt: Round, best: Round) -> bool:
        """It settles more, or as much while it narrows some asked answer and widens none."""
        new, old = (unsettled(each, self.settings) for each in (attempt, best))
        if len(new) != len(old):
            return len(new) < len(old)
        asked = [each for each in old if each and each.question.text in self.settings.shape.ask]
        pairs = [(attempt.answers[each.question.text].bounds, each.bounds) for each in asked]
        is_no_wider = all(not was or (now and now.within(was)) for now, was in pairs)
        return is_no_wider and any(now != was for now, was in pairs)


def loses_an_answer(new: Round, old: Round) -> bool:
    """A round that a limit cut short may have better claims, and yet lack the lemmas."""
    return (old.figures is not None and new.figures is None) or any(
        was.bounds and not new.answers[text].bounds for text, was in old.answers.items()
    )


def identity(finding: Finding) -> tuple[CheckedModel, ...]:
    """Two findings that were joined from one body differ only in `whole`."""
    return finding.whole, *finding.models


def may_help(finer: Settings, last: Round, wanted: list[Answered | None]) -> bool:
    """The whole model helps only a truncated one. Digits give no verdict, nor end a truncation."""
    if finer.whole_model:
        return not is_whole(last) or last.finding.counted is not None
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


def refinements(settings: Settings) -> Iterator[Settings]:
    """Narrower bounds, down to the digits of the claims; and last, no truncation at all."""
    bounds = [r.bound for r in settings.required if isinstance(r.bound, Rational)]
    finest = max((int(bound.denominator) for bound in bounds), default=1)
    for tightening in (*TIGHTENINGS, *[finest * 10**6] * (finest > TIGHTENINGS[-1])):
        yield settings._replace(eps=max(settings.eps / tightening, FINEST_EPS))
    yield settings._replace(whole_model=True)
