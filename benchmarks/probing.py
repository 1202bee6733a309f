"""Runs one of `probes.py` on a model of `families.py`, in a process of its own."""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import families
from timing import HERE

Measured = dict[str, Any]


def probe(kind: str, text: str, patience: float | None = None, **options: object) -> Measured:
    with TemporaryDirectory() as folder:
        (path := Path(folder, "model")).write_text(text, "utf-8")
        command = [sys.executable, str(HERE / "probes.py"), kind, str(path), json.dumps(options)]
        try:
            output = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=patience)
        except subprocess.TimeoutExpired:
            return {"total": patience, "certified": False}
    measured: Measured = json.loads(output.stdout)
    return measured


def model(family: str, size: int) -> tuple[str, str]:
    """Its name in a table, and its text."""
    return f"{family.replace('_', ' ')} {size:,}", getattr(families, family)(size)
