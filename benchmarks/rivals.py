"""Solving and checking at 1e-9, against z3 and the paper's methods at their 1e-3."""

from collections.abc import Iterator

from probing import Measured, model, probe
from timing import EXAMPLES, duration

LIMIT = 3  # seconds for each rival
METHODS = [{"update": "gauss-seidel", "guess": guess} for guess in ("perron", "relative")]
MODELS = [("sequential", 100), ("escape", 200), ("mod", 30), ("random_system", 10_000)]


def solving(measured: Measured) -> float:
    stages = measured.get("stages")
    return float(stages["solve"] + stages["check"] if stages else measured["total"])


def against(other: Measured, ours: Measured) -> str:
    if other["certified"]:
        return f"{solving(other) / solving(ours):,.1f}×"
    return f"no answer in {LIMIT} s" if other["total"] >= 0.9 * LIMIT else "fails"


def table() -> Iterator[str]:
    yield "| Model | Variables | rpp | z3 | The paper's method | Standard OVI |"
    yield "| --- | ---: | ---: | ---: | ---: | ---: |"
    virus = "virus", (EXAMPLES / "virus.rpp").read_text("utf-8")
    for name, text in (virus, *(model(*each) for each in MODELS)):
        ours, coarse = probe("analysis", text, eps="1e-9"), {"eps": "1e-3", "timeout": LIMIT}
        # z3 does not always keep to its own time limit.
        others = [probe("z3", text, 2 * LIMIT + 5, **coarse)]
        others += [probe("analysis", text, None, **coarse, **method) for method in METHODS]
        ratios = " | ".join(against(other, ours) for other in others)
        yield f"| {name} | {ours['size'][0]:,} | {duration(solving(ours))} | {ratios} |"
