"""Decides how far to explore, and where to cut, so that little work is thrown away."""

import math
from collections.abc import Callable
from time import perf_counter

from ....compiler.automaton.explorer import Explorer, Mark
from ....compiler.budget import MEMORY, TIME, Budget

STATES = "--max-states"
FIRST_RUNG = 64
HOPELESS = 10  # times the states allowed
LEAST_GROWTH, MOST_GROWTH = 2, 8
SHARE_OF_TIME, SHARE_OF_MEMORY = 0.5, 0.3  # of what is left, for exploring


class Ladder:
    """Ever larger truncations of one model. `limit` is the budget that keeps it from growing."""

    def __init__(self, explorer: Explorer, max_states: int, budget: Budget) -> None:
        self.explorer, self.budget = explorer, budget
        self.states_allowed = max(1, max_states // explorer.machine.state_weight)
        self.bytes_to_explore = SHARE_OF_MEMORY * budget.bytes_left
        self.limit: str | None = None
        self.last = explorer.mark()  # the last rung
        self.climbed_at = perf_counter()

    @property
    def max_states(self) -> int:
        return min(self.states_allowed, self.explorer.most_states)

    def first(self) -> Mark:
        return self.rung(FIRST_RUNG, LEAST_GROWTH * FIRST_RUNG)

    def top(self) -> Mark:
        return self.rung(self.max_states, self.max_states + 1)

    def next(self, doublings: float) -> Mark | None:
        """Given how many `doublings` of the last rung seem to be needed. None at a limit.

        The further off the goal is, the less a rung is worth. So the steps get longer, and so
        does the look ahead for the end of the model, which would make the rung useless.
        """
        growth = LEAST_GROWTH
        affordable = self.budget.remaining / (perf_counter() - self.climbed_at) / 2
        while growth < MOST_GROWTH and math.log2(growth) < doublings - 1:
            if 2 * growth > affordable:
                break
            growth *= 2
        ahead = max(min(2 * growth * growth, affordable), LEAST_GROWTH * growth)
        below = self.last.states
        mark = self.rung(growth * below, int(ahead * below))
        if mark.states > below or self.explorer.is_complete:
            return mark
        self.limit = self.limit or TIME
        return None

    def rung(self, wanted: int, horizon: int) -> Mark:
        explorer = self.explorer
        self.explore(horizon)
        mark = explorer.mark()
        is_the_last = mark.states < horizon and mark.states <= 2 * wanted
        return self.cut(mark.states + 1 if explorer.is_complete or is_the_last else wanted)

    def cut(self, wanted: int) -> Mark:
        """A rung of about so many states, among those that are explored, or else all of them."""
        explorer = self.explorer
        best = [mark for mark in explorer.caps_exhausted if mark.states <= 2 * wanted]
        marks = (mark for mark in (*best, *explorer.pauses) if mark.states >= wanted)
        self.last, self.climbed_at = next(marks, explorer.mark()), perf_counter()
        return self.last

    def seek_the_end(self, states: int, at_first: int, projected: Callable[[], float]) -> None:
        """Explores up to so many states, or for as long as the projected model may fit."""
        explorer, goal = self.explorer, at_first
        while True:
            self.explore(min(goal, states), share_of_time=1)
            if explorer.is_complete or goal >= states or explorer.mark().states < goal:
                return
            if projected() > HOPELESS * self.max_states:
                self.limit = STATES
                return
            goal *= 2

    def explore(self, states: int, share_of_time: float = SHARE_OF_TIME) -> None:
        """What the proofs in between hold does not count against the share of memory."""
        explorer, budget = self.explorer, self.budget
        before, left = budget.bytes_left, budget.remaining
        spare = max(before - self.bytes_to_explore, 0) if before < math.inf else 0
        reserve = max((1 - share_of_time) * left, 0) if left < math.inf else 0
        with budget.stage("explore"):
            explorer.advance(min(states, self.max_states), reserve=reserve, spare_bytes=spare)
        if before < math.inf:
            self.bytes_to_explore -= before - budget.bytes_left
        if explorer.is_complete or explorer.mark().states >= states:
            return
        if explorer.mark().states >= self.max_states:
            self.limit = STATES
        else:
            self.limit = TIME if budget.remaining <= reserve else MEMORY
