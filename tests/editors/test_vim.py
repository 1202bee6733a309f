"""The runtime folder works in a real Neovim, where there is one."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RUNTIME = Path(__file__).parents[2] / "editors" / "vim"
SLASHES = Path(__file__).with_name("slashes.rpp")
QUICKFIX = "map(getqflist(), {_, e -> [e.bufnr ? bufname(e.bufnr) : '', e.lnum, e.col, e.type]})"

pytestmark = pytest.mark.skipif(
    not shutil.which("nvim") or os.name != "posix", reason="needs Neovim and a POSIX shell"
)


@pytest.fixture
def evaluate(tmp_path):
    """Open a file, run a command and return the value of an expression."""
    rpp = tmp_path / "run rpp"
    rpp.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m rpp "$@"\n')
    rpp.chmod(0o755)

    def run(file, command, expression, make="check"):
        setup = f"let &rtp .= ',{RUNTIME}' | let g:rpp_path = '{rpp}' | let g:rpp_make = '{make}'"
        report = f"call writefile([json_encode({expression})], 'value.json')"
        steps = ["--cmd", setup, "-c", command, "-c", report, "-c", "qall!"]
        subprocess.run(
            ["nvim", "--headless", "--clean", "-n", *steps, file],
            cwd=tmp_path,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=True,
        )
        return json.loads((tmp_path / "value.json").read_text("utf-8"))

    return run


def test_make_lists_errors_and_related_places(tmp_path, evaluate):
    name = "my model's.rpp"
    (tmp_path / name).write_text("int x;\nint x;\n{ return y; }  # a.rpp:1:1: error[quoted]: no")
    assert evaluate(name, "make", QUICKFIX) == [
        [name, 2, 5, "e"],
        [name, 1, 5, "n"],
        [name, 3, 10, "e"],
    ]


@pytest.mark.parametrize(
    ("make", "warnings"), [("run-analysis", [["a b.rpp", 1, 10, "w"]]), ("explain", [])]
)
def test_make_leaves_out_listings_and_tables(make, warnings, tmp_path, evaluate):
    (tmp_path / "a b.rpp").write_text("{ return 2 / uniform(3); }  # a.rpp:1:1: error[quoted]: no")
    entries = evaluate("a b.rpp", "make --require 'P(2) > 0.9'", QUICKFIX, make)
    assert entries == [*warnings, ["a b.rpp", 0, 0, "e"]]


@pytest.mark.parametrize("options", ["-D q=1", "--no-such-option"])
def test_a_bad_option_is_listed_without_a_file(options, tmp_path, evaluate):
    (tmp_path / "empty.rpp").write_text("{}")
    assert evaluate("empty.rpp", f"make {options}", QUICKFIX) == [["", 0, 0, "e"]]


def test_slashes_are_comments_exactly_where_rpp_says(evaluate, run_rpp):
    assert run_rpp("check", SLASHES).returncode == 0
    last_groups = (
        "map(range(1, line('$')), {_, n -> synIDattr(synID(n, col([n, '$']) - 1, 1), 'name')})"
    )
    groups = evaluate(SLASHES, "syntax on", last_groups)
    lines = SLASHES.read_text("utf-8").splitlines()
    assert [line for line, group in zip(lines, groups, strict=True) if group == "rppComment"] == [
        line for line in lines if line.endswith("// comment")
    ]
