import os

import pytest
from lsprotocol import types
from rpp.lang.source.imports import STDLIB_FOLDER

pytestmark = pytest.mark.asyncio

UNFINISHED = """\
import coins;
import "dice.rpp";
const int SIDES = 2 * 3;  # of a die
int[0..SIDES] wins[2];

# Rolls <script>*twice*</script>, [red](x), `a < b`.
int roll(int n) {
  int total = n +
  for (int i = 0; i < n; i++) { int n = n + i; total += n; }
  wins[0] = die(SIDES) + total * n;

bool toss() { return von_neumann(0.3) && flip(0.5) && ; }
"""


async def test_names_are_understood_while_the_text_has_errors(start_editor):
    editor, name = await start_editor(), "game.rpp"
    editor.write("dice.rpp", "int die(int sides) { return uniform(sides); }")
    editor.open(name, UNFINISHED)
    assert [each.code for each in await editor.diagnostics(name)] == ["syntax-error"]

    for use, declared in {
        "total * ‸n": "roll(int ‸n)",
        "int n = ‸n + i": "roll(int ‸n)",
        "total += n‸;": "int ‸n = n",
        "n + ‸i;": "int ‸i",
        "+ to‸tal *": "int ‸total",
        "‸wins[0]": "‸wins[2]",
        "die(‸SIDES)": "int ‸SIDES",
    }.items():
        expected = editor.uri(name), editor.position(name, declared)
        assert await editor.definition(name, use) == expected, use
    assert await editor.definition(name, "‸die(") == (editor.uri("dice.rpp"), types.Position(0, 4))
    uri, place = await editor.definition(name, "‸von_neumann")
    coins = (STDLIB_FOLDER / "coins.rpp").resolve()
    assert uri == coins.as_uri()
    assert coins.read_text().split("\n")[place.line][place.character :].startswith("von_neumann(")

    async def hover(place):
        return (await editor.hover(name, place)).contents.value

    assert await hover("int ‸roll") == (
        "```rpp\nint roll(int n)\n```\n\n"
        r"Rolls \<script\>\*twice\*\</script\>, \[red\](x), `a < b`."
    )
    assert "int[0..SIDES] wins[2]  # global" in await hover("‸wins[0]")
    assert "von Neumann's trick" in await hover("‸von_neumann")
    assert "bool flip(ratio p)" in await hover("‸flip")
    assert "of a die" in await hover("die(‸SIDES)")
    assert await editor.hover(name, "# Ro‸lls") is None

    offered = await editor.completions(name, "total * ‸n")
    assert {"n", "total", "wins", "SIDES", "toss", "die", "fair_bits", "flip", "while"} <= offered
    assert "i" not in offered
    assert "total" not in await editor.completions(name, "&& ‸;")
    assert await editor.completions(name, "import co‸") == {
        path.stem for path in STDLIB_FOLDER.glob("*.rpp")
    }
    assert await editor.completions(name, 'import "d‸') == {"dice.rpp"}
    assert not await editor.completions(name, "# Ro‸lls")

    symbols = await editor.client.text_document_document_symbol_async(
        types.DocumentSymbolParams(editor.id(name))
    )
    assert [each.name for each in symbols] == ["SIDES", "wins", "roll", "toss"]
    assert [each.name for each in symbols[2].children] == ["n", "total", "i", "n"]

    editor.edit(name, "const int SIDES = 2 * 3;")
    assert "const int SIDES = 2 * 3  # 6" in await hover("‸SIDES")
    await editor.until(lambda: not editor.client.diagnostics[editor.uri(name)])


async def test_errors_of_imports_show_at_the_import_and_follow_unsaved_text(start_editor):
    editor, faulty = await start_editor(timeout="soon"), "int one() { int count; return cuont; }"
    editor.write("inner.rpp", faulty)
    editor.write("outer.rpp", 'import "inner.rpp";')
    editor.open("main.rpp", '\nimport "outer.rpp";\n{ return one(); }')
    (error,) = await editor.diagnostics("main.rpp")
    assert (error.code, error.range.start) == ("unknown-name", types.Position(1, 7))
    assert error.message == "inner.rpp:1: unknown name `cuont`\nhelp: did you mean `count`?"
    place = error.related_information[0].location
    assert place.uri == editor.uri("inner.rpp")
    assert place.range.start == editor.position("inner.rpp", "‸cuont")
    assert "`timeout` must be a positive number" in editor.client.messages[0].message

    editor.open("inner.rpp", faulty)
    editor.edit("inner.rpp", "int one() { return 1; }")
    await editor.until(lambda: not editor.client.diagnostics[editor.uri("main.rpp")])
    editor.close("inner.rpp")
    assert [each.code for each in await editor.diagnostics("main.rpp")] == ["unknown-name"]

    os.mkfifo(editor.folder / "pipe")
    for number, (written, code) in enumerate(
        {
            '"pipe"': "unreadable-file",
            '"no.rpp"': "file-not-found",
            "coin": "unknown-module",
        }.items()
    ):
        editor.open(f"{number}.rpp", f"import {written};")
        assert [each.code for each in await editor.diagnostics(f"{number}.rpp")] == [code]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
async def test_columns_are_those_of_the_editor(start_editor, encoding):
    editor, name = await start_editor(encoding), "wide.rpp"
    editor.write("lib.rpp", "/* 🎲\u2028*/\xa0int größe;")
    editor.open(
        name,
        '\ufeff/* 🎲 */\u3000int 𝑥; import "lib.rpp";\r\n# é\x85\f\r'
        "{ /* 😀\u2028 */\xa0𝑥 = größe + 𝑦; }\r\n",
    )
    (error,) = await editor.diagnostics(name)
    assert error.range == types.Range(editor.position(name, "‸𝑦"), editor.position(name, "𝑦‸"))
    assert (await editor.definition(name, "‸𝑥 ="))[1] == editor.position(name, "‸𝑥;")
    assert (await editor.definition(name, "‸größe"))[1] == editor.position("lib.rpp", "‸größe")
    assert (await editor.hover(name, "‸𝑥;")).range.end == editor.position(name, "𝑥‸;")
