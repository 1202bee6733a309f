"""Runs jobs in worker processes, so that a crash costs only the point that was under way.

A worker is a fresh interpreter, not a fork: it inherits no threads, and it collects garbage.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Lock, Thread

from ...compiler.budget import MEMORY
from ..results.report import Report
from .job import Job, Results, lost


class Worker:
    """A process that starts when it is needed, and again after it died. `stop` is thread-safe."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_stopped = False
        self._lock = Lock()

    def analyse(self, job: Job) -> Report:
        try:
            process = self._running()
        except OSError as error:
            return lost(job, f"no worker could be started: {error.strerror}", "lower --jobs")
        if process is None:
            return lost(job, "the sweep was stopped")
        assert process.stdin and process.stdout
        try:
            process.stdin.write(pickle.dumps(job))
            process.stdin.flush()
            report: Report = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)  # for its own exit status
            status = _end(process)
            how = f"was killed by signal {-status}" if status < 0 else f"exited with {status}"
            return lost(job, f"the worker {how}", "if memory ran out, lower --max-states or --jobs")
        except Exception as error:  # such as no memory to read the report into
            _end(process)
            return lost(job, f"the worker's report was lost: {ascii(error)[:200]}")
        filled_memory = any(MEMORY in each.message for each in report.diagnostics)
        if filled_memory or (report.status == "inconclusive" and report.termination is None):
            _end(process)  # it was cut off at an arbitrary place, which may have left damage
        return report

    def stop(self) -> None:
        with self._lock:
            self._is_stopped = True
            if self._process:
                _end(self._process)

    def _running(self) -> "subprocess.Popen[bytes] | None":
        with self._lock:
            if self._is_stopped:
                return None
            if self._process is None or self._process.poll() is not None:
                self._process = _start()
            return self._process


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_locally(jobs: Sequence[Job], processes: int) -> Results:
    waiting: SimpleQueue[int] = SimpleQueue()
    finished: SimpleQueue[tuple[int, Report]] = SimpleQueue()
    for index in range(len(jobs)):
        waiting.put(index)

    def feed(worker: Worker) -> None:
        with suppress(Empty):
            while True:
                index = waiting.get_nowait()
                finished.put((index, worker.analyse(jobs[index].sharing_memory(len(workers)))))

    workers = [Worker() for _ in range(min(processes, len(jobs)))]
    try:
        for worker in workers:
            Thread(target=feed, args=(worker,), daemon=True).start()
        for _ in jobs:
            yield finished.get()
    finally:
        for worker in workers:
            worker.stop()


def _start() -> "subprocess.Popen[bytes]":
    # -P and this path make it import what the parent did, and nothing from the user's folder.
    path = {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, **path},
        start_new_session=True,  # Ctrl-C is for the parent, which ends its workers
    )


def _end(process: "subprocess.Popen[bytes]") -> int:
    process.kill()
    status = process.wait()
    for pipe in filter(None, (process.stdin, process.stdout)):
        with suppress(OSError):
            pipe.close()
    return status
