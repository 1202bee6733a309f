"""Chooses what to prove: the whole model if it is small, else growing truncations and a slice."""

from collections.abc import Sequence
from contextlib import suppress

from gmpy2 import mpq

from ...compiler.automaton.explorer import Explorer, Mark
from ...compiler.automaton.machine import Machine
from ...compiler.budget import Budget, OutOfBudget
from ...compiler.deadline import Overrun, memory_errors_as_overruns
from ...compiler.problem import Problem
from ...compiler.systems.model import model_of
from ..request.checked_options import Settings
from ..results.findings import Finding
from .depth.ladder import Ladder
from .depth.standing import Goal as Goal
from .depth.standing import Standing
from .libraries import load_kernels
from .precision import SHARE_OF_EPS, Attempt, Unproved
from .widths import doublings_needed, has_settled, only_unbounded

SMALL_MODEL = 30_000  # states; up to here nothing is truncated. An `int` alone has more
WORTH_A_VERDICT = 300_000  # states explored for a verdict alone
WORTH_ITS_GRAPH = 140_000  # states explored in the hope of needing no main proof
CHEAP_SLICE = 5000  # states explored before it is known that the slice is needed
LONG_CLIMB = 1_000_000  # states of a truncation, beside which a slice costs little
EARLY = 0.05  # of the time; after it, any truncation may be the last
QUICK_MODEL = 4000  # states that are proved without a smaller truncation to fall back on


ALL_CLAIMS = Goal()


@memory_errors_as_overruns()
def search(
    problem: Problem, settings: Settings, budget: Budget, goal: Goal = ALL_CLAIMS
) -> Finding:
    with budget.stage("solve"):
        load_kernels()
    with budget.stage("system"):
        subject = problem.model_or_machine()
    if isinstance(subject, Machine):
        return Search(problem, subject, settings, budget, goal).run()
    attempt = Attempt(subject, 0, settings, budget)
    return Finding(attempt, limit=attempt.limit)


class Search(Standing):
    def __init__(
        self, problem: Problem, machine: Machine, settings: Settings, budget: Budget, goal: Goal
    ) -> None:
        super().__init__(goal, mpq(settings.eps) * SHARE_OF_EPS)
        self.problem, self.settings, self.budget = problem, settings, budget
        self.ladder = self.ladder_of(machine)
        budget.states_used = lambda: self.ladder.explorer.mark().states / self.ladder.max_states
        self.bounded: tuple[Problem, Sequence[object]] | None = None  # and its potentials
        self.slice_ladder: Ladder | None = None
        self.late = (1 - EARLY) * budget.remaining  # in seconds left
        self.limit: str | None = None

    def ladder_of(self, machine: Machine) -> Ladder:
        with self.budget.stage("explore"):
            settings = self.settings
            explorer = Explorer(machine, self.budget, settings.optimize, settings.plain_states)
            return Ladder(explorer, settings.max_states, self.budget)

    def run(self) -> Finding:
        try:
            with memory_errors_as_overruns():
                self.ladder.explore(SMALL_MODEL)
                if not self.does_without_a_proof():
                    self.improve()
        except Overrun as overrun:
            if self.best is None:
                raise
            self.limit = overrun.limit
        finally:
            self.budget.states_used = float  # which lets go of the explorer
        explored = self.ladder.explorer.mark().nodes - 1
        return self.finding._replace(limit=self.limit or self.unfinished_by(), explored=explored)

    def unfinished_by(self) -> str | None:
        """A limit that only a look ahead met has held nothing back."""
        is_open = self.wide or self.finding.claims().verdict == "unknown"
        is_open = is_open or self.settings.whole_model
        return self.ladder.limit if self.is_truncated and is_open else None

    def does_without_a_proof(self) -> bool:
        """That proof can be the costly part: a queue of `int` may overflow after 10^5000 steps."""
        if not (self.goal.has_own_lemmas and self.goal.wide):
            return False
        self.ladder.explore(WORTH_ITS_GRAPH)
        if not (explorer := self.ladder.explorer).is_complete:
            return False
        with self.budget.stage("system"):
            compiled = model_of(explorer.automaton(explorer.mark()), self.problem.questions)
        finding = Finding(Unproved(compiled, explorer.mark().expanded, self.settings, self.budget))
        if not self.goal.wide(finding):
            self.offer(finding)
        return self.best is not None

    def improve(self) -> None:
        self.climb()
        if not self.limit:
            self.complement()
        if self.limit or not self.is_truncated:
            return
        if self.wide:
            self.try_the_whole(self.ladder.max_states + 1)
        elif self.finding.claims().verdict == "unknown":
            self.try_the_whole(WORTH_A_VERDICT)
        if not self.limit:
            self.seek_potentials()

    def climb(self) -> None:
        """Until a larger truncation has nothing to add, or the budgets allow none."""
        ladder = self.ladder
        is_at_risk = self.settings.timeout and ladder.explorer.mark().states > QUICK_MODEL
        if is_at_risk and ladder.explorer.is_complete:
            self.prove(ladder.cut(QUICK_MODEL // 8))
            self.complement()
        mark: Mark | None = ladder.top() if self.settings.whole_model else ladder.first()
        while mark:
            before, is_first = self.wide, self.best is None
            self.prove(mark)
            if self.limit or (ladder.explorer.is_complete and mark == ladder.explorer.mark()):
                return
            if is_first:
                self.prove_slice(CHEAP_SLICE)
            is_late = ladder.last.states > LONG_CLIMB or self.budget.remaining < self.late
            if only_unbounded(self.wide) or is_late:
                self.complement()
            if self.limit or has_settled(before, self.wide, self.eps):
                return
            mark = ladder.next(0 if is_first else doublings_needed(before, self.wide, self.eps))

    def try_the_whole(self, states: int) -> None:
        """Takes the place of the best truncation, if the model has at most so many states."""
        explorer = self.ladder.explorer
        self.ladder.seek_the_end(states, WORTH_A_VERDICT, self.projected_states)
        if explorer.is_complete and self.finding.whole.expanded < explorer.mark().expanded:
            self.prove(explorer.mark())

    def projected_states(self) -> float:
        from .depth.projection import projected_states

        rung, graph = self.finding.whole.compiled.automaton, self.problem.graph
        return projected_states(self.ladder.explorer, rung, graph()) if rung and graph else 0

    def prove(self, mark: Mark) -> None:
        explorer, (problem, potentials) = self.ladder.explorer, self.bounded or (self.problem, ())
        if explorer.is_complete and mark == explorer.mark():
            problem, potentials = self.problem, ()
        attempt = self.attempt(problem, explorer, mark)
        self.limit = attempt.limit
        if self.best is None:
            self.offer(Finding(attempt))
        elif not attempt.limit:
            self.offer(self.best._replace(whole=attempt, potentials=potentials))

    def attempt(self, problem: Problem, explorer: Explorer, mark: Mark) -> Attempt:
        with self.budget.stage("system"):
            compiled = model_of(explorer.automaton(mark), problem.questions)
        return Attempt(compiled, mark.expanded, self.settings, self.budget)

    def complement(self) -> None:
        """Seeks what no truncation gives: a verdict, and upper bounds on rewards."""
        if not self.problem.questions.visits:  # which a potential does not bound
            self.seek_potentials()
        if self.lacks_a_bound() or (self.wide and not self.is_truncated):
            self.prove_slice(WORTH_A_VERDICT)

    def seek_potentials(self) -> None:
        if self.bounded or not (self.problem.graph and self.settings.optimize != "never"):
            return
        if not (self.is_truncated and self.lacks_a_bound()):
            return
        from .drift.remainders import bounded, wanted_rewards

        with self.budget.stage("solve"), suppress(OutOfBudget):
            self.bounded = bounded(self.problem, wanted_rewards(self.finding), self.budget)
        if not self.bounded:
            return
        remainders, potentials = self.bounded[0].questions.remainders, self.bounded[1]
        if any(each.is_recursive for each in remainders.values()):  # the system has to grow
            self.prove(self.ladder.last)
        elif remainders:
            whole = self.finding.whole.with_remainders(remainders)
            self.offer(self.finding._replace(whole=whole, potentials=potentials))

    def prove_slice(self, states: int) -> None:
        """If the slice has at most so many states, and is not just the whole model again."""
        if self.finding.sliced or not self.problem.slice:
            return
        ladder = self.slice_ladder = self.slice_ladder or self.ladder_of(self.problem.slice())
        ladder.explore(states)
        mark = ladder.explorer.mark()
        is_new = self.is_truncated or mark.expanded != self.finding.whole.expanded
        if ladder.explorer.is_complete and is_new:
            sliced = self.attempt(self.problem, ladder.explorer, mark)
            self.offer(self.finding._replace(sliced=sliced))
