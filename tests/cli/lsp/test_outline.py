"""The outline is read from tokens, so it is checked against the type checker."""

import dataclasses
import random
from pathlib import Path

import pytest
import rpp
from rpp.cli.dispatch import dispatch
from rpp.cli.lsp.editing.outline import outline_of
from rpp.lang.loader import load_program
from rpp.lang.source.decoding import read_source
from rpp.lang.source.text import Source
from rpp.lang.types import typed

ROOT = Path(rpp.__file__).parent
SCOPES = """
int x;
int[0..9] f(int y) // int x;
{
  if y > 0 int x = 1;
  for (int x = 0; x < 2; x++) if x == 1 y = x; else y = x + 1;
  prob { 1 // 2: int x; _: { int x = x; y = x; } }
  if y > 1 for (int x = 0; x < 2; x++) y = x; else y = x;
  return x;
}
enum Side { left, // int x;
  right // int y;
}
Side other(Side x, Side table[Side][2]) // int x;
{
  for (Side y = x; y != left; y = left) x = y;
  Side y = table[x][0];
  return y;
}
const int[0..9] A = max(1, 2), B[2] = [A, A];
int g, h[2];
int several(int y) {
  if y > 0 int x = 1, g = x;
  for (int i = min(x, y), x = i + x; i < x; i++, x--) y = h[g];
  int a[2] = [x, y], x = a[0] + x, b = x;
  return b;
}
"""
SOURCES = [
    Source("scopes.rpp", SCOPES),
    *map(read_source, sorted([*ROOT.glob("examples/*.rpp"), *ROOT.glob("stdlib/*.rpp")])),
]


def reads_in(node):
    if isinstance(node, typed.Read):
        yield node
    if isinstance(node, tuple):
        for each in node:
            yield from reads_in(each)
    elif isinstance(node, typed.Expression | typed.Statement | typed.Procedure):
        yield from reads_in(tuple(getattr(node, f.name) for f in dataclasses.fields(node)))


def test_every_variable_resolves_as_in_the_type_checker():
    count = 0
    for source in SOURCES:
        program, outline = load_program(source), outline_of(source)
        top_level = {each.name.text: each for each in outline.declarations}
        for read in reads_in((program.main, *program.procedures.values())):
            if read.span.source == read.variable.span.source == source:
                names = {**top_level, **outline.members_in_scope(read.span.start)}
                assert names[read.variable.name].name == read.variable.span
                count += 1
    assert count > 100


def test_an_enum_and_its_values_are_names_of_the_top_level():
    found = [(each.kind, each.heading) for each in outline_of(SOURCES[0]).declarations[2:6]]
    assert found == [
        ("enum", "enum Side { left, right }"),
        ("value", "Side left"),
        ("value", "Side right"),
        ("procedure", "Side other(Side x, Side table[Side][2])"),
    ]


def test_each_name_of_a_declaration_has_the_type():
    found = [(each.kind, each.heading) for each in outline_of(SOURCES[0]).declarations[6:10]]
    assert found == [
        ("constant", "const int[0..9] A = max(1, 2)"),
        ("constant", "const int[0..9] B[2] = [A, A]"),
        ("global", "int g"),
        ("global", "int h[2]"),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_a_damaged_text_has_an_outline(seed):
    chance = random.Random(seed)
    for source in SOURCES * 3:
        text = source.text
        for _ in range(6):
            at = chance.randrange(len(text) + 1)
            junk = chance.choice(
                ["", "{", "}", "(", ")", "[", "]", " int ", " enum ", " for ", '"', "@"]
            )
            text = text[:at] + junk + text[at + chance.randrange(20) :]
        for owner in outline_of(Source("damaged.rpp", text)).declarations:
            for each in (owner, *owner.members):
                assert each.start <= each.name.start < each.name.end <= each.end <= len(text)


def test_without_pygls_the_command_says_what_to_install(monkeypatch, capfd):
    monkeypatch.setattr("rpp.cli.extras.find_spec", lambda name: None)
    assert dispatch(["lsp"]) == 2
    assert "pip install '.[lsp]'" in capfd.readouterr().err
