from fractions import Fraction

import pytest
from rpp.lang.loader import load_program
from rpp.lang.source import imports
from rpp.lang.source.decoding import read_source, source_from_text
from rpp.lang.source.diagnostics import InputError
from rpp.lang.syntax.nesting import MAX_DEPTH, MAX_NESTING
from rpp.lang.types import typed
from rpp.lang.types.values import INT, RATIO, VOID, ArrayType, TupleType

CONSTANTS = "const ratio p = 0.5; const int[0..9] N = 1; const bool B = false; const int M = N + 1;"


def load(text, **options):
    return load_program(source_from_text(text, "test.rpp"), **options)


def returned(expression):
    return load(f"{{ return {expression}; }}").main.body[0].value


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("-7 / 2", -3),
        ("-7 % 4", -3),
        ("7 % -4", 3),
        ("10 - 3 - 2 * 2", 3),
        ("4 // 2", Fraction(2)),
        ("0.1 + .2 == 3//10", True),
        ("true ? 1 : 0.5", Fraction(1)),
        ("!(1 < 2) || [1, 2] != [1, 2.0]", False),
    ],
)
def test_constants_are_folded(expression, value):
    assert repr(returned(expression).value) == repr(value)


def test_uniform_of_a_count_has_inclusive_bounds():
    draw = returned("uniform(4)")
    assert (draw.low.value, draw.high.value) == (0, 3)


def test_returns_of_the_main_block_are_converted_to_one_type():
    main = load("{ int x; if flip(0.5) return (x, 1); return (0.5, 2); }").main
    assert main.result == TupleType((RATIO, INT))
    assert main.body[1].then[0].value.items[0].operator == "ratio"


def test_for_loops_and_blocks_are_flattened():
    start, loop = load("{ { for (int[2..5] i;; i++) { { break; } } } }").main.body
    assert (start.value.value, loop.condition.value) == (2, True)
    assert (loop.update[0].operator, loop.update[0].variable) == ("+", start.variable)
    assert isinstance(loop.body[0], typed.Break)


def test_globals_and_summaries():
    program = load("ratio a[2] = [1, 2]; { label l; label l; reward r += 1; observe true; }")
    ((variable, value),) = program.globals.items()
    assert (variable.type, repr(value[0])) == (ArrayType(RATIO, 2), "Fraction(1, 1)")
    assert (program.labels, program.rewards, program.observes) == (("l",), ("r",), True)


@pytest.mark.parametrize("comment", ["# One.\n# Two.", "// One.\n// Two.", "/** One.\n * Two. */"])
def test_the_comment_above_a_procedure_is_its_doc(comment):
    assert load(f"# Far.\n\n{comment}\nvoid f() {{ }}").procedures["f"].doc == "One.\nTwo."


def test_an_entry_replaces_the_main_block():
    assert load("void f() { }").main is None
    program = load("void f() { } { label gone; return 1; }", entry="f()")
    assert (program.main.result, program.main.span.source.name) == (VOID, "<entry>")
    assert program.labels == ()


@pytest.mark.parametrize("entry", ["f", "", "f(", "g()", "f(1)", "f();", ")"])
def test_a_bad_entry_is_located(entry):
    with pytest.raises(InputError, match="<entry>:1"):
        load("void f() { }", entry=entry)


@pytest.mark.parametrize("ratio", ["1//4", "1/4", "0.25"])
def test_defines_replace_constants(ratio):
    constants = load(CONSTANTS, defines={"p": ratio, "N": "7", "B": "true"}).constants
    assert [each.value for each in constants.values()] == [Fraction(1, 4), 7, True, 8]


@pytest.mark.parametrize(
    ("name", "value", "code"),
    [
        ("q", "1", "unknown-define.*`q`"),
        ("N", "10", "out-of-range"),
        ("N", "1/2", "invalid-define"),
        ("B", "1", "invalid-define"),
        ("p", "half", "invalid-define"),
    ],
)
def test_bad_defines(name, value, code):
    with pytest.raises(InputError, match=code):
        load(CONSTANTS, defines={name: value})


def test_each_import_is_loaded_once(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(imports, "STDLIB_FOLDER", tmp_path / "lib")
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/coins.rpp").write_text("void toss() { }")
    (tmp_path / "lib/b.rpp").write_text('import "../a.rpp"; import coins; void b() { a(); } { }')
    (tmp_path / "a.rpp").write_text(
        'import "lib/b.rpp"; import "./lib/b.rpp"; void a() { toss(); }'
    )
    program = load_program(read_source("./a.rpp"))
    assert (len(program.sources), program.main) == (3, None)
    with pytest.raises(InputError) as caught:
        load("import cions;")
    assert "`coins`" in caught.value.diagnostics[0].help


def test_a_clash_shows_both_files():
    library = source_from_text("void f() { }", "library")
    with pytest.raises(InputError) as caught:
        load("import library; void f() { }", read_import=lambda *_: library)
    (clash,) = caught.value.diagnostics
    assert (clash.file, clash.related[0][0].source) == ("test.rpp", library)


def test_long_flat_chains_and_parentheses_are_accepted():
    load("{ int x; return " + " + ".join(["x"] * (MAX_DEPTH - 10)) + "; }")
    load("{ int x; " + "if x == 1 { return 1; } else " * (MAX_DEPTH - 10) + "return 0; }")
    assert returned("(" * 10_000 + "1" + ")" * 10_000).value == 1


@pytest.mark.parametrize(
    "body",
    [
        "return " + "!" * (MAX_NESTING + 1) + "true;",
        "{" * 20_000 + "}" * 20_000,
        "return " + "1 + " * (MAX_DEPTH + 1) + "1;",
    ],
    ids=["operators", "blocks", "chain"],
)
def test_deep_trees_are_refused(body):
    with pytest.raises(InputError, match="too-deep"):
        load(f"{{ {body} }}")


def test_repeated_squaring_meets_the_size_limit():
    squares = "".join(f"const ratio c{n + 1} = c{n} * c{n};" for n in range(100))
    with pytest.raises(InputError, match="number-too-large") as caught:
        load("const ratio c0 = 3;" + squares)
    assert len(caught.value.diagnostics) == 1
