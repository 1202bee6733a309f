"""Runs a job in a child process, which ends with the task that waits for it."""

import asyncio
import os
import pickle
import signal
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress

from .job import HEADER, Job, Results, framed

# The child keeps to its budget by itself. This is for one that is stuck where it cannot.
_PATIENCE_FACTOR, _PATIENCE_SECONDS = 2, 20
_KILL = getattr(signal, "SIGKILL", signal.SIGTERM)


class AnalysisFailed(Exception):
    pass


async def run_job(job: Job, on_results: Callable[[Results], None]) -> None:
    # -P: a Python file in the editor's working folder must not stand in for a library.
    command = (sys.executable, "-P", "-m", f"{__package__}.worker")
    try:
        child = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
    except OSError as error:
        raise AnalysisFailed(f"its process did not start: {error.strerror}") from None
    try:
        async with asyncio.timeout(job.limits.timeout * _PATIENCE_FACTOR + _PATIENCE_SECONDS):
            status = await _converse(child, job, on_results)
    except TimeoutError:
        raise AnalysisFailed("it overran its budget") from None
    finally:
        if child.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(child.pid, _KILL)  # `child.kill` would race with asyncio to reap it
        await child.communicate()
    if status < 0:
        raise AnalysisFailed("its process was killed; if memory ran out, lower `maxStates`")
    if status:
        raise AnalysisFailed("the server's log has the reason")


async def _converse(child: Process, job: Job, on_results: Callable[[Results], None]) -> int:
    assert child.stdin and child.stdout
    child.stdin.write(framed(job))
    with suppress(asyncio.IncompleteReadError):
        while True:
            (size,) = HEADER.unpack(await child.stdout.readexactly(HEADER.size))
            on_results(pickle.loads(await child.stdout.readexactly(size)))
    return await child.wait()
