"""Timing whole processes against each other."""

import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from time import perf_counter

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "examples"
RPP = [str(Path(sys.executable).with_name("rpp"))]


def fastest(commands: Sequence[Sequence[str]], rounds: int) -> list[float]:
    """The commands take turns, so that a busy moment does not fall on one of them alone."""

    def timed(command: Sequence[str]) -> float:
        start = perf_counter()
        subprocess.run(command, capture_output=True, check=True)
        return perf_counter() - start

    return list(map(min, zip(*(map(timed, commands) for _ in range(rounds)), strict=True)))


def duration(seconds: float) -> str:
    unit, name = (1e-6, "µs") if seconds < 1e-3 else (1e-3, "ms") if seconds < 1 else (1, "s")
    return f"{seconds / unit:.3g} {name}"
