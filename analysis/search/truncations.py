"""Chooses what to prove: the whole model if it is small, else growing truncations and a slice."""

import math
from collections.abc import Iterator

from ...checker.claims import Claims
from ...checker.rationals import INF
from ...compiler.automaton.explorer import Explorer, Mark
from ...compiler.automaton.machine import Machine
from ...compiler.budget import MEMORY, TIME, Budget
from ...compiler.deadline import Overrun, memory_errors_as_overruns
from ...compiler.problem import Problem
from ...compiler.systems.model import model_of
from ..request.checked_options import Settings
from ..results.findings import Finding
from ..results.rounding import wide_claims
from .libraries import load_kernels
from .precision import Attempt

SMALL_MODEL = 50_000  # states; up to here nothing is truncated
WORTH_A_VERDICT = 300_000  # states explored for a verdict alone
CHEAP_SLICE = 5000  # states explored before it is known that the slice is needed
FIRST_TRUNCATION, LOOKAHEAD = 64, 2
GROWTH, GROWTH_WHEN_STALLED = 1.7, 6
SHARE_FOR_SOLVING = 0.7  # of the time and memory left, which exploring must not use up


@memory_errors_as_overruns()
def search(problem: Problem, settings: Settings, budget: Budget) -> Finding:
    with budget.stage("solve"):
        load_kernels()
    with budget.stage("system"):
        subject = problem.model_or_machine()
    if isinstance(subject, Machine):
        return Search(problem, subject, settings, budget).run()
    attempt = Attempt(subject, 0, settings, budget)
    return Finding(attempt, limit=attempt.limit)


class Search:
    def __init__(
        self, problem: Problem, machine: Machine, settings: Settings, budget: Budget
    ) -> None:
        self.problem, self.settings, self.budget = problem, settings, budget
        self.explorer = Explorer(machine, budget)
        self.reserve = SHARE_FOR_SOLVING * budget.remaining if settings.timeout else 0.0
        self.bytes_to_explore = (1 - SHARE_FOR_SOLVING) * budget.bytes_left
        self.max_states = max(1, settings.max_states // machine.state_weight)
        self.limit: str | None = None
        self.growth = GROWTH
        self.sliced: Attempt | None = None
        self.slice_explorer: Explorer | None = None
        self.best: Attempt | None = None

    def run(self) -> Finding:
        try:
            with memory_errors_as_overruns():
                self.improve()
        except Overrun as overrun:
            if self.best is None:
                raise
            self.limit = overrun.limit
        assert self.best
        return Finding(self.best, self.sliced, self.limit)

    def improve(self) -> None:
        """Each finished attempt becomes `best` at once, so that a deadline loses only the next."""
        for mark in self.truncations():
            attempt, before = self.attempt(self.explorer, mark), self.best
            if attempt.limit:
                self.best, self.limit = before or attempt, attempt.limit
                return
            self.best = attempt
            if before:
                self.adapt_growth(before, attempt)
            elif attempt.model.unexplored is not None:
                self.prove_slice(attempt, CHEAP_SLICE)
            if self.is_good(attempt):
                break
            if self.needs_the_whole(attempt):
                self.try_the_whole(self.max_states + 1)
                return
        if self.with_slice(attempt).verdict == "unknown" and attempt.model.unexplored is not None:
            self.try_the_whole(WORTH_A_VERDICT)

    def try_the_whole(self, states: int) -> None:
        """Takes the place of the best truncation, if the model has at most so many states."""
        self.explore(states)
        mark = self.explorer.mark()
        if self.explorer.is_complete and self.best and self.best.expanded < mark.expanded:
            whole = self.attempt(self.explorer, mark)
            if whole.limit:
                self.limit = whole.limit
            else:
                self.best = whole

    def truncations(self) -> Iterator[Mark]:
        """Ever larger parts of the model, up to all that the budgets allow."""
        explorer = self.explorer
        wanted = self.max_states if self.settings.whole_model else FIRST_TRUNCATION
        self.explore(SMALL_MODEL)
        while True:
            # Looking ahead avoids solving a part, and then a whole that is hardly larger.
            horizon = LOOKAHEAD * wanted
            self.explore(horizon)
            if explorer.is_complete or explorer.mark().states < horizon:
                break
            marks = (*explorer.caps_exhausted, *explorer.pauses)
            mark = next((m for m in marks if wanted <= m.states <= horizon), explorer.mark())
            yield mark
            wanted = int(min(mark.states, horizon) * self.growth)
        yield explorer.mark()

    def explore(self, states: int) -> None:
        explorer = self.explorer
        self.advance(explorer, states)
        if explorer.is_complete or explorer.mark().states >= states:
            return
        if explorer.mark().states >= self.max_states:
            self.limit = "--max-states"
        else:
            self.limit = TIME if self.budget.remaining <= self.reserve else MEMORY

    def advance(self, explorer: Explorer, states: int) -> None:
        """What the proofs in between hold does not count against the share for exploring."""
        before = self.budget.bytes_left
        spare = max(before - self.bytes_to_explore, 0) if before < math.inf else 0
        with self.budget.stage("explore"):
            explorer.advance(min(states, self.max_states), reserve=self.reserve, spare_bytes=spare)
        if before < math.inf:
            self.bytes_to_explore -= before - self.budget.bytes_left

    def attempt(self, explorer: Explorer, mark: Mark) -> Attempt:
        with self.budget.stage("system"):
            compiled = model_of(explorer.automaton(mark), self.problem.questions)
        return Attempt(compiled, mark.expanded, self.settings, self.budget)

    def adapt_growth(self, before: Attempt, after: Attempt) -> None:
        if before.model.unexplored is not None and after.model.unexplored is not None:
            old, new = (a.proved.bounds.lower[a.model.unexplored or 0] for a in (before, after))
            self.growth = GROWTH_WHEN_STALLED if new * 10 > old * 9 else GROWTH

    def is_good(self, attempt: Attempt) -> bool:
        """Whether a larger truncation has nothing to add. Probabilities need no slice."""
        if attempt.model.unexplored is None:
            return True
        wide = wide_claims(attempt.claims(), attempt.eps)
        if any(name.startswith(("P(", "posterior(")) for name in wide):
            return False
        return attempt.is_narrow(self.with_slice(attempt))

    def needs_the_whole(self, attempt: Attempt) -> bool:
        """Whether all that is still wide is a reward that no truncation can bound from above."""
        claims = Finding(attempt, self.sliced).claims()
        return all(claims.bounds[name].upper is INF for name in wide_claims(claims, attempt.eps))

    def with_slice(self, attempt: Attempt) -> Claims:
        """The claims, with the help of the slice if they need it."""
        claims = attempt.claims()
        if claims.verdict in ("unknown", "ast") or not attempt.is_narrow(claims):
            self.prove_slice(attempt, WORTH_A_VERDICT)
        return Finding(attempt, self.sliced).claims()

    def prove_slice(self, attempt: Attempt, states: int) -> None:
        """If the slice has at most so many states, and is not just the attempt's model again."""
        if self.sliced or not self.problem.slice:
            return
        with self.budget.stage("explore"):
            explorer = self.slice_explorer or Explorer(self.problem.slice(), self.budget)
            self.slice_explorer = explorer
        self.advance(explorer, states)
        is_new = (
            explorer.mark().expanded != attempt.expanded or attempt.model.unexplored is not None
        )
        if explorer.is_complete and is_new:
            self.sliced = self.attempt(explorer, explorer.mark())
