"""From its first module on, docs/reference/library.md is made of the library's comments.

Run this file as a script to bring the page up to date.
"""

import re
from pathlib import Path

import pytest
from rpp.lang.loader import load_program
from rpp.lang.source.text import Source

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs/reference/library.md"
MODULES = sorted((ROOT / "stdlib").glob("*.rpp"))
DEFINITION = re.compile(r"^((?:#.*\n)+)(\w[^{=]*?) [{=]", re.MULTILINE)


def prose(comment):
    return re.sub(r"^# ?", "", comment, flags=re.MULTILINE).strip()


def section(path):
    text = path.read_text("utf-8")
    parts = [f"## Module `{path.stem}`", prose(text.partition("\n\n")[0])]
    for comment, head in DEFINITION.findall(text):
        signature = re.sub(r"\n *", "", head)
        signature = re.sub(r"int\[\S+\.\.(?:BIG_INT|\d{19})\]", "int", signature)
        name = signature.partition("(")[0].split()[-1]
        parts += [f"### `{name}`", f"`{signature}`", prose(comment)]
    return "\n\n".join(parts) + "\n"


def current_page():
    introduction = PAGE.read_text("utf-8").partition("## Module ")[0]
    return introduction + "\n".join(map(section, MODULES))


@pytest.mark.parametrize("path", MODULES, ids=lambda path: path.stem)
def test_every_name_is_documented(path):
    program = load_program(Source(path.name, path.read_text("utf-8")))
    assert len(program.sources) == 1 and not program.globals
    assert [name for name, procedure in program.procedures.items() if not procedure.doc] == []
    documented = re.findall(r"^### `(\w+)`", section(path), re.MULTILINE)
    assert sorted(documented) == sorted([*program.constants, *program.procedures])
    assert f"[`{path.stem}`](#module-{path.stem})" in PAGE.read_text("utf-8")


def test_page_is_up_to_date():
    assert PAGE.read_text("utf-8") == current_page(), "run python tests/stdlib/test_reference.py"


if __name__ == "__main__":
    PAGE.write_text(current_page(), "utf-8")
