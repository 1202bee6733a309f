"""The part of a sweep that runs on a Dask worker.

Each thread hands its jobs to a process of its own. That uses a core per thread, lets the budgets
interrupt, and keeps a point that crashes from taking other tasks with it.
"""

import threading
import time
from typing import Any

import distributed

from ..request.recipe import compiler_fingerprint
from ..results.report import Report
from .job import Job, lost
from .processes import Worker

INSTALL = "the scheduler and every worker need the same release of rpp and of Dask as this machine"
_POLL_SECONDS = 0.5

_sweeps: dict[str, dict[int, Worker]] = {}  # by thread
_lock = threading.Lock()


def analyse(job: Job, sweep: str, by: str) -> Report:
    """The keys of a sweep's tasks start with `sweep`."""
    if by != compiler_fingerprint():
        return lost(job, "the worker has another release of rpp", INSTALL)
    state = distributed.get_worker().state
    with _lock:
        if sweep not in _sweeps:
            threading.Thread(target=_stop_when_unwanted, args=(sweep, state), daemon=True).start()
        worker = _sweeps.setdefault(sweep, {}).setdefault(threading.get_ident(), Worker())
    return worker.analyse(job.sharing_memory(state.nthreads))


def _stop_when_unwanted(sweep: str, state: Any) -> None:
    """The scheduler cancels the tasks of a client that is gone, however that ended."""
    while True:
        time.sleep(_POLL_SECONDS)
        with _lock:
            own = (task for task in list(state.tasks.values()) if str(task.key).startswith(sweep))
            if all(task.state in ("cancelled", "released", "forgotten") for task in own):
                for worker in _sweeps.pop(sweep).values():
                    worker.stop()
                return
