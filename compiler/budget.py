"""The time allowed for an analysis, and the account of where it went."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter


class OutOfTime(Exception):
    """The deadline has passed. Whatever was proved before still holds."""


class Budget:
    def __init__(
        self, timeout: float | None = None, progress: Callable[[str], None] | None = None
    ) -> None:
        self.deadline = math.inf if timeout is None else perf_counter() + timeout
        self.progress = progress
        self.seconds: dict[str, float] = {}
        self.spent_inside = 0.0

    @property
    def remaining(self) -> float:
        return self.deadline - perf_counter()

    def tick(self, doing: str | None = None) -> None:
        """Every long loop calls this now and then."""
        if self.remaining < 0:
            raise OutOfTime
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
