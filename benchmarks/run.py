"""Prints the table of docs/internals/performance.md: `make bench [FILES="a.gr b.pps"]`."""

import json
import os
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import families
from timing import EXAMPLES, HERE, RPP, duration, fastest

IMPORTS = [sys.executable, "-c", "import lark, llvmlite.binding, numpy, networkx, rich.console"]
PAPERS_EPS = "1e-3"
RIVALS = {
    "paper": {"update": "gauss-seidel", "guess": "perron"},
    "standard OVI": {"update": "gauss-seidel", "guess": "relative"},
}
HEADERS = ("What", "Model", "Variables", "Terms", "rpp", "Compared with", "Stages (s)", "Peak MB")

Measured = dict[str, Any]
Row = Sequence[str]


class Bench:
    def __init__(self, folder: Path, limit: float, files: Sequence[Path]) -> None:
        self.folder, self.limit, self.files = folder, limit, files

    def model(self, family: str, size: int) -> Path:
        path = self.folder / f"{family} {size:,}"
        if not path.exists():
            path.write_text(getattr(families, family)(size))
        return path

    def probe(self, kind: str, path: Path, **options: object) -> Measured:
        command = [sys.executable, str(HERE / "probes.py"), kind, str(path), json.dumps(options)]
        try:
            # z3 does not always keep to its own time limit.
            patience = 2 * self.limit + 20 if kind == "z3" else None
            output = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=patience)
        except subprocess.TimeoutExpired:
            return {"total": self.limit, "certified": False}
        measured: Measured = json.loads(output.stdout)
        return measured

    def start(self) -> Iterator[Row]:
        ours, imports = fastest([[*RPP, "run-analysis", str(EXAMPLES / "and_or.rpp")], IMPORTS], 15)
        comparison = f"{ours / imports:.2f}× the imports alone ({duration(imports)})"
        yield "whole process", "and_or", "", "", duration(ours), comparison, "", ""

    def jit(self) -> Iterator[Row]:
        generated = [self.model("random_system", size) for size in (3400, 34_000)]
        for path in [*generated, self.model("mod", 60), self.model("grammar", 10_000), *self.files]:
            measured = self.probe("evaluation", path)
            comparison = ", ".join(
                f"{way} NumPy {measured[way] / measured['total']:.1f}×"
                for way in ("plain", "tuned")
            )
            yield row("f(x)", path, measured, measured["total"], comparison)

    def rivals(self) -> Iterator[Row]:
        sizes = {"sequential": [100], "escape": [100, 200], "mod": [10, 30]}
        sizes |= {"random_system": [1000, 10_000], "grammar": [10_000]}
        generated = [self.model(family, size) for family in sizes for size in sizes[family]]
        for path in [EXAMPLES / "and_or.rpp", EXAMPLES / "virus.rpp", *generated, *self.files]:
            options = {"eps": PAPERS_EPS, "timeout": self.limit}
            measured = self.probe("analysis", path, eps="1e-9")
            others = {"z3": self.probe("z3", path, **options)}
            others |= {
                name: self.probe("analysis", path, **options, **RIVALS[name]) for name in RIVALS
            }
            ratios = (f"{name} {self.against(other, measured)}" for name, other in others.items())
            yield row("solve and check", path, measured, solving(measured), ", ".join(ratios))

    def against(self, other: Measured, ours: Measured) -> str:
        if other["certified"]:
            return f"{solving(other) / solving(ours):,.1f}×"
        if other["total"] >= 0.9 * self.limit:
            return f">{self.limit / solving(ours):,.0f}× (no answer)"
        return "fails"

    def scale(self) -> Iterator[Row]:
        for family, size in (("escape", 25_000), ("random_system", 100_000)):
            paths = [self.model(family, size), self.model(family, 10 * size)]
            small, large = (self.probe("analysis", path) for path in paths)
            yield row("source to result", paths[0], small, small["total"], "")
            time, memory = (large[key] / small[key] for key in ("total", "megabytes"))
            comparison = f"{time:.1f}× the time and {memory:.1f}× the memory of the row above"
            yield row("source to result", paths[1], large, large["total"], comparison)
        for path in (
            self.model("mod", 200),
            self.model("grid_walk", 300),
            self.model("grammar", 10**6),
        ):
            measured = self.probe("analysis", path)
            yield row("source to result", path, measured, measured["total"], "")

    def verify(self) -> Iterator[Row]:
        proof = str(self.folder / "proof.json")
        models = [self.model("escape", 25_000), self.model("random_system", 100_000)]
        for path in [EXAMPLES / "and_or.rpp", *models, *self.files]:
            commands = [
                [*RPP, "run-analysis", str(path), "--certificate", proof],
                [*RPP, "verify", proof],
            ]
            analysis, check = fastest(commands, 3)
            comparison = f"{check / analysis:.2f}× its analysis ({duration(analysis)})"
            yield "`verify` process", path.stem, "", "", duration(check), comparison, "", ""


def solving(measured: Measured) -> float:
    stages = measured.get("stages")
    return float(stages["solve"] + stages["check"] if stages else measured["total"])


def row(what: str, path: Path, measured: Measured, seconds: float, comparison: str) -> Row:
    stages = ", ".join(
        f"{name} {spent:.2g}" if spent < 10 else f"{name} {spent:.0f}"
        for name, spent in measured.get("stages", {}).items()
        if spent > 0.02 * measured["total"]
    )
    memory = f"{measured['megabytes']:,.0f}" if "megabytes" in measured else ""
    time = duration(seconds) + ("" if measured.get("certified", True) else ", inconclusive")
    return (
        what,
        path.stem,
        *(f"{count:,}" for count in measured["size"]),
        time,
        comparison,
        stages,
        memory,
    )


def main() -> None:
    groups = ["start", "jit", "rivals", "scale", "verify"]
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="more models to measure")
    parser.add_argument("--only", action="append", choices=groups)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each rival")
    arguments = parser.parse_args()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print("| " + " | ".join(HEADERS) + " |\n|" + " --- |" * len(HEADERS))
    with TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.limit, arguments.files)
        for group in arguments.only or groups:
            for cells in getattr(bench, group)():
                print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
