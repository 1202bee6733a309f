from fractions import Fraction

import pytest
from rpp.lang.source.diagnostics import InputError
from rpp.lang.source.literals import MAX_DIGITS, parse_number, show_number


@pytest.mark.parametrize("text", ["12", "0.1", ".5", "5.", "1e-400", "-1/3", "+2.5E+3"])
def test_numbers_are_exact(text):
    assert parse_number(text) == parse_number(text.replace("/", " // ")) == Fraction(text)


@pytest.mark.parametrize(
    ("code", "texts"),
    [
        ("invalid-number", ["", ".", "e5", "1e", "--1", "1/", "1///2", "nan", "1_000", "²"]),
        ("number-too-large", ["1e10001", "1e-" + "9" * 5000, "1" * (MAX_DIGITS + 1)]),
        ("division-by-zero", ["1/0", "1//0.0"]),
    ],
)
def test_refusals(code, texts):
    for text in texts:
        with pytest.raises(InputError, match=code):
            parse_number(text)


def test_numbers_of_any_size_can_be_shown():
    assert show_number(Fraction(-2, 3)) == "-2//3"
    assert show_number(Fraction(25, 10**9001)) == "about 2.5e-9000"
