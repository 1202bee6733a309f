"""Sweeps on real worker processes and a real Dask cluster, some of which die."""

import json
import os
import select
import signal
import socket
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import rpp
from rpp.cli.dispatch import dispatch

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

WALK = Path(rpp.__file__).parent / "examples/rw.rpp"
PATIENCE = 120
DASK_WORKER = (
    *("-m", "distributed.cli.dask_worker", "--host", "127.0.0.1", "--no-nanny", "--nthreads", "1"),
    *("--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--local-directory", "."),
)

# Python runs this when a worker starts, as `sitecustomize`.
MISHAPS = """
import gc, os, signal, sys
if sys.orig_argv[-1].endswith("sweep.worker"):
    from rpp.analysis.request.recipe import Recipe
    problem = Recipe.problem
    def unlucky(recipe):
        assert gc.isenabled()
        match recipe.shape.defines["p"]:
            case "0.1": os.kill(os.getpid(), signal.SIGKILL)
            case "0.3": raise MemoryError
            case "0.7": raise KeyError("oops")
            case "0.9":
                with open("started", "w") as started:
                    print(os.getpid(), file=started, flush=True)
                    signal.pause()
        return problem(recipe)
    Recipe.problem = unlucky
"""

# The Dask worker that starts the eleventh point is killed with that point in its hands.
KILL_HALF_WAY = """
import itertools, os, signal
from distributed import WorkerPlugin
class Killer(WorkerPlugin):
    def transition(self, key, start, finish, **_):
        if finish == "executing":
            for ticket in itertools.count(1):
                try:
                    os.mkdir(f"ticket-{ticket}")
                except FileExistsError:
                    continue
                if ticket == 11:
                    os.kill(os.getpid(), signal.SIGKILL)
                return
async def dask_setup(worker):
    await worker.plugin_add(Killer(), name="killer")
"""

SCHEDULER = """
import asyncio, distributed
async def main():
    place = {"host": "127.0.0.1", "port": 0, "dashboard_address": "127.0.0.1:0"}
    async with distributed.Scheduler(dashboard=False, **place) as scheduler:
        print(scheduler.address, flush=True)
        while len(scheduler.running) < 2:
            await asyncio.sleep(0.02)
        print("staffed", flush=True)
        await scheduler.finished()
asyncio.run(main())
"""


@pytest.fixture
def mishaps(tmp_path):
    (tmp_path / "hooks").mkdir()
    (tmp_path / "hooks/sitecustomize.py").write_text(MISHAPS)
    return {"PYTHONPATH": str(tmp_path / "hooks")}


@pytest.fixture
def start():
    processes = []

    def started(*arguments, **settings):
        # A shell makes its background jobs ignore Ctrl-C, and children inherit that.
        settings["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        processes.append(subprocess.Popen([sys.executable, *map(str, arguments)], **settings))
        return processes[-1]

    yield started
    for process in processes:
        process.kill()
        process.communicate()


def next_line(stream):
    assert select.select([stream], [], [], PATIENCE)[0]
    return stream.readline().decode().strip()


def test_a_worker_that_dies_loses_only_its_point(run_rpp, mishaps):
    done = run_rpp("sweep", WALK, "-D", "p=0.1:0.4:0.1", "--jobs", 1, "--json", env=mishaps)
    rows = json.loads(done.stdout)["rows"]
    assert done.returncode == 3
    assert [row["status"] for row in rows] == ["failed", "certified", "inconclusive", "certified"]
    assert [each["code"] for row in rows for each in row["diagnostics"]] == [
        "worker-failed",
        "out-of-budget",
    ]
    assert "killed by signal 9 (at p = 0.1)" in done.stderr


def test_a_bug_loses_only_its_point(run_rpp, mishaps):
    done = run_rpp("sweep", WALK, "-D", "p=0.7,0.8", env=mishaps)
    assert done.returncode == 70
    assert [line.split()[:3] for line in done.stdout.splitlines()[2:4]] == [
        ["0.7", "failed", "internal-error"],
        ["0.8", "non-ast", "1/4"],
    ]


@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_no_worker_outlives_the_command(tmp_path, start, mishaps, sent, status):
    os.mkfifo(tmp_path / "started")
    arguments = ("-m", "rpp", "sweep", WALK, "-D", "p=0.9")
    command = start(*arguments, cwd=tmp_path, env=os.environ | mishaps, stderr=subprocess.PIPE)
    with open(tmp_path / "started", "rb") as started:
        assert int(next_line(started)) != command.pid
        command.send_signal(getattr(signal, sent))
        assert next_line(started) == ""  # the worker holds this pipe until it ends
    assert (command.communicate(timeout=PATIENCE)[1], command.returncode) == (b"", status)


def test_a_cluster_that_loses_a_worker_gives_the_same_rows(tmp_path, run_rpp, start):
    # The workers are in another folder, where these relative names lead nowhere.
    procedures, main = WALK.read_text().rsplit("\n{", 1)
    (tmp_path / "walk.rpp").write_text(procedures)
    (tmp_path / "rw.rpp").write_text(f'import "walk.rpp";\n{{{main}')
    remote = tmp_path / "remote"
    remote.mkdir()
    (remote / "killer.py").write_text(KILL_HALF_WAY)

    scheduler = start("-c", SCHEDULER, cwd=remote, stdout=subprocess.PIPE, bufsize=0)
    address = next_line(scheduler.stdout)
    assert address.startswith("tcp://127.0.0.1:")
    workers = [start(*DASK_WORKER, address, "--preload", "killer.py", cwd=remote) for _ in range(2)]
    command = ("sweep", "rw.rpp", "-D", "p=0.4:0.6:0.01", "--json")
    local = run_rpp(*command)
    assert next_line(scheduler.stdout) == "staffed"
    clustered = run_rpp(*command, "--scheduler", address, timeout=PATIENCE)

    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    assert len(list(remote.glob("ticket-*"))) > 21  # the killed worker's point was done again
    assert (clustered.returncode, clustered.stderr, clustered.stdout) == (0, "", local.stdout)
    rows = json.loads(local.stdout)["rows"]
    assert [(Fraction(row["defines"]["p"]), row["termination"]["verdict"]) for row in rows] == [
        (Fraction(n, 100), "past" if n < 50 else "ast-not-past" if n == 50 else "non-ast")
        for n in range(40, 61)
    ]


def test_an_unreachable_scheduler_is_one_error(monkeypatch, capfd):
    monkeypatch.setattr("rpp.analysis.sweep.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert dispatch(["sweep", str(WALK), "-D", "p=0,1", "--scheduler", address]) == 2
    output, errors = capfd.readouterr()
    assert output == "" and len(errors.splitlines()) == 2
    assert f"error[cluster-unavailable]: cannot reach a scheduler at `{address}`" in errors


@pytest.mark.parametrize("sent", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_on_a_cluster_outlives_the_command(tmp_path, start, mishaps, sent):
    os.mkfifo(tmp_path / "started")
    address = next_line(start("-c", SCHEDULER, stdout=subprocess.PIPE, bufsize=0).stdout)
    worker = start(*DASK_WORKER, address, cwd=tmp_path, env=os.environ | mishaps)
    command = start("-m", "rpp", "sweep", WALK, "-D", "p=0.9", "--scheduler", address)
    with open(tmp_path / "started", "rb") as started:
        assert int(next_line(started)) != worker.pid
        command.send_signal(getattr(signal, sent))
        assert next_line(started) == ""
    assert worker.poll() is None


def test_a_scheduler_of_another_release_is_named(run_rpp, start):
    older = (
        "import distributed\n"
        "distributed.Scheduler.versions = lambda *_: {'packages': {'distributed': '2024.8.0'}}\n"
        "distributed.Scheduler.identity = lambda self: {}  # it took no arguments then\n"
    )
    address = next_line(start("-c", older + SCHEDULER, stdout=subprocess.PIPE, bufsize=0).stdout)
    done = run_rpp("sweep", WALK, "-D", "p=0,1", "--scheduler", address)
    assert done.returncode == 2 and "runs Dask 2024.8.0, and this machine has" in done.stderr
