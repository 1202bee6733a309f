"""Large equations and grammars, from the file to the checked report."""

from collections.abc import Iterator

from probing import model, probe
from timing import duration

MODELS = [
    ("dense_system", 50),
    ("random_system", 10**5),
    ("random_system", 10**6),
    ("grammar", 10**6),
]


def table() -> Iterator[str]:
    yield "| Model | Terms | File to report | Of that, reading | Peak memory |"
    yield "| --- | ---: | ---: | ---: | ---: |"
    for name, text in (model(*each) for each in MODELS):
        measured = probe("analysis", text)
        assert measured["certified"], name
        times = f"{duration(measured['total'])} | {duration(measured['stages']['parse'])}"
        yield f"| {name} | {measured['size'][1]:,} | {times} | {measured['megabytes']:,.0f} MB |"
