"""Explores a machine within a budget: in Python, and in machine code once that pays."""

import math
import sys
from array import array
from dataclasses import replace
from time import thread_time

import numpy as np

from ...checker.fractions import Fractions
from ...checker.rationals import UNIT
from ...checker.system import ONE
from ..budget import Budget
from ..memory import LEAST_SPARE, free_under_rlimits
from .arrays import Automaton, indices
from .machine import Machine
from .plain_walk import PlainWalk
from .walk import Mark as Mark
from .walk import Unfit, Walk

# Compiling begins when Python has spent about the time that it takes.
SECONDS_TO_COMPILE, SECONDS_PER_CHARACTER = 0.025, 2e-6
BYTES_TO_COMPILE, BYTES_PER_CHARACTER = 4 * LEAST_SPARE, 2000
EDGES_BETWEEN_PAUSES = 2000


class Explorer:
    """`optimize` says when the native walk takes over: `never`, `always` or, once it pays, `auto`.

    A walk that takes over first catches up with the other, which leads until then. Where only
    the plain walk is left, it stops at `plain_states`.
    """

    def __init__(
        self,
        machine: Machine,
        budget: Budget,
        optimize: str = "never",
        plain_states: int | None = None,
    ) -> None:
        self.machine, self.budget, self.plain_states = machine, budget, plain_states
        self.plain = self.plain_walk()
        self.walk: Walk = self.plain
        self.leader: Walk = self.plain
        self.patience = math.inf  # the seconds of exploring that are left before compiling
        if machine.code and optimize != "never":
            worth = SECONDS_TO_COMPILE + SECONDS_PER_CHARACTER * len(machine.code.source)
            self.patience = worth if optimize == "auto" else 0
        self.unfit: str | None = None  # why the native walk gave up
        self.caps_exhausted: list[Mark] = []  # the best places to truncate
        self.pauses: list[Mark] = []  # others, for where those are far apart

    def plain_walk(self) -> PlainWalk:
        return PlainWalk(self.machine)

    def watch(self) -> None:
        """For a subclass that has to look at the budget more often than once a tick."""

    @property
    def is_complete(self) -> bool:
        return self.leader.is_complete

    @property
    def most_states(self) -> int:
        if self.plain_states and self.walk is self.plain and self.patience == math.inf:
            return max(1, self.plain_states // self.machine.state_weight)
        return sys.maxsize

    def mark(self) -> Mark:
        return self.leader.mark()

    def advance(
        self,
        states: int,
        expansions: int = sys.maxsize,
        reserve: float = 0.0,
        spare_bytes: float = -math.inf,
    ) -> None:
        """Expand until complete, at either limit, or down to `reserve` seconds or `spare_bytes`."""
        pause = 0  # in edges
        while not self.is_complete and self.budget.remaining > reserve:
            mark, states = self.mark(), min(states, self.most_states)
            if mark.states >= states or mark.expanded >= expansions:
                return
            if mark.expanded and self.budget.bytes_left < spare_bytes:
                return
            start = thread_time()
            try:
                if self.patience <= 0:
                    self.compile()
                if self.walk.mark().expanded < mark.expanded:
                    self.catch_up(mark)
                else:
                    self.leader = self.walk
                    if mark.edges >= pause or not self.walk.is_ready:
                        pause = self.pause_at(mark, states)
                    self.walk.expand(min(pause, mark.edges + self.walk.edges_per_tick), expansions)
            except Unfit as unfit:
                self.walk, self.unfit = self.plain, str(unfit)
            self.patience -= thread_time() - start
            if self.budget.progress:
                self.budget.progress(f"exploring: {mark.nodes:,} states")

    def compile(self) -> None:
        code, self.patience = self.machine.code, math.inf
        assert code
        needed = BYTES_PER_CHARACTER * len(code.source)
        if min(free_under_rlimits()) < BYTES_TO_COMPILE + needed or self.budget.bytes_left < needed:
            raise Unfit("LLVM would end the process if it ran out of memory")
        from ..native.native_walk import NativeWalk

        self.walk = NativeWalk(self.machine, code, self.watch)

    def catch_up(self, mark: Mark) -> None:
        walk = self.walk
        if not walk.is_ready:
            walk.raise_cap()
        walk.expand(walk.mark().edges + walk.edges_per_tick, mark.expanded)

    def pause_at(self, mark: Mark, states: int) -> int:
        """Gives the edges at the next pause. They do not depend on the walk, so no result does."""
        if not self.walk.is_ready:
            self.caps_exhausted.append(mark)
            self.walk.raise_cap()
        self.pauses.append(mark)
        apart = min(1 + mark.edges // 4, max(EDGES_BETWEEN_PAUSES, mark.edges // 8))
        return mark.edges + min(apart, states - mark.states)

    def automaton(self, mark: Mark) -> Automaton:
        """The automaton as it was at the mark. Its frontier leads to `unexplored` exits."""
        built = self.leader.automaton(mark)
        if mark.expanded == mark.nodes - 1:
            return built
        is_open = np.ones(mark.nodes, dtype=bool)
        is_open[ONE] = is_open[self.leader.expanded_nodes(mark)] = False
        frontier = array("i", np.flatnonzero(is_open).astype(np.intc).tobytes())
        return with_unexplored_exits(replace(built, frontier=frontier))


def with_unexplored_exits(built: Automaton) -> Automaton:
    """Each entry gets one more exit, taken from its frontier and after that exit of a callee."""
    frontier, entries = indices(built.frontier), np.arange(len(built.entries), dtype=np.int32)
    leaving = np.concatenate([frontier, built.calls])
    free = np.full(len(leaving), len(built.earnings), dtype=np.int32)
    return replace(
        built,
        source=np.concatenate([built.source, leaving]),
        via=np.concatenate([built.via, np.full_like(frontier, ONE), built.size + built.callees]),
        target=np.concatenate([built.target, built.size + built.entry_of[leaving]]),
        probability=Fractions.joined([built.probability, Fractions.repeated(UNIT, len(leaving))]),
        cost=np.concatenate([built.cost, free]),
        earnings=[*built.earnings, {}],
        entry_of=np.concatenate([built.entry_of, entries]),
        exits=np.concatenate([built.exits, built.size + entries]),
    )
