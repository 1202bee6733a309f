"""The quick reader of flat equations builds the parser's system, or leaves the file to it."""

import random

import pytest
from rpp import InputError, analyze_source
from rpp.compiler.formats.equations import plain
from rpp.compiler.formats.equations.fpsolve import FpsolveParser
from rpp.compiler.formats.equations.pps import PpsParser
from rpp.lang.source.decoding import source_from_text

NUMBERS = ["0.5", "0.50", "1", "0", "3/7", "2e-3", "1E2", "007", "0.0", "12/04"]
NAMES = ["x", "y1", "_z", "e", "E2"]
NOISE = [*'*+^;=#|<>/.\n\t"(e2 ', "^2", "::=", "x", "//", "%"]


def equations(chance, format):
    def spaced(*parts):
        return "".join(part + chance.choice(["", " ", " ", "\t "]) for part in parts)

    def term():
        factors = chance.choices(names, k=chance.randrange(3))
        number = [chance.choice(NUMBERS[:-1])] * (not factors or chance.random() < 0.7)
        if format == "fpsolve":
            return spaced(
                *(chance.choice([n, f'"{n}"']) for n in number), *map("<{}>".format, factors)
            )
        if len(factors) == 1 and chance.random() < 0.3:
            factors[0] += "^2"
        return spaced("*").join(number + factors)

    names, lines = chance.sample(NAMES, chance.randint(1, len(NAMES))), []
    for name in names:
        terms = [term() for _ in range(chance.randint(1, 6))]
        if format == "fpsolve":
            lines.append(spaced(f"<{name}>", "::=", spaced("|").join(terms), ";"))
        else:
            lines.append(spaced(name, "=", spaced("+").join(terms), chance.choice(["", ";"])))
        lines += chance.choice([[], [], [""], ["# a = b"]])
    return "\n".join(lines)


@pytest.mark.parametrize(("format", "parser"), [("pps", PpsParser), ("fpsolve", FpsolveParser)])
def test_both_readers_agree(format, parser, monkeypatch):
    chance, taken = random.Random(format), 0
    monkeypatch.setattr(plain, "CHUNK", 30)
    for round in range(1500):
        text = equations(chance, format)
        for _ in range(round % 3):
            place = chance.randrange(len(text))
            text = text[:place] + chance.choice(NOISE) + text[place + chance.randrange(2) :]
        quick = plain.plain_model(text, format)
        assert quick or round % 3, text
        if quick:
            try:
                slow = parser(source_from_text(text, "a")).model()
            except InputError as error:
                pytest.fail(f"{text!r}: {error}")
            assert (quick.system, list(quick.variables)) == (slow.system, list(slow.variables)), (
                text
            )
            taken += 1
    assert taken > 550


def test_a_sum_that_outgrows_the_limit_is_refused_as_by_the_parser():
    text = "x = " + " + ".join(f"1/{10**49 + n}" for n in range(1000))
    with pytest.raises(InputError, match="number-too-large"):
        analyze_source(text)
