"""The time and memory allowed for an analysis, and the account of where the time went."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import add, sub
from time import perf_counter
from typing import SupportsFloat

from . import memory

TIME, MEMORY, INTERRUPT = "--timeout", "--max-memory", "Ctrl-C"
SECONDS_BETWEEN_LOOKS = 0.005  # at the memory; a look takes microseconds


class OutOfBudget(Exception):
    """Raised between two steps of the work, so whatever was proved before still holds."""

    limit: str  # the option that sets it


class OutOfTime(OutOfBudget):
    limit = TIME


class OutOfMemory(OutOfBudget, MemoryError):
    limit = MEMORY


class Budget:
    """`max_memory` is in bytes, on top of what the process holds now."""

    def __init__(
        self,
        timeout: float | None = None,
        progress: Callable[[str], None] | None = None,
        max_memory: int | None = None,
    ) -> None:
        self.deadline = math.inf if timeout is None else perf_counter() + timeout
        growth = memory.allowed_growth(max_memory)
        self.bytes_allowed = min(growth)
        self.ceilings = list(map(add, memory.held(), growth))
        self.next_look = 0.0
        self.timeout = timeout or math.inf
        self.progress = progress and (lambda doing: progress(self.status(doing)))
        # For the progress line: the widest bounds so far, and the share of --max-states.
        self.width: SupportsFloat | None = None
        self.states_used: Callable[[], float] = float
        self.seconds: dict[str, float] = {}
        self.spent_inside = 0.0

    @property
    def remaining(self) -> float:
        return self.deadline - perf_counter()

    @property
    def bytes_left(self) -> float:
        """Infinite if no limit is known, and negative once it is passed."""
        return float(min(map(sub, self.ceilings, memory.held())))

    def status(self, doing: str) -> str:
        """`solving; bounds 3e-02 wide; 40% of --timeout used`, for the budget that is most used."""
        used = {"--max-states": self.states_used()}
        if self.timeout < math.inf:
            used[TIME] = 1 - self.remaining / self.timeout
        if 0 < self.bytes_allowed < math.inf:
            used[MEMORY] = 1 - self.bytes_left / self.bytes_allowed
        limit = max(used, key=used.__getitem__)
        width = "" if self.width is None else f"; bounds {float(self.width):.1g} wide"
        return f"{doing}{width}; {min(max(used[limit], 0), 1):.0%} of {limit} used"

    def require(self, size: float) -> None:
        """Call this before allocating so many bytes in one go."""
        if self.bytes_left < size:
            raise OutOfMemory

    def tick(self, doing: str | None = None) -> None:
        """Every long loop calls this now and then."""
        if self.remaining < 0:
            raise OutOfTime
        if (now := perf_counter()) >= self.next_look:
            self.require(0)
            self.next_look = now + SECONDS_BETWEEN_LOOKS
        if doing and self.progress:
            self.progress(doing)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Books the time of the context to the stage, less that of the stages inside it."""
        start, outer = perf_counter(), self.spent_inside
        self.spent_inside = 0.0
        try:
            yield
        finally:
            elapsed = perf_counter() - start
            self.seconds[name] = self.seconds.get(name, 0.0) + elapsed - self.spent_inside
            self.spent_inside = outer + elapsed
