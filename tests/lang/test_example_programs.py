"""Programs that state their own errors, as `#! code: part of the message or help`."""

import re
from pathlib import Path

import pytest
from rpp.lang.loader import load_program
from rpp.lang.source.decoding import read_source, source_from_text
from rpp.lang.source.diagnostics import InputError

HERE = Path(__file__).parent


def errors_of(source):
    with pytest.raises(InputError) as caught:
        load_program(source)
    return caught.value.diagnostics


@pytest.mark.parametrize("path", sorted(HERE.glob("errors/*.rpp")), ids=lambda path: path.stem)
def test_reports_exactly_the_stated_errors(path):
    source = read_source(path)
    stated = list(re.finditer(r"#! ([a-z-]+): (.*)", source.text))
    found = errors_of(source)
    expected = [(source.position(each.start())[0], each[1]) for each in stated]
    assert [(each.line, each.code) for each in found] == expected
    for diagnostic, expectation in zip(found, stated, strict=True):
        assert expectation[2] in f"{diagnostic.message} {diagnostic.help}"


@pytest.mark.parametrize("path", sorted(HERE.glob("accepted/*.rpp")), ids=lambda path: path.stem)
def test_accepts(path):
    load_program(read_source(path))


@pytest.mark.parametrize("path", sorted(HERE.glob("*/*.rpp")), ids=lambda path: path.stem)
def test_a_dropped_word_never_crashes_the_front_end(path):
    text = re.sub(r"#.*", "", read_source(path).text)
    for word in re.finditer(r"\w+|\S", text):
        try:
            load_program(source_from_text(text[: word.start()] + text[word.end() :], "damaged"))
        except InputError as error:
            assert all(each.span for each in error.diagnostics)
