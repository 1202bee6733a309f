"""Equations and automata as files: saved in many ways, certified, and damaged at random."""

import random
import tracemalloc
from fractions import Fraction

import pytest
import rpp
from rpp.compiler.formats.detection import detect_format
from rpp.compiler.problem import Shape
from rpp.compiler.reading import read_problem
from rpp.lang.source.decoding import source_from_text

SAMPLES = {
    "pps": "# pièce\nété = 3/5 * (été^2 + 0)\n  + y;\ny = 4e-1\n",
    "fpsolve": "# pièce\n<été> ::= 0.6 <été> (<été> | 0) | <y>;\n<y> ::= 0.2 {0.5} [0];\n",
    "ppda": "# pièce\nstart été Z\nété Z -> 3//5 : été Z Z\nété Z -> 0.4 : été\nreward c été = 2\n",
}
SAVED = {
    "marked": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "stray spaces": lambda text: text.replace(" ", "  ").replace("\n", " \n \n\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
}
PIECES = [
    *'()[]{}<>|;:=+-*/^#%,."\\\n\t 0é²٣',
    *("::=", "->", "//", "/*", "*/", "start ", "reward ", "1e9999", "^9999", "9" * 5000, "(" * 300),
]


def value_of(report):
    if report.variables:
        return report.variables["été"]
    [outcome] = report.outcomes
    assert outcome.value == "été"
    return outcome.probability


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("format", SAMPLES)
def test_saved_in_another_way(format, way, tmp_path):
    (tmp_path / "model.txt").write_bytes(SAVED[way](SAMPLES[format]))
    report = rpp.analyze(tmp_path / "model.txt")
    assert Fraction(2, 3) in value_of(report)
    assert value_of(report) == value_of(rpp.analyze_source(SAMPLES[format]))


@pytest.mark.parametrize("format", SAMPLES)
def test_certificate_and_explanation(format, tmp_path):
    model, proof = tmp_path / "model.txt", tmp_path / "proof.json"
    model.write_text(SAMPLES[format], encoding="utf-8")
    rpp.analyze(model, certificate=proof)
    for report in rpp.verify(proof, model), rpp.explain(model).report:
        assert report.status == "certified" and Fraction(2, 3) in value_of(report)


@pytest.mark.parametrize("format", SAMPLES)
def test_damaged_text_is_read_or_gets_a_located_error(format):
    rng, refused, runs = random.Random(format), 0, 1000
    tracemalloc.start()
    try:
        for _ in range(runs):
            text = SAMPLES[format]
            for _ in range(rng.randint(1, 3)):
                at = rng.randrange(len(text) + 1)
                text = text[:at] + rng.choice(["", *PIECES]) + text[at + rng.choice([0, 1, 5]) :]
            source = source_from_text(text, "damaged")
            assert detect_format(source) in (*SAMPLES, "rpp", "grammar")
            try:
                diagnostics = read_problem(source, Shape(input_format=format), None).warnings
            except rpp.InputError as error:
                diagnostics, refused = error.diagnostics, refused + 1
            for diagnostic in diagnostics:
                assert 0 <= diagnostic.span.start <= diagnostic.span.end <= len(text), text
                assert len(diagnostic.message) < 300, text
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert 0 < refused < runs and peak < 50 * 2**20
