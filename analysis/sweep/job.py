"""What a worker is sent for one point of a sweep, and what stands for a point that failed."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple, TypeAlias

from ...compiler.memory import allowed_growth
from ...lang.source.diagnostics import Diagnostic
from ..request.recipe import Recipe
from ..results.report import Report


class Job(NamedTuple):
    recipe: Recipe
    max_states: int
    timeout: float | None
    max_memory: int | None
    optimize: str
    plain_states: int | None

    def sharing_memory(self, processes: int) -> "Job":
        """By default, so many processes on this machine get equal parts of what it has free."""
        free = allowed_growth(None).resident
        if self.max_memory is not None or free == math.inf:
            return self
        return self._replace(max_memory=int(free / processes))


# Each job's index and report, once, in any order. Closing the generator ends the work.
Results: TypeAlias = Generator[tuple[int, Report], None, None]
Runner: TypeAlias = Callable[[Sequence[Job]], Results]


def failed(job: Job, error: Diagnostic) -> Report:
    return Report("inconclusive", job.recipe.source.name, job.recipe.eps, diagnostics=(error,))


def lost(job: Job, reason: str, help: str | None = None) -> Report:
    return failed(job, Diagnostic("error", "worker-failed", reason, help=help))
