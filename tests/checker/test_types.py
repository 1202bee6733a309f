"""mypy, with the project's settings, keeps floats out of the checker's numbers."""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

PROGRAM = """\
from checker.rationals import INF, UNIT, ZERO, Interval, Number, Rational, finite
from checker.rules import Bounds, Step
from checker.system import System

def exact(q: Rational, x: Number, bounds: Bounds) -> Rational:
    bounds.upper[1] = min(2 * x + q * x + 1, INF)
    bounds.lower[1] = (1 - q) / 2 + finite(x)
    return ZERO if x is INF else 1 / x

def inexact(q: Rational, x: Number, bounds: Bounds) -> Rational:
    q * 0.5  # operator
    0.5 + q  # operator
    q < 0.5  # operator
    INF * 0.5  # operator
    x + 0.5  # operator
    1 - x  # operator
    Interval(0.5, UNIT)  # arg-type
    Step("upper", [1], ([0.5],))  # list-item
    System([0, 0, 1], [0.5], [0], [0])  # list-item
    bounds.upper[1] = 0.5  # assignment
    return 1 / 2  # return-value
"""


def test_mypy_refuses_floats_and_accepts_exact_arithmetic(tmp_path):
    (tmp_path / "checker").symlink_to(ROOT / "checker")
    (tmp_path / "program.py").write_text(PROGRAM)
    options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", tmp_path / "cache"]
    command = [sys.executable, "-m", "mypy", *options, "program.py"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    found = set(re.findall(r"^(\S+): error: .*\[([a-z-]+)\]$", output, re.MULTILINE))
    assert found == {
        (f"program.py:{number}", line.partition("# ")[2])
        for number, line in enumerate(PROGRAM.splitlines(), 1)
        if "# " in line
    }, output
