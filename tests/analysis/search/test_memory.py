"""Whatever limits the memory, an analysis ends with the bounds so far."""

import json
import math
import mmap
import signal
import sys

import pytest
import rpp
from rpp.analysis import pipeline
from rpp.analysis.request.checked_options import size_in_bytes
from rpp.analysis.search import truncations
from rpp.analysis.search.precision import Attempt
from rpp.compiler.budget import Budget, OutOfMemory
from rpp.compiler.memory import free_in_cgroups

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and rlimits")

LONG_RATIOS = "{ ratio x = 1 + uniform(500000) * 1e-9000; return flip(0.5) && x > 1; }"
RACE = "{ int a; int b; while true { if flip(1//2) a++; else b++; if a == b + 3 return a; } }"
NEEDS_SCIPY = (
    "{ int[0..900] x = 450; while x > 0 && x < 900 { if flip(0.5) x++; else x--; } return x > 0; }"
)


def limited(which, kilobytes):
    import resource

    return lambda: resource.setrlimit(getattr(resource, which), (kilobytes * 1024,) * 2)


def analysed(run_rpp, tmp_path, text, *options, **settings):
    (tmp_path / "model").write_text(text)
    done = run_rpp("run-analysis", "model", "--json", *options, timeout=200, **settings)
    return done.returncode, json.loads(done.stdout)


@on_linux
@pytest.mark.parametrize("limit", [("RLIMIT_AS", 1_000_000), ("RLIMIT_DATA", 400_000)])
def test_an_rlimit_leaves_bounds_and_a_valid_certificate(run_rpp, tmp_path, limit):
    options = ("--certificate", "proof.json", "--optimize", "never")
    status, report = analysed(run_rpp, tmp_path, LONG_RATIOS, *options, preexec_fn=limited(*limit))
    assert status == 3 and report["outcomes"]
    assert "--max-memory" in report["diagnostics"][-1]["message"]
    assert run_rpp("verify", "proof.json", "--source", "model").returncode in (0, 3)


@on_linux
@pytest.mark.parametrize("kilobytes", [250_000, 350_000, 450_000, 1_000_000])
def test_no_library_is_loaded_without_room(run_rpp, tmp_path, kilobytes):
    limit = limited("RLIMIT_AS", kilobytes)
    status, report = analysed(run_rpp, tmp_path, NEEDS_SCIPY, preexec_fn=limit)
    if kilobytes == 1_000_000:
        assert status == 0
    assert status == 0 or (status == 3 and "memory" in report["diagnostics"][-1]["message"])


@on_linux
def test_the_option_limits_an_analysis_and_each_point_of_a_sweep(run_rpp, tmp_path):
    text = f"const int n = 1; {LONG_RATIOS}"
    options = ("--max-memory", "60M", "--optimize", "never")
    status, report = analysed(run_rpp, tmp_path, text, *options)
    assert status == 3 and "--max-memory" in report["diagnostics"][-1]["message"]
    done = run_rpp("sweep", "model", "-D", "n=1,2", "--jobs", 1, *options, "--json")
    rows = json.loads(done.stdout)["rows"]
    assert [row["diagnostics"][-1]["code"] for row in rows] == ["out-of-budget"] * 2


@on_linux
def test_a_reader_that_never_looks_at_the_memory_is_stopped(monkeypatch):
    def hoard(*_):
        return [bytes(range(250)) * 4 for _ in range(2_000_000)]

    monkeypatch.setattr(pipeline, "record", hoard)
    (warning,) = rpp.analyze_source(RACE, max_memory="20M").diagnostics
    assert "--max-memory, before anything" in warning.message
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)


def test_a_failed_allocation_drops_only_the_attempt_under_way(monkeypatch):
    sizes = []

    def attempt(compiled, *rest):
        if len(sizes) == 3:
            raise MemoryError
        sizes.append(compiled.model.system.size - 1)
        return Attempt(compiled, *rest)

    monkeypatch.setattr(truncations, "Attempt", attempt)
    report = rpp.analyze_source(RACE, max_states=5000)
    assert "--max-memory" in report.diagnostics[-1].message
    assert report.stats.variables == sizes[-1]


@on_linux
def test_the_budget_tells_what_is_left():
    budget = Budget(max_memory=200 << 20)
    block = mmap.mmap(-1, 120 << 20)  # the heap may have room that earlier tests left
    block[::1024] = b"x" * (120 << 10)
    assert budget.bytes_left < (210 << 20) - len(block)
    budget.require(1 << 20)
    with pytest.raises(OutOfMemory):
        budget.require(len(block))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs timers")
def test_the_alarm_of_the_caller_survives():
    before = signal.setitimer(signal.ITIMER_REAL, 500)
    try:
        rpp.analyze_source("{ return flip(0.5); }", timeout=100)
        assert 400 < signal.getitimer(signal.ITIMER_REAL)[0] <= 500
    finally:
        signal.setitimer(signal.ITIMER_REAL, *before)


@pytest.mark.parametrize(
    ("membership", "mount", "names", "unlimited"),
    [
        ("0::/a/b", "", "memory.max memory.current inactive_file", "max"),
        (
            "4:memory:/a/b\n0::/",
            "memory",
            "memory.limit_in_bytes memory.usage_in_bytes total_inactive_file",
            2**63,
        ),
    ],
)
def test_the_tightest_cgroup_counts(tmp_path, membership, mount, names, unlimited):
    assert free_in_cgroups(tmp_path) == math.inf
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(membership)
    limit, usage, reclaimable = names.split()
    for group, most in (("", 5000), ("a", 1000), ("a/b", unlimited)):
        folder = tmp_path / "sys/fs/cgroup" / mount / group
        folder.mkdir(parents=True)
        (folder / limit).write_text(f"{most}\n")
        (folder / usage).write_text("700\n")
        (folder / "memory.stat").write_text(f"anon 1\n{reclaimable} 200\n")
    assert free_in_cgroups(tmp_path) == 500


def test_sizes():
    for size in ("1.5G", "1536m", "1.5 GiB", "1.5GB", 3 << 29):
        assert size_in_bytes(size) == 3 << 29
    for size in ("500", "-1G", "1,5G", "G", "", "inf", 0):
        with pytest.raises(rpp.InputError, match="--max-memory"):
            size_in_bytes(size)
