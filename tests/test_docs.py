"""The commands and the Python in the documentation do what it shows.

The blocks of a page run in order, in one scratch folder.

- In a `console` block, each `$ rpp …` must print the lines that follow it, diagnostics first.
  A line `…` stands for any lines. `$ echo $?` shows the last exit status, and `$ cat FILE`
  creates that file from the lines that follow it.
- A `python` block must run.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
TIMINGS = re.compile(r'"seconds": \{[^}]*\}')


def lines_of(output):
    return [line.rstrip() for line in TIMINGS.sub("timings", output).rstrip().splitlines()]


def assert_shows(shown, printed, command):
    pattern = "".join(
        r"(?:.*\n)*" if line.strip() == "…" else re.escape(line) + "\n" for line in lines_of(shown)
    )
    if not re.fullmatch(pattern, "".join(f"{line}\n" for line in lines_of(printed))):
        assert lines_of(printed) == lines_of(shown), command


def run_console(block, folder, run_rpp):
    status = None
    for command, shown in COMMAND.findall(block):
        match shlex.split(command, comments=True):
            case ["rpp", *arguments]:
                done = run_rpp(*arguments)
                status = done.returncode
                assert_shows(shown, done.stderr + done.stdout, command)
            case ["echo", "$?"]:
                assert int(shown) == status
            case ["cat", name]:
                (folder / name).write_text(shown, "utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page_shows_what_happens(page, tmp_path, run_rpp):
    python = []
    for language, block in BLOCK.findall(page.read_text("utf-8")):
        if language == "console":
            run_console(block, tmp_path, run_rpp)
        elif language == "python":
            python.append(block)
    if python:
        subprocess.run([sys.executable, "-c", "\n".join(python)], cwd=tmp_path, check=True)


def links_of(page):
    """The file and the anchor, perhaps empty, of each link within the project."""
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", prose):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors_of(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in links_of(page):
        assert target.exists(), target
        assert not anchor or anchor in anchors_of(target), f"{target}#{anchor}"


def test_the_readme_links_to_every_page():
    readme, *manual = PAGES
    assert {page.resolve() for page in manual} <= {target for target, _ in links_of(readme)}
