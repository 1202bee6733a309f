"""Each operator holds the true value for any true operands within their bounds."""

import random
from itertools import accumulate

import pytest
from gmpy2 import mpq
from rpp.checker import answers
from rpp.checker.answers import Knowledge, Undefined, apply, at_most, number, variables
from rpp.checker.claims import Claims
from rpp.checker.rationals import INF, ZERO, Interval

NOTHING = Knowledge(Claims("unknown", {}), {})


def exactly(value):
    return Interval(mpq(value), mpq(value))


def around(chance, value, may_be_infinite=True):
    lower = value * chance.choice([0, mpq(9, 10), 1, 1])
    uppers = [value, value, value + mpq(1, 7), *[INF] * may_be_infinite]
    return Interval(lower, chance.choice(uppers))


def inside(value, bounds):
    return bounds.lower <= value <= bounds.upper


def test_arithmetic():
    chance = random.Random(1)
    for _ in range(3000):
        a, b = (mpq(chance.randrange(4), chance.randrange(1, 4)) for _ in range(2))
        x, y = around(chance, a), around(chance, b)
        assert inside(a + b, answers.total(x, y))
        assert inside(a * b, answers.product(x, y))
        assert inside(a, answers.difference(around(chance, a + b), y))
        assert inside(a, answers.variance(around(chance, a + b * b), y))
        assert not b or inside(a / b, x.over(y))
        assert not a + b or inside(a / (a + b), answers.share(x, y))


def test_means_and_quantiles():
    chance, decided = random.Random(2), 0
    for _ in range(3000):
        atoms = sorted(
            {chance.randrange(-5, 6): mpq(chance.randrange(1, 5)) for _ in range(5)}.items()
        )
        whole, level = sum(weight for _, weight in atoms), mpq(chance.randrange(1, 11), 10)
        stated = [(exactly(value), around(chance, weight, False)) for value, weight in atoms]
        assert inside(sum(v * w for v, w in atoms) / whole, answers.mean(*sum(stated, ())))
        running = accumulate(weight for _, weight in atoms)
        true = next(
            v for (v, _), below in zip(atoms, running, strict=True) if below >= level * whole
        )
        hidden = chance.randrange(2 * len(atoms))
        loose = atoms[hidden][1] if hidden < len(atoms) else ZERO
        known = sum(stated[:hidden] + stated[hidden + 1 :], ())
        try:
            assert inside(true, answers.quantile(exactly(level), Interval(ZERO, loose), *known))
            decided += 1
        except Undefined:
            assert loose
    assert decided > 2000


def test_nothing_is_subtracted_from_infinity():
    assert answers.difference(Interval(INF, INF), Interval(mpq(1), INF)) == (0, INF)
    assert answers.difference(Interval(INF, INF), exactly(1)) == (INF, INF)


@pytest.mark.parametrize(
    ("condition", "is_certain"), [(number(ZERO), True), (at_most(number(mpq(1))), False)]
)
def test_a_condition_has_to_be_proved_positive(condition, is_certain):
    with pytest.raises(Undefined) as raised:
        NOTHING.bounds(apply("given", condition, variables("absent", [])))
    assert raised.value.is_certain == is_certain
