from pathlib import Path

import pytest
import rpp
from rpp.compiler.formats.detection import detect_format
from rpp.lang.source.decoding import read_source, source_from_text

SAMPLES = {
    "rpp": [
        "",
        "# nothing yet",
        "{ return 1; }",
        "x = 1;\n{ return x; }",
        "x = 1;\n" * 50 + "{\nreturn x;\n}  # done",
        "x = 1; { return x; }",
        "int x = 3;",
        "x = flip(0.5);",
        "x = 1;\nf(x);",
        "/* S -> A [1]\nx = 1\n*/ bool f() {",
        "// start q Z\nimport lists;",
        "a -> b\nint f() {\nreturn 1;\n}",
        "{ // S -> 'a' [1]\n",
    ],
    "ppda": [
        "start q Z",
        "q Z -> 1 : q",
        "0 Z -> 1//2 : 1\nstart 0 Z",
        "q Z->0,5:q",
        "q Z -> -0.7 : q",
        "q Z -> q Z Z",
        "My automaton\nreward cost q = 2\nstart q Z",
        "start run f@3(n=1,a={0,1})",
        "start q\nq Z -> 1 : q",
    ],
    "pps": [
        "x = 0.5*x^2 + 0.5",
        "x = 0,5;",
        "start = 1\nreward = start",
        "% a walk\n// of\n/* one\nstep */\nx=1  # {x}",
        "Branching process\nx = 1 - x",
        "x =\n0.5 * x +\n0.25 * x +\n0.1",
        "x = 1\ny = 2\nS -> 'a' [1]",
        "# long\n" * 5000 + "x = " + "x + " * 5000 + "1",
    ],
    "fpsolve": [
        "<X> ::= 0.4 | 0.6 <X><X>;",
        "<a = b> ::= -0,5;",
        "X ::= 0.5;",
        "<X> = 0.5;",
        "<X> ::=\n0.5 <X> |\n0.1 {0.1}\n| {0.2}\n;",
    ],
    "grammar": [
        "S -> NP VP [0.6] | 'a' [0.4]",
        "%start S",
        "S->'a' [1]",
        "{ -> '}' [1]",
        "ADVP=3 -> 'a' [0,5]",
        "S -> NP VP",
        "2024 treebank\nS -> 'a' [1]",
        "start -> 'a' [1]",
        "0.5\tA\tB c",
        "0.5 A -> B c",
        "1\tA\t{",
        "1\t:\t;",
        "0.5 A -> 1 : b",
        "-0,7\tA\tb",
        "1e-05 A b",
        "weight\tleft\tright\n1\tA\tb",
    ],
}


@pytest.mark.parametrize(
    ("format", "text"),
    [(format, text) for format, texts in SAMPLES.items() for text in texts],
    ids=lambda text: text[:30],
)
def test_content_decides(format, text):
    assert detect_format(source_from_text(text, "model.rpp")) == format


def test_suffix_only_breaks_a_tie():
    def detected(text, name):
        return detect_format(source_from_text(text, name))

    assert detected("x = 1", "a.ppda") == "pps"
    assert detected("{ return 1; }", "a.pps") == "rpp"
    assert detected("# empty", "A.PPDA") == "ppda"
    assert detected("%start S\nstart q Z", "a.ppda") == "ppda"
    assert detected("%start S\nstart q Z", "a.txt") == "grammar"


def test_every_bundled_program_is_a_program():
    paths = list(Path(rpp.__file__).parent.glob("[a-z]*/*.rpp"))
    texts = [source_from_text(read_source(path).text, "a.pps") for path in paths]
    assert set(map(detect_format, texts)) == {"rpp"}


def test_option_overrides_detection():
    with pytest.raises(rpp.InputError, match="not a rule"):
        rpp.analyze_source("x = 1", input_format="ppda")
