"""A distribution drawn for the terminal."""

from collections.abc import Iterator
from textwrap import wrap

from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.results.report import Distribution
from ..histogram import facts_text, lines, share_text
from ..visible import visible
from .tables import Row, table


def histogram(
    name: str, distribution: Distribution, remark: str, console: Console
) -> Iterator[RenderableType]:
    """The bars are relative to the longest."""
    shown = lines(distribution)
    highest = max(line.probability.lower for line in shown) or 1
    rows = [
        Row(
            label,
            [share_text(probability), share_text(cumulative) if cumulative else "tail"],
            probability.lower / highest,
            "cyan" if cumulative else "yellow",
        )
        for label, probability, cumulative in shown
    ]
    yield from table([visible(name), "probability", "cumulative"], rows, console)
    yield from summary_lines(facts_text(distribution), console)
    yield from (Text(line, "dim") for line in wrap(remark, console.width))


def summary_lines(facts: list[str], console: Console) -> Iterator[Text]:
    """A line breaks only between two facts."""
    unbroken = "   ".join(fact.replace(" ", "\0") for fact in facts)
    for line in wrap(unbroken, console.width, break_long_words=False, break_on_hyphens=False):
        yield Text(line.replace("\0", " "))
