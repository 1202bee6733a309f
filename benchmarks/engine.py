"""Large models from source to checked result: the filter, growth with size, and tiny values."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from timing import EXAMPLES, RPP, duration

# About 100,000 states for each round, after the first 17.
SCRAMBLE = """const int rounds = 26;
{
  int[0..99990] cell = 2;
  for (int round = 0; round < rounds; round++) cell = (5 * cell + (flip(0.35) ? 3 : 1)) % 99991;
  return cell < 40000;
}"""
SENSOR = """const int[0..1000000] pairs = 15000;
{
  bool faulty = flip(1//4);
  for (int[0..1000000] n = 0; n < pairs; n++) {
    observe flip(faulty ? 0.7 : 0.4);
    observe flip(faulty ? 0.4 : 0.7);
  }
  return faulty;
}"""
MILLION, TEN_MILLION = "rounds=26", "rounds=116"


class Run(NamedTuple):
    seconds: float  # of the processor, for the whole process
    megabytes: float
    stats: dict[str, Any]


def run(*arguments: object) -> Run:
    command = [*RPP, *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        report = json.load(process.stdout)
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0 and report["status"] == "certified", command
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(usage.ru_utime + usage.ru_stime, megabytes, report["stats"])


def row(name: str, measured: Run, comparison: str = "") -> str:
    cells = f"{measured.stats['variables']:,}", duration(measured.seconds)
    return f"| {name} | {' | '.join(cells)} | {measured.megabytes:,.0f} MB | {comparison} |"


def growth(small: Run, large: Run) -> str:
    size = large.stats["variables"] / small.stats["variables"]
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    return f"{size:.1f}× the size in {time:.1f}× the time and {memory:.1f}× the memory"


def large_models(folder: Path) -> Iterator[str]:
    (source := folder / "scramble.rpp").write_text(SCRAMBLE)
    analysis, proof = ("run-analysis", source, "--max-states", 30_000_000), folder / "proof.json"
    small, large = (run(*analysis, "-D", size) for size in (MILLION, TEN_MILLION))
    yield row("a million states", small)
    yield row("ten million states", large, growth(small, large))
    written = run(*analysis, "-D", MILLION, "--certificate", proof)
    yield row("a million, with a certificate", written, f"{proof.stat().st_size / 1e6:.0f} MB file")
    filtered, exact = run("verify", proof), run("verify", proof, "--exact")
    quick, slow = (each.stats["seconds"]["check"] for each in (filtered, exact))
    yield row("`verify --exact`", exact, f"checks for {duration(slow)}")
    yield row("`verify`", filtered, f"checks for {duration(quick)}: {slow / quick:.0f}× faster")


def tiny_values(folder: Path) -> Iterator[str]:
    (source := folder / "sensor.rpp").write_text(SENSOR)
    start = min(run("run-analysis", EXAMPLES / "and_or.rpp").seconds for _ in range(3))
    short, long = (run("run-analysis", source, "-D", f"pairs={n}") for n in (15_000, 150_000))
    claim = run("run-analysis", source, "-D", "pairs=1500", "--require", "posterior(true) == 1/4")
    yield row("30,000 observations", short, f"{short.seconds / start:.1f}× `and_or`")
    yield row("300,000 observations", long, growth(short, long))
    yield row("3,000, with an exact claim", claim, f"{claim.seconds / start:.1f}× `and_or`")


def table() -> Iterator[str]:
    yield "| Run | Variables | Processor time | Peak memory | |"
    yield "| --- | ---: | ---: | ---: | --- |"
    with TemporaryDirectory() as folder:
        yield from tiny_values(Path(folder))
        yield from large_models(Path(folder))


if __name__ == "__main__":
    for line in table():
        print(line, flush=True)
