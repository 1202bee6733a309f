"""What the linters do not see: cycles between files, crowded folders, and unsafe patterns."""

import re
from collections import Counter
from pathlib import Path

import grimp
import networkx
import pytest

ROOT = Path(__file__).parents[1]
MOST_FILES = 13
PACKAGES = [
    marker.parent
    for top in ROOT.glob("*/__init__.py")
    for marker in top.parent.rglob("__init__.py")
]


def test_no_file_imports_itself_through_others():
    imports = grimp.build_graph("rpp", cache_dir=None)
    graph = networkx.DiGraph(
        {module: imports.find_modules_directly_imported_by(module) for module in imports.modules}
    )
    assert len(graph) > 200
    assert [sorted(c) for c in networkx.strongly_connected_components(graph) if len(c) > 1] == []


def test_no_folder_is_crowded():
    sizes = Counter(
        p.parent for folder in PACKAGES for p in folder.glob("*.py") if p.stem != "__init__"
    )
    assert {folder: size for folder, size in sizes.items() if size > MOST_FILES} == {}


@pytest.mark.parametrize("folder", PACKAGES, ids=lambda folder: folder.relative_to(ROOT).as_posix())
def test_a_folder_says_what_it_holds_and_is_on_the_map(folder):
    assert (folder / "__init__.py").read_text("utf-8").startswith('"""')
    assert f"{folder.name}/" in (ROOT / "docs/internals/architecture.md").read_text("utf-8")


def test_each_possessive_group_is_atomic():
    """Before Python 3.11.5, `(?:ab)*+` keeps the `a` of a failed round. `(?>ab)*+` does not."""
    brackets = re.compile(
        r"\\.|\[\^?(?:\\.|[^\]\n])+\]|(\((?:\?>)?)|(\)(?:[*+?]|\{[0-9,{}]+\})\+|\))"
    )
    groups = []
    for path in (path for folder in PACKAGES for path in folder.glob("*.py")):
        for line in path.read_text("utf-8").splitlines():
            opened = []
            for opening, closing in brackets.findall(line):
                if opening:
                    opened.append(opening)
                elif closing:
                    opening = opened.pop() if opened else None
                    groups += [(opening, path.name, line)] * closing.endswith("+")
    assert len(groups) > 20
    assert [group for group in groups if group[0] != "(?>"] == []
