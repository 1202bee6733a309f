"""The equations in a proof keep the products of the source, and their values."""

import random

import pytest
import rpp
from gmpy2 import mpq
from rpp.analysis.explain.polynomials import added, degree, opened, product, value_at

SOME = "for (int n = uniform(3); n > 0; n--) f();"


@pytest.mark.parametrize(
    ("body", "equation"),
    [
        (SOME + "if flip(0.5) f();", "x = 1/6*(1 + x)*(1 + x + x^2)"),
        (SOME * 2, "x = 1/9*(1 + x + x^2)^2"),
        ("if flip(0.1) return;" + SOME * 2, "x = 1/10 + 1/10*(1 + x + x^2)^2"),
        (SOME.replace("3", "4"), "x = 1/4 + 1/4*x + 1/4*x^2 + 1/4*x^3"),
    ],
)
def test_one_part_after_another_is_a_product(body, equation, tmp_path):
    path = tmp_path / "a.rpp"
    path.write_text(f"void f() {{ {body} }} {{ f(); }}")
    assert equation in [line for each in rpp.explain(path).proof for line in each.formulas]


def test_adding_and_multiplying_keep_the_value():
    chance = random.Random(0)
    for _ in range(60):
        values = {variable: mpq(chance.randrange(1, 99), 37) for variable in range(3)}
        known = [((((), mpq(1)),), 1), *(((((v,), mpq(1)),), values[v]) for v in values)]
        for _ in range(10):
            weights = [mpq(chance.randrange(3), 2) for _ in range(chance.randint(1, 3))]
            terms = [(weight, chance.choice(known), chance.choice(known)) for weight in weights]
            total = added(product(weight, a[0], b[0]) for weight, a, b in terms)
            expected = sum(weight * a[1] * b[1] for weight, a, b in terms)
            assert value_at(total, values) == value_at(opened(total), values) == expected
            known += [(total, expected)] * (degree(total) < 6)
