"""The language reference and the list of diagnostics keep in step with the source."""

import ast
import re
import shlex
from pathlib import Path

import pytest
import rpp
from rpp.cli.dispatch import dispatch

ROOT = Path(__file__).parents[1]
DIAGNOSTICS = (ROOT / "docs/reference/diagnostics.md").read_text("utf-8")
ROWS = re.findall(r"^\| `([a-z-]+)` \| (.+?) \| .+ \|$", DIAGNOSTICS, re.MULTILINE)
# An example that is one piece of code is run; the others describe a situation.
RUNNABLE = [(code, text[1:-1]) for code, text in ROWS if re.fullmatch(r"`[^`]*`", text)]
COMMANDS = {code: text for code, text in RUNNABLE if text.startswith("rpp ")}
PROGRAMS = {code: text for code, text in RUNNABLE if code not in COMMANDS}
FILES = re.findall(r"^\$ cat (.*)\n((?:(?![$`]).*\n)*)", DIAGNOSTICS, re.MULTILINE)
CODE_POSITIONS = {"Diagnostic": 1, "input_error": 0, "error": 0, "fault": 0}


def codes_in(path):
    for call in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(call, ast.Call):
            position = CODE_POSITIONS.get(ast.unparse(call.func).rpartition(".")[2])
            if position is not None and call.args[position:]:
                yield from re.findall(r"'([a-z]+(?:-[a-z]+)*)'", ast.unparse(call.args[position]))


def test_the_page_lists_exactly_the_codes_of_the_source():
    packages = [marker.parent for marker in ROOT.glob("*/__init__.py")]
    used = {code for folder in packages for path in folder.rglob("*.py") for code in codes_in(path)}
    assert sorted(used) == sorted(code for code, _ in ROWS)


@pytest.mark.parametrize("code", PROGRAMS)
def test_a_documented_program_gives_its_code(code):
    try:
        diagnostics = rpp.analyze_source(PROGRAMS[code]).diagnostics
    except rpp.InputError as error:
        diagnostics = error.diagnostics
    assert [each.code for each in diagnostics] == [code]


@pytest.mark.parametrize("code", COMMANDS)
def test_a_documented_command_gives_its_code(code, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES:
        Path(name).write_text(text, "utf-8")
    dispatch(shlex.split(COMMANDS[code])[1:])
    assert re.findall(r"(?:error|warning|note)\[([a-z-]+)\]", capfd.readouterr().err) == [code]


def test_the_reference_shows_the_real_grammar():
    grammar = (ROOT / "lang/syntax/grammar.lark").read_text("utf-8")
    assert f"```lark\n{grammar}```" in (ROOT / "docs/reference/language.md").read_text("utf-8")
