"""The program of a worker process: pickled jobs on standard input, reports on standard output."""

import os
import pickle
import signal
import sys
from dataclasses import replace
from queue import SimpleQueue
from threading import Thread

from ...compiler.budget import Budget
from ...lang.source.diagnostics import Diagnostic, InputError
from ..pipeline import NothingProved, concluded, within_budget
from ..request.checked_options import Settings
from ..results.report import Report, Stats
from ..search.refinement import decide
from .job import Job, failed


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.set_int_max_str_digits(0)
    # Nothing that a library prints may get among the reports.
    with os.fdopen(os.dup(1), "wb") as reports:
        os.dup2(2, 1)
        jobs: SimpleQueue[Job] = SimpleQueue()
        Thread(target=_receive, args=(jobs,), daemon=True).start()
        while True:
            # Timings would make the same row differ from run to run.
            reports.write(pickle.dumps(replace(_report(jobs.get()), stats=Stats())))
            reports.flush()


def _receive(jobs: SimpleQueue[Job]) -> None:
    """Input ends when the parent does, however it died. The work must not outlive it."""
    try:
        with open(0, "rb", closefd=False) as stream:
            while True:
                jobs.put(pickle.load(stream))
    finally:
        os._exit(0)


def _report(job: Job) -> Report:
    try:
        return _analyse(job)
    except InputError as error:
        return Report("invalid-input", job.recipe.source.name, diagnostics=error.diagnostics)
    except MemoryError:
        help = "lower --max-states or --jobs"
        fault = Diagnostic("error", "out-of-memory", "the worker ran out of memory", help=help)
    except Exception as bug:
        message = f"this is a bug in rpp: {ascii(bug)[:200]}"
        help = "please report it with the output of `rpp run-analysis --debug` for this point"
        fault = Diagnostic("error", "internal-error", message, help=help)
    return failed(job, fault)


def _analyse(job: Job) -> Report:
    recipe, budget = job.recipe, Budget(job.timeout, max_memory=job.max_memory)
    settings = Settings(
        recipe.shape,
        recipe.eps,
        max_states=job.max_states,
        timeout=job.timeout,
        optimize=job.optimize,
        plain_states=job.plain_states,
    )
    try:
        with within_budget(recipe.source, settings, budget):
            problem = recipe.problem()
            last = decide(problem, settings, budget)
    except NothingProved as failure:
        return failure.report
    return concluded(problem, last, settings, budget).report


if __name__ == "__main__":
    serve()
