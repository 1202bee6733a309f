"""The cases of a formula cover every point, with the value that Python computes there."""

import random
from itertools import product

from gmpy2 import mpq
from rpp.compiler.automaton.codegen import RUNTIME
from rpp.compiler.drift.polynomials import constant, symbol
from rpp.compiler.drift.regions import Region
from rpp.compiler.drift.values import Evaluation, tree_of

CONSTANTS = {"k0": (2, -1, 0), "k1": mpq(3, 2)}
BOX = {"x": (-4, 4), "y": (-1, 3)}
INTEGERS = [
    *["({i} + {i})", "({i} - {i})", "({i} * {i})", "(-{i})", "({i} if {b} else {i})"],
    *["({i} // 2)", "({i} % 3)", "quotient({i}, 3)", "remainder({i}, 2)", "quotient({i}, -2)"],
    *["min({i}, {i})", "max({i}, {i})", "abs({i})", "k0[{i} % 3]"],
]
TRUTHS = [
    *[f"({{i}} {relation} {{i}})" for relation in ("<", "<=", "==", "!=", ">", ">=")],
    *["(not {b})", "(-1 <= {i} <= 2)", "(mpq({i}, 3) < k1)", "(mpq({i}) / k1 != mpq({i}, -2))"],
]


def formula(chance, templates, depth):
    if not depth:
        return chance.choice(["x", "y", "x", "2", "(-3)"] if templates is INTEGERS else ["(x < y)"])
    text = chance.choice(templates)
    for hole, kind in (("{i}", INTEGERS), ("{b}", TRUTHS)):
        while hole in text:
            text = text.replace(hole, formula(chance, kind, chance.randrange(depth)), 1)
    return text


def at(polynomial, point):
    return polynomial.at({name: constant(v) for name, v in point.items()}).terms.get((), 0)


def points_of(region, fixed):
    """Those that agree with the fixed point."""
    ranges = [
        [v for v in range(low, high + 1) if v == fixed.get(name, v)]
        for name, (low, high) in region.box.items()
    ]
    points = (dict(zip(region.box, values, strict=True)) for values in product(*ranges))
    return (point for point in points if all(at(fact, point) >= 0 for fact in region.facts))


def test_some_case_has_the_true_value():
    chance, known = random.Random(0), 0
    evaluation = Evaluation({name: symbol(name) for name in BOX}, CONSTANTS, lambda: None)
    for _ in range(250):
        text = formula(chance, chance.choice([INTEGERS, TRUTHS]), 2)
        cases = evaluation.values(tree_of(text), Region(BOX))
        known += all(value for _, value in cases)
        for fixed in chance.sample(list(points_of(Region(BOX), {})), 12):
            truth = eval(text, {**RUNTIME, **CONSTANTS, **fixed})
            assert any(
                value is None
                or (
                    at(value, point) == truth and region.least(value) <= truth <= region.most(value)
                )
                for region, value in cases
                for point in points_of(region, fixed)
            ), (text, fixed)
    assert known > 200
