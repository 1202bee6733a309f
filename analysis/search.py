"""Chooses what to prove: the whole model if it is small, else growing truncations and a slice."""

from collections.abc import Iterator
from typing import NamedTuple

from ..checker.claims import Claims, derive
from ..checker.model import Model
from ..compiler.automaton import Automaton
from ..compiler.budget import Budget
from ..compiler.explorer import Explorer, Mark
from ..compiler.machine import Machine
from ..compiler.modelling import Compiled, model_of
from ..compiler.problem import Problem
from .attempt import Attempt
from .rounding import is_narrow
from .settings import Settings

SMALL_MODEL = 50_000  # states; up to here nothing is truncated
WORTH_A_VERDICT = 300_000  # states explored for a verdict alone
FIRST_TRUNCATION = 64
GROWTH, GROWTH_WHEN_STALLED = 1.7, 6
SHARE_FOR_SOLVING = 0.7  # of the time left, which exploring must not use up


class Finding(NamedTuple):
    """`limit` is the option whose budget ran out, if one did."""

    whole: Attempt
    sliced: Attempt | None = None
    limit: str | None = None

    def claims(self) -> Claims:
        return derive(self.whole.proved, self.sliced.proved if self.sliced else None)


def search(problem: Problem, settings: Settings, budget: Budget) -> Finding:
    match problem.subject:
        case Model() as model:
            attempt = Attempt(Compiled(model), 0, settings, budget)
        case Automaton() as automaton:
            with budget.stage("system"):
                compiled = model_of(automaton, problem.questions)
            attempt = Attempt(compiled, 0, settings, budget)
        case machine:
            return Search(problem, machine, settings, budget).run()
    return Finding(attempt, limit="--timeout" if attempt.ran_out_of_time else None)


class Search:
    def __init__(
        self, problem: Problem, machine: Machine, settings: Settings, budget: Budget
    ) -> None:
        self.problem, self.settings, self.budget = problem, settings, budget
        self.explorer = Explorer(machine, budget)
        self.reserve = SHARE_FOR_SOLVING * budget.remaining if settings.timeout else 0.0
        self.limit: str | None = None
        self.growth = GROWTH
        self.sliced: Attempt | None = None
        self.has_tried_slice = False

    def run(self) -> Finding:
        best: Attempt | None = None
        for mark in self.truncations():
            attempt = self.attempt(self.explorer, mark)
            if attempt.ran_out_of_time:
                return Finding(best or attempt, self.sliced, "--timeout")
            if best:
                self.adapt_growth(best, attempt)
            best = attempt
            if self.is_good(attempt):
                break
        assert best
        if self.with_slice(best).verdict == "unknown" and best.model.unexplored is not None:
            self.explore(WORTH_A_VERDICT)
            if self.explorer.is_complete and best.expanded < self.explorer.mark().expanded:
                whole = self.attempt(self.explorer, self.explorer.mark())
                best = best if whole.ran_out_of_time else whole
        return Finding(best, self.sliced, self.limit)

    def truncations(self) -> Iterator[Mark]:
        """Ever larger parts of the model, up to all that the budgets allow."""
        explorer, wanted = self.explorer, FIRST_TRUNCATION
        self.explore(SMALL_MODEL)
        while not explorer.is_complete:
            mark = next((mark for mark in explorer.caps_exhausted if mark.states >= wanted), None)
            if mark is None and self.limit:
                break
            # Looking twice as far ahead avoids solving a part, and then a whole hardly larger.
            self.explore(2 * mark.states if mark else explorer.mark().states + SMALL_MODEL // 5 + 1)
            if mark and not explorer.is_complete:
                yield mark
                wanted = int(mark.states * self.growth)
        yield explorer.mark()

    def explore(self, states: int) -> None:
        explorer, max_states = self.explorer, self.settings.max_states
        with self.budget.stage("explore"):
            explorer.advance(min(states, max_states), reserve=self.reserve)
        if not explorer.is_complete and explorer.mark().states < states:
            self.limit = "--max-states" if explorer.mark().states >= max_states else "--timeout"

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
        bounds = derive(attempt.proved).bounds
        chances = (bounds[name] for name in bounds if name.startswith(("P(", "posterior(")))
        if bounds["P(unexplored)"].upper > attempt.eps:
            return False
        return all(is_narrow(chance, attempt.eps) for chance in chances) and attempt.is_narrow(
            self.with_slice(attempt)
        )

    def with_slice(self, attempt: Attempt) -> Claims:
        """The claims with the help of the slice, which is proved the first time it could help."""
        claims = derive(attempt.proved)
        is_settled = claims.verdict not in ("unknown", "ast") and attempt.is_narrow(claims)
        if not is_settled and self.problem.slice and not self.has_tried_slice:
            self.has_tried_slice = True
            with self.budget.stage("explore"):
                explorer = Explorer(self.problem.slice(), self.budget)
                states = min(WORTH_A_VERDICT, self.settings.max_states)
                explorer.advance(states, reserve=self.reserve)
            is_new = explorer.mark().expanded != attempt.expanded
            if explorer.is_complete and (is_new or attempt.model.unexplored is not None):
                self.sliced = self.attempt(explorer, explorer.mark())
        return derive(attempt.proved, self.sliced.proved) if self.sliced else claims
