"""The filter confirms only what exact arithmetic confirms, and confirms what is clear."""

import random
from operator import ge, le, lt

import numpy as np
import pytest
from gmpy2 import mpq
from rpp.checker.filter import Filter
from rpp.checker.fractions import Fractions
from rpp.checker.rationals import INF
from rpp.checker.rules import Bounds, InvalidProof, Step
from rpp.checker.system import System, packed
from rpp.checker.vectors.columns import Column
from rpp.checker.vectors.doubles import MAX_EXPONENT, Doubles

EXPONENTS = {
    "ordinary": [0, 0, 1, -1, -3, 10],
    "subnormal": [0, -511, -537, -1021, -1022, -1050, -1074, -1075, -1200],
    "overflow": [0, 511, 512, 1000, 1023, 1024, 1025],
    "underflow times a large factor": [-1400, -900, -700, 0, 700, 900, 1400],
    "far": [-30_000, -29_990, 0, 29_990],
}
ULPS = [0, 0, 1, -1, 2, -2, 3, -3, 5, -5, 9, -9, 14, -14, 1000, -1000]


def number(chance, exponents):
    if chance.random() < 0.1:
        return mpq(0)
    denominator = chance.choice([1 << 53, 3**35, 10**16, 7])
    return mpq(chance.randint(1, denominator), denominator) * mpq(2) ** chance.choice(exponents)


def moved(values, ulps):
    near = Doubles.near(values)
    return Doubles.scaled(np.maximum(near.mantissas + np.array(ulps) * 2.0**-53, 0), near.exponents)


def random_case(chance, exponents, inputs=12, rows=30):
    """Rows over inputs that are fractions, doubles or infinite."""
    lengths = chance.choices([0, 1, 1, 2, 3, 8], k=rows)
    count = sum(lengths)
    system = System(
        [0] * (inputs + 1) + np.cumsum([0, *lengths]).tolist(),
        [number(chance, exponents) for _ in range(count)],
        *(chance.choices(range(inputs + 1), k=count) for _ in range(2)),
    )
    column = Column(system.size, mpq(0))
    column[0] = mpq(1)
    for variable in range(1, inputs + 1):
        value = number(chance, exponents)
        if chance.random() < 0.5:
            column.tighten([variable], Doubles.near([value]), ge)
        else:
            column[variable] = INF if chance.random() < 0.1 else value
    return system, column, np.arange(inputs + 1, system.size)


@pytest.mark.parametrize("exponents", EXPONENTS.values(), ids=EXPONENTS)
def test_it_confirms_nothing_false_within_ulps_of_the_bound(exponents):
    chance, confirmed = random.Random(14), 0
    for _ in range(60):
        system, column, block = random_case(chance, exponents)
        image = list(system.image(block.tolist(), column))
        aims = [
            number(chance, exponents) if value is INF or chance.random() < 0.2 else value
            for value in image
        ]
        w = moved(aims, chance.choices(ULPS, k=len(block)))
        for holds in (lt, le, ge):
            sure = Filter(system).confirmed(block, w, holds, column.rounded())
            truth = np.array(list(map(holds, image, w)))
            assert not (sure & ~truth).any()
            confirmed += sure.sum()
    assert confirmed > 800


@pytest.mark.parametrize("exponents", EXPONENTS.values(), ids=EXPONENTS)
def test_it_confirms_a_clear_margin_at_any_size(exponents):
    system, column, block = random_case(random.Random(2), exponents, rows=200)
    image = list(system.image(block.tolist(), column))
    is_plain = np.array([0 < value < INF for value in image])
    uses_infinity = [
        any(column[f[t]] is INF for t in system.terms(v) for f in (system.left, system.right))
        for v in block
    ]
    is_plain &= ~np.array(uses_infinity)
    values = [value for value, keep in zip(image, is_plain, strict=True) if keep]
    for holds, ulps in ((lt, 40), (ge, -40)):
        w = moved(values, ulps)
        assert Filter(system).confirmed(block[is_plain], w, holds, column.rounded()).all()


@pytest.mark.parametrize("tail", [mpq(1, 2**54), mpq(3, 2**54), mpq(1, 3 * 10**6)])
def test_a_row_of_a_million_terms_whose_errors_add_up(tail):
    count = 10**6
    codes, ones = np.minimum(np.arange(count + 1), 1), packed(np.zeros(count + 1))
    system = System([0, 0, count + 1], Fractions([mpq(1), tail], codes), ones, ones)
    total, block, x = 1 + count * tail, np.array([1]), Bounds(system).lower.rounded()
    for ulps in (0, 1, 1000, 8000, 100_000, 250_000, 10**7):
        for side, (true, false) in ((1, (le, ge)), (-1, (ge, le))):
            w = moved([total], side * (ulps + 1))
            assert true(total, w[0]) and not Filter(system).confirmed(block, w, false, x)[0]
            assert ulps < 10**7 or Filter(system).confirmed(block, w, true, x)[0]


def test_order_is_exact():
    chance = random.Random(3)
    values = [number(chance, [-2000, -900, -1, 0, 1, 901]) for _ in range(2000)]
    low = Doubles.near(values)
    near = moved(values, chance.choices([-1, 0, 1], k=2000))
    for high in (near, Doubles.near(values[::-1])):
        ordered = Filter(System([0, 0], [], [], [])).ordered(low, high)
        assert ordered.tolist() == list(map(le, low, high))


def outcome(bounds, step):
    try:
        bounds.accept(step)
    except InvalidProof as refusal:
        return str(refusal), list(bounds.lower), list(bounds.upper)
    return None, list(bounds.lower), list(bounds.upper)


def test_steps_on_cycles_end_alike_with_and_without_it():
    chance, accepted = random.Random(4), 0
    for _ in range(150):
        # x = a x y + b and y = c x + d, made to have the solution (p, q).
        p, q = (mpq(chance.randint(1, 99), 100) * mpq(2) ** chance.choice([0, -2000]) for _ in "pq")
        a, c = mpq(1, 5) / q, q / p / 3
        system = System([0, 0, 2, 4], [a, p - a * p * q, c, q - c * p], [1, 0, 1, 0], [2, 0, 0, 0])
        plain, filtered = Bounds(system), Bounds(system, filter=Filter(system))
        for _ in range(4):
            ulps = [-1, 0, 1, 2, 20, 30, 40]
            low, high = (
                moved([p, q], side * np.array(chance.choices(ulps, k=2))) for side in (-1, 1)
            )
            step = chance.choice(
                [Step("bracket", [1, 2], (low, high)), Step("upper", [1, 2], (high,))]
            )
            expected = outcome(plain, step._replace(witnesses=tuple(map(list, step.witnesses))))
            assert outcome(filtered, step) == expected
            accepted += expected[0] is None
    assert 50 < accepted < 550


@pytest.mark.parametrize(
    ("mantissa", "exponent"),
    [(np.nan, 0), (np.inf, 0), (-0.5, 0), (1.0, 0), (1e-310, 0), (0.5, MAX_EXPONENT + 1)],
)
def test_a_malformed_double_is_refused(mantissa, exponent):
    system = System([0, 0, 1], [mpq(0)], [0], [0])
    witness = Doubles(np.array([mantissa]), np.array([exponent], np.int32))
    with pytest.raises(InvalidProof, match="one finite fraction"):
        Bounds(system, filter=Filter(system)).accept(Step("upper", [1], (witness,)))


def test_rounding_keeps_its_promise():
    chance = random.Random(5)
    values = [number(chance, [-5000, -1074, 0, 70, 5000]) for _ in range(2000)]
    for value, near in zip(values, Doubles.near(values), strict=True):
        assert abs(near - value) <= value * mpq(1001, 1000 << 53)


@pytest.mark.parametrize("start", [mpq(0), INF])
@pytest.mark.parametrize("doubles", [0, 30, 60])
def test_a_total_is_the_sum_of_its_bounds(start, doubles):
    chance, column = random.Random(6), Column(61, start)
    values = [number(chance, [-5000, -60, 0, 70, 900]) for _ in range(60)]
    column.tighten(range(doubles), Doubles.near(values[:doubles]), ge)
    column.tighten(range(doubles, 60), values[doubles:], ge)
    for block in (range(5), range(60), range(61), [7] * 25):
        assert column.total(block) == sum((column[variable] for variable in block), mpq(0))
