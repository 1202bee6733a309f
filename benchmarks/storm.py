"""rpp beside the sound mode of Storm, as whole processes, on the models of `chains.py`.

It needs stormpy, either beside rpp or in the Python that $STORM_PYTHON names.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from chains import CHAINS, Chain
from timing import RPP, duration, fastest

PYTHON = os.environ.get("STORM_PYTHON", sys.executable)
ROUNDS, TOLERANCE = 2, 2e-6
SOUND_STORM = """
import sys
import stormpy as storm
chain = storm.parse_prism_program(sys.argv[1])
(asked,) = storm.parse_properties(sys.argv[2], chain)
built = storm.build_model(chain, [asked])
values = storm.model_checking(
    built, asked, only_initial_states=True, environment=storm.environments.sound()
)
print(built.nr_states, float(values[built.initial_states[0]]))
"""


def output(command: Sequence[str]) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def row(chain: Chain, folder: Path) -> str:
    program, prism = folder / "chain.rpp", folder / "chain.pm"
    program.write_text(chain.program)
    prism.write_text(chain.prism)
    ours = [*RPP, "run-analysis", str(program), "--json"]
    ours += ["--reward", chain.reward] if chain.reward else []
    theirs = [PYTHON, "-c", SOUND_STORM, str(prism), chain.question]

    report, (states, value) = json.loads(output(ours)), output(theirs).split()[-2:]
    chances = {outcome["value"]: outcome["probability"] for outcome in report["outcomes"]}
    bounds = report["rewards"][chain.reward]["total"] if chain.reward else chances[True]
    if abs(Fraction(bounds["lower"]) - Fraction(value)) > TOLERANCE * max(1, float(value)):
        raise SystemExit(f"{chain.name}: rpp gives {bounds}, and Storm {value}")
    rpp, storm = fastest([ours, theirs], ROUNDS)
    times = f"{duration(rpp)} | {duration(storm)} | {rpp / storm:.2f}×"
    return f"| {chain.name} | {int(states):,} | {times} |"


def table() -> Iterator[str]:
    if subprocess.run([PYTHON, "-c", "import stormpy"], capture_output=True).returncode:
        yield "The comparison with Storm is skipped, since stormpy is not installed."
        return
    yield "| Model | Storm's states | rpp | Storm, sound | rpp's time over Storm's |"
    yield "| --- | --- | --- | --- | --- |"
    with TemporaryDirectory() as folder:
        for chain in CHAINS:
            yield row(chain, Path(folder))


if __name__ == "__main__":
    for line in table():
        print(line, flush=True)
