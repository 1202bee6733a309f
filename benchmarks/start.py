"""A small program as a whole process, against importing the libraries that rpp is built on."""

import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from timing import EXAMPLES, RPP, duration, fastest

IMPORTS = [sys.executable, "-c", "import lark, llvmlite.binding, numpy, rich.console"]
ROUNDS = 10


def table() -> Iterator[str]:
    with TemporaryDirectory() as folder:
        source, proof = str(EXAMPLES / "and_or.rpp"), str(Path(folder, "proof.json"))
        fastest([[*RPP, "run-analysis", source, "--certificate", proof]], 1)
        commands = {
            "`rpp run-analysis and_or.rpp`": [*RPP, "run-analysis", source],
            "`rpp explain and_or.rpp`": [*RPP, "explain", source],
            "`rpp verify` on its certificate": [*RPP, "verify", proof],
        }
        imports, *times = fastest([IMPORTS, *commands.values()], ROUNDS)
    yield "| Command | Whole process | Against the imports alone |"
    yield "| --- | --- | --- |"
    for name, seconds in zip(commands, times, strict=True):
        yield f"| {name} | {duration(seconds)} | {seconds / imports:.2f}× |"
