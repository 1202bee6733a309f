"""Exports explain.svg, the README's picture, from a real run: `make picture`."""

import io
import re
from contextlib import chdir
from pathlib import Path

import rpp
from rich.console import Console
from rich.terminal_theme import MONOKAI
from rpp.render.terminal.listing import explanation_page

DOCS = Path(__file__).parent


def picture() -> str:
    console = Console(file=io.StringIO(), width=104, record=True, color_system="truecolor")
    with chdir(DOCS.parent / "examples"):
        explanation = rpp.explain("and_or.rpp", rewards=["runtime"])
    for part in explanation_page(explanation, "", None, console):
        console.print(part)
    svg = console.export_svg(title="rpp explain --reward runtime", theme=MONOKAI, unique_id="rpp")
    # The picture should load nothing from elsewhere.
    svg = re.sub(r"@font-face \{.*?\}\s*", "", svg, flags=re.DOTALL)
    svg = svg.replace("<svg ", '<svg xml:space="preserve" ', 1)
    return svg.replace("Fira Code,", "Fira Code, DejaVu Sans Mono, Menlo, Consolas,")


if __name__ == "__main__":
    (DOCS / "explain.svg").write_text(picture(), "utf-8")
