import math
import random
from fractions import Fraction as F

import pytest
import rpp
from rpp.compiler.formats.equations.problem import equations_problem
from rpp.compiler.problem import Shape
from rpp.lang.source.decoding import source_from_text


def system_of(text, format="pps"):
    return equations_problem(source_from_text(text, "a"), Shape(), format).subject.system


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x = 0.6*x^2 + 0.4", F(2, 3)),
        ("x = 0.5*x**2 + .5;", 1),
        ("x = 0.1*x*x + 16e-1", 2),
        ("x = x/2", 0),
        ("x = x + 1", math.inf),
        ("y = y + 1\nz = z\nx = 0*y + y*z + 1//3", F(1, 3)),
        ("x = 1/2*(y + 0.1); y = 2^-2 * 10^(-1) * 4", F(1, 10)),
        ("x = (y + 1)^5 * (2*y)^3 / (1 + 2)\ny = 1/2", F(81, 32)),
        ("x = y^0 + 0^0 + (y*y)^(1 + 2)\ny = 2", 66),
        ("x = 1 +\n  2  # two\n  + (3\n  * 4) \\\n + 5 // five\n% end\n/* a\nb */", 20),
        ("x = 1 // 4; // 2 more\n// 3 more", F(1, 4)),
        ("x = p[0,1] × é.a'\np[0,1] = 2\né.a' = 3", 6),
        ("<x> ::= 0.4 | 0.6 <x><x>;", F(2, 3)),
        ('<x> ::= "0.5" <a #;|=b>\n | 1/4 ; # why\n<a #;|=b> ::= 2 3;', F(13, 4)),
        ("<x> ::= (1 | <y>) [<y>] | ; <y> ::= 2;", 10),
        ("<x> ::= {0.25 | <y>} {0.5 <y><y>}; <y> ::= 0.5;", F(32, 7)),
        ("<x> ::= {1};", math.inf),
    ],
)
def test_value(text, value):
    report = rpp.analyze_source(text)
    assert report.status == "certified" and report.termination is None
    assert value in report.variables["x"]


@pytest.mark.parametrize(
    ("right", "auxiliaries", "terms"),
    [
        ("1/2*(y + 0.1)", 0, 2),
        ("x*y + y*x + 2*(3*(x)*(y))", 0, 1),
        ("0*x*y*x + y^2", 0, 1),
        ("x*y*x + x^2*y + x^3", 1, 3),
        ("x*(1 + y) + y*(y + 1)", 1, 4),
        ("y^1024", 9, 10),
        ("*".join(f"(y + {n})" for n in range(1, 41)), 78, 119),
    ],
)
def test_size_of_the_quadratic_form(right, auxiliaries, terms):
    system = system_of(f"x = {right}\ny = 0")
    assert (system.size - 3, len(system.coefficients)) == (auxiliaries, terms)


def test_variables_are_in_the_order_of_their_equations_and_on_the_right():
    text = "x = z*y*y\ny = 1\nz = 2"
    assert list(rpp.analyze_source(text).variables) == ["x", "y", "z"]
    assert set(system_of(text).right) <= {0, 1, 2, 3}


def random_expression(rng, depth):
    if not depth:
        return rng.choice([("a", F(2, 3)), ("b", F(3)), ("0", F(0)), ("0.25", F(1, 4))])
    (s, u), (t, v) = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    n = rng.randrange(8)
    forms = [(f"({s} + {t})", u + v), (f"{s}*{t}", u * v), (f"({s})^{n}", u**n), (f"{s}/7", u / 7)]
    return rng.choice(forms)


def test_quadratic_form_keeps_the_value():
    rng = random.Random(1)
    for _ in range(300):
        text, value = random_expression(rng, 7)
        system = system_of(f"x = {text}\na = 2/3\nb = 3")
        values = [1] + [0] * (system.size - 1)
        for _ in range(system.size):
            values[1:] = system.image(range(1, system.size), values)
        assert values[1] == value, text


PPS_ERRORS = [
    ("y = 1 - x", "negative-coefficient", 7, "subtraction"),
    ("y = −0.5*x", "negative-coefficient", 5, "negative"),
    ("y = 0.5*zeta", "unknown-name", 9, "zeta"),
    ("y = 0*zeta", "unknown-name", 7, "zeta"),
    ("x = 2", "duplicate-name", 1, "line 1"),
    ("y = 1/(x + 1)", "not-polynomial", 7, "divides by a variable"),
    ("y = x^-1", "not-polynomial", 5, "divides by a variable"),
    ("y = x^0.5", "not-polynomial", 7, "whole number"),
    ("y = 2^x", "not-polynomial", 7, "whole number"),
    ("y = max(x, 1)", "not-polynomial", 5, "function"),
    ("y = x/(0 + 0)", "division-by-zero", 7, "zero"),
    ("y = x^99999999999", "number-too-large", 7, "limit"),
    ("y = (9^9999)^9999", "number-too-large", 5, "limit"),
    ("y = 1e9999*1e9999*1e9999*1e9999", "number-too-large", 26, "limit"),
    ("y = 1e99999", "number-too-large", 5, "limit"),
    ("y = 0,5*x", "decimal-comma", 5, "0.5"),
    ("y = 0.5.1", "invalid-number", 5, "0.5.1"),
    ("y = " + "(" * 5000, "too-deep", 205, "limit"),
    ("y = (x + 1\nz = 1", "unclosed-bracket", 5, "never closed"),
    ("y = x + 1)", "unmatched-bracket", 10, "closes nothing"),
    ("y = 1 /* x", "unclosed-comment", 7, "never closed"),
    ("y = 0.5 x", "syntax-error", 9, "`*`"),
    ("y = x^2^3", "syntax-error", 8, "parentheses"),
    ("y = x +\nz = 1", "syntax-error", 7, "breaks off"),
    ("0.5*x", "syntax-error", 1, "expected an equation"),
]
FPSOLVE_ERRORS = [
    ("<y> ::= -0.69 <x>;", "negative-weight", 9, "logarithm"),
    ("<y> ::= 0,5;", "decimal-comma", 9, "0.5"),
    ("<y> ::= 1/0;", "division-by-zero", 9, "zero"),
    ("<y> ::= <z>;", "unknown-name", 10, "`z`"),
    ("<x> ::= 2;", "duplicate-name", 1, "line 1"),
    ("<y> ::= 1\n<z> ::= 1;", "missing-semicolon", 9, "`;`"),
    ("<y> ::= 0.5 word;", "syntax-error", 13, "`word`"),
    ("<y> ::= 0.5 +0.5;", "syntax-error", 13, "`+`"),
    ("<y> ::= (1];", "syntax-error", 11, "`)`"),
    ("<y> ::= " + "{" * 5000, "too-deep", 209, "limit"),
    ("<y> = 1;", "syntax-error", 1, "::="),
]


@pytest.mark.parametrize(
    ("text", "code", "column", "says"),
    [(f"x = 1\n{line}", *rest) for line, *rest in PPS_ERRORS]
    + [(f"<x> ::= 1;\n{line}", *rest) for line, *rest in FPSOLVE_ERRORS],
    ids=lambda value: str(value)[:30],
)
def test_error(text, code, column, says):
    with pytest.raises(rpp.InputError) as raised:
        rpp.analyze_source(text)
    [error] = raised.value.diagnostics
    assert (error.code, error.line, error.column) == (code, 2, column)
    assert says in f"{error.message} {error.help}"


@pytest.mark.parametrize("format", ["pps", "fpsolve"])
def test_no_equations(format):
    with pytest.raises(rpp.InputError, match="no equations"):
        rpp.analyze_source("# later\n", input_format=format)


def test_equations_have_no_rewards():
    with pytest.raises(rpp.InputError, match="no reward"):
        rpp.analyze_source("x = 1", rewards=["runtime"])


@pytest.mark.parametrize(
    "text, warns",
    [
        ("x = 0.6*x^2 + 0.4 // 2/3", True),
        ("x = 1   // 1.\n  + 1   // (2)", True),
        ("<X> ::= 0.4 // 2\n | 0.6 <X><X>;", True),
        ("x = 1 // 3 + 0.5//2 # 1 // 2.", False),
        ("x = 0.5 // 2;", False),
        ("<X> ::= 1 // 3\n | 0.5//2 <X>;", False),
    ],
)
def test_a_division_that_looks_like_a_comment_gets_a_warning(text, warns):
    codes = [each.code for each in rpp.analyze_source(text).diagnostics]
    assert codes == ["ambiguous-symbol"] * warns
