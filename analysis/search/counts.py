"""Analyses a program with a count as a body and a series, and as it is where that falls short."""

import sys
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

from gmpy2 import mpq

from ...checker.claims import UNEXPLORED
from ...checker.rationals import INF, UNIT, ZERO, Interval, Rational, finite
from ...compiler.automaton.explorer import Explorer
from ...compiler.automaton.machine import Machine
from ...compiler.automaton.walk import EDGES_PER_STATE
from ...compiler.budget import Budget, OutOfBudget
from ...compiler.deadline import Overrun
from ...compiler.flow.cfg import MAIN, Invoke
from ...compiler.passes.counts.epilogue import LongEpilogue, epilogue_steps
from ...compiler.problem import Problem
from ..counts.figures import is_whole_and_ends
from ..counts.joining import can_answer
from ..request.checked_options import FINEST_EPS, Settings
from ..request.options import DEFAULT_EPS
from ..request.questions import questions_in
from ..results.findings import Finding
from ..results.rounding import fraction, wide_claims
from . import truncations
from .series.counts import with_series
from .truncations import Goal
from .widths import Wide, widest

SMALL_BODY, LARGEST_BODY = 300, 30_000  # states; each of them gets a series
SPARE = 16  # the widths of the body, the series and the tail add up
DEEPENINGS = 5  # each doubles the digits by which the tail is small

Search = Callable[[Problem, Settings, Budget], Finding]


class Rivals:
    """The two ways to analyse a program that counts."""

    def __init__(
        self, ordinary: Problem, body: Problem, settings: Settings, budget: Budget, goal: Goal
    ) -> None:
        assert body.split
        self.ordinary, self.body, self.split = ordinary, body, body.split
        self.settings, self.budget, self.goal = settings, budget, goal

    def search(self, search_body: Search) -> Finding:
        counted = None
        if self.is_worth_a_series():
            with suppress(LongEpilogue, OutOfBudget):
                counted = self.counted(search_body)
        if counted is None:
            return self.search_ordinary()
        self.goal.listen(counted, self.wide(counted))
        try:
            if counted.limit or self.is_enough(counted):
                return counted
            found = self.search_ordinary()
        except Overrun as overrun:
            return counted._replace(limit=overrun.limit)
        return min(found, counted._replace(limit=found.limit), key=self.shortfall)

    def search_ordinary(self) -> Finding:
        found = truncations.search(self.ordinary, self.settings, self.budget, self.goal)
        return found._replace(applied=self.ordinary.applied)

    def is_worth_a_series(self) -> bool:
        """A small model is as quick, and gives exact values."""
        settings = self.settings
        calls_later = any(isinstance(step, Invoke) for step in epilogue_steps(self.split))
        if not can_answer(settings.shape) or (settings.shape.visits and calls_later):
            return False
        if settings.whole_model:
            return not self.fits(self.ordinary, settings.max_states)
        if settings.optimize == "always":
            return True
        # Outside procedures, a count multiplies the states just as it does the work for a series.
        if self.split.counting == {MAIN} and not self.has_a_small_body():
            return False
        return not self.fits(self.ordinary, truncations.SMALL_MODEL)

    def has_a_small_body(self) -> bool:
        """Parallel edges count once, since a wide draw is one term of a series."""
        explorer = self.explored(self.body, LARGEST_BODY, expansions=SMALL_BODY)
        if not explorer.is_complete:
            return False
        automaton = explorer.automaton(explorer.mark())
        steps = set(zip(automaton.source.tolist(), automaton.target.tolist(), strict=True))
        return len(steps) <= EDGES_PER_STATE * SMALL_BODY

    def fits(self, problem: Problem, states: int) -> bool:
        return self.explored(problem, states).is_complete

    def explored(self, problem: Problem, states: int, expansions: int = sys.maxsize) -> Explorer:
        machine, settings = problem.subject, self.settings
        assert isinstance(machine, Machine)
        with self.budget.stage("explore"):
            explorer = Explorer(machine, self.budget, settings.optimize, settings.plain_states)
            explorer.advance(
                min(states, settings.max_states) // machine.state_weight, expansions=expansions
            )
        return explorer

    def counted(self, search_body: Search) -> Finding | None:
        """It may be wide. A rare outcome, or rare evidence, calls for a smaller tail."""
        settings, negligible = self.settings, self.negligible_tail()
        finer = settings._replace(
            eps=max(settings.eps / SPARE, FINEST_EPS),
            max_states=min(settings.max_states, LARGEST_BODY),
            whole_model=False,
        )
        body, best = search_body(self.body, finer, self.budget), None
        if left_out(body) > mpq(settings.eps):
            return None
        for _ in range(DEEPENINGS):
            lacks_a_verdict = not best and left_out(body) and body.claims().verdict == "unknown"
            if left_out(body) > negligible or lacks_a_verdict:
                deeper = max(Fraction(fraction(negligible)), FINEST_EPS)
                body = search_body(
                    self.body, settings._replace(eps=deeper, whole_model=False), self.budget
                )
            is_large = body.whole.expanded > LARGEST_BODY
            if is_large or (settings.shape.visits and not is_whole_and_ends(body)):
                return best
            found = with_series(self.split, body, negligible, finer, self.budget)
            if best and self.shortfall(found) >= self.shortfall(best):
                return best._replace(limit=found.limit)
            best = found
            if found.limit or not self.wide(found) or not 0 < left_out(found) <= 2 * negligible:
                break
            negligible *= negligible
        return best

    def negligible_tail(self) -> Rational:
        """So small that it moves no mean or variance, whatever its runs return."""
        low, high = self.split.whole.graph.result_range or (0, 0)
        functions = [question.function for question in questions_in(self.settings.shape)]
        reach = max(high - low, 1000) ** (2 if "variance" in functions else 1)
        return mpq(self.settings.eps) / SPARE / reach

    def is_enough(self, counted: Finding) -> bool:
        """Only a whole ordinary model adds a verdict, a mean or digits to what is nearly narrow."""
        claims, is_narrow = counted.claims(), not self.wide(counted)
        if self.settings.whole_model and left_out(counted):
            return False
        numbers = any(outcome.number is not None for outcome in counted.whole.model.outcomes or ())
        lacks_a_mean = numbers and "mean" not in claims.bounds
        if is_narrow and claims.verdict not in ("unknown", "ast") and not lacks_a_mean:
            return True
        is_close = is_narrow or not any(wide_claims(claims, mpq(DEFAULT_EPS)))
        return is_close and not self.fits(self.ordinary, truncations.WORTH_A_VERDICT)

    def wide(self, finding: Finding) -> Wide:
        if self.goal.wide:
            return self.goal.wide(finding)
        claims = finding.claims()
        wide = {name: claims.bounds[name] for name in wide_claims(claims, mpq(self.settings.eps))}
        return wide | {name: Interval(ZERO, wide[name].upper) for name in {UNEXPLORED} & set(wide)}

    def shortfall(self, finding: Finding) -> tuple[bool, Rational, int, int]:
        wide, verdict = self.wide(finding), finding.claims().verdict
        unbounded = sum(bounds.upper is INF for bounds in wide.values())
        return bool(wide), widest(wide), unbounded, {"unknown": 2, "ast": 1}.get(verdict, 0)


def left_out(finding: Finding) -> Rational:
    model, bounds = finding.whole.proved
    return ZERO if model.unexplored is None else finite(min(UNIT, bounds[model.unexplored].upper))
