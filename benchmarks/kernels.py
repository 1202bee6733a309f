"""One evaluation of a system by the solver's kernel, against NumPy."""

from collections.abc import Iterator

from probing import model, probe
from timing import duration

MODELS = [("random_system", 34_000), ("mod", 60), ("grammar", 10_000)]


def table() -> Iterator[str]:
    yield "| Model | Terms | Kernel | Plain NumPy | Tuned NumPy |"
    yield "| --- | ---: | ---: | ---: | ---: |"
    for name, text in (model(*each) for each in MODELS):
        measured = probe("evaluation", text)
        ratios = " | ".join(
            f"{measured[way] / measured['total']:.1f}×" for way in ("plain", "tuned")
        )
        yield f"| {name} | {measured['size'][1]:,} | {duration(measured['total'])} | {ratios} |"
