"""Runs jobs on a Dask cluster."""

import asyncio
import logging
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

import distributed

from ...lang.source.diagnostics import InputError, input_error
from ..request.recipe import compiler_fingerprint
from ..results.report import Report
from .cluster_worker import INSTALL, analyse
from .job import Job, Results, lost

CONNECT_SECONDS = 5.0
NO_WORKER_SECONDS = 60.0  # an adaptive cluster starts its workers only once there are tasks
_POLL_SECONDS = 1.0


def run_on_cluster(jobs: Sequence[Job], address: str) -> Results:
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
    with warnings.catch_warnings(action="ignore"):
        client, sweep = _connect(address), f"rpp-{uuid4().hex}"
        try:
            keys = [f"{sweep}-{index}" for index in range(len(jobs))]
            futures = client.map(analyse, jobs, key=keys, sweep=sweep, by=compiler_fingerprint())
            yield from _collect(client, futures, jobs)
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.close(timeout=CONNECT_SECONDS)


def _connect(address: str) -> Any:
    dask: Any = distributed
    theirs = ours = dask.__version__
    try:
        theirs = asyncio.run(_release_of_scheduler(address))
        return dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        if theirs != ours:
            found = f"the scheduler at `{address}` runs Dask {theirs}"
            raise _unavailable(f"{found}, and this machine has {ours}", INSTALL) from None
        reason = "it does not answer" if isinstance(error, OSError) else _summary(error)
        help = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
        raise _unavailable(f"cannot reach a scheduler at `{address}`: {reason}", help) from None


async def _release_of_scheduler(address: str) -> str:
    """Between releases, a client fails in ways that hide the cause, but this question works."""
    dask: Any = distributed
    arguments = dask.Security().get_connection_args("client")
    async with dask.rpc(address, timeout=CONNECT_SECONDS, connection_args=arguments) as scheduler:
        versions = await asyncio.wait_for(scheduler.versions(), 2 * CONNECT_SECONDS)
    return str(versions["packages"]["distributed"])


def _collect(client: Any, futures: Sequence[Any], jobs: Sequence[Job]) -> Results:
    ready: SimpleQueue[Any] = SimpleQueue()
    pending = {future.key: index for index, future in enumerate(futures)}
    for future in futures:
        future.add_done_callback(ready.put)
    answered, staffed = False, time.monotonic()
    while pending:
        try:
            future = ready.get(timeout=_POLL_SECONDS)
            report = _fetch(future, jobs[pending[future.key]], ready)
        except Empty:
            report = None
        if report:
            answered, staffed = True, time.monotonic()
            yield pending.pop(future.key), report
        elif _has_workers(client):
            staffed = time.monotonic()
        elif time.monotonic() - staffed > NO_WORKER_SECONDS:
            reason = f"the cluster has had no worker for {NO_WORKER_SECONDS:g} seconds"
            if not answered:
                raise _unavailable(reason, "start one with `dask worker ADDRESS`")
            yield from ((index, lost(jobs[index], reason)) for index in pending.values())
            return


def _fetch(future: Any, job: Job, ready: SimpleQueue[Any]) -> Report | None:
    """None if the result died with its worker. The scheduler then has it computed again."""
    try:
        report: Report = future.result(timeout=CONNECT_SECONDS * 6)
    except TimeoutError:
        future.add_done_callback(ready.put)
        return None
    except distributed.KilledWorker:
        return lost(job, "several Dask workers died while they had this point")
    except distributed.CancelledError:
        return lost(job, "the scheduler cancelled this point, or is gone")
    except Exception as error:
        return lost(job, f"the cluster could not run this point: {_summary(error)}", INSTALL)
    return report


def _has_workers(client: Any) -> bool:
    with suppress(Exception):
        return bool(client.nthreads(callback_timeout=CONNECT_SECONDS))
    return False


def _summary(error: Exception) -> str:
    return " ".join(str(error).split())[:200] or type(error).__name__


def _unavailable(message: str, help: str) -> InputError:
    return input_error("cluster-unavailable", message, help=help)
