"""Each premise of each rule for series is needed: a step that lacks just that one is refused."""

import random

import pytest
from gmpy2 import mpq
from rpp.checker.rationals import INF
from rpp.checker.rules import Bounds, InvalidProof, Step
from rpp.checker.series.polynomials import Polynomial, sum_of_products
from rpp.checker.series.proof import series, text_of_series
from rpp.checker.series.rules import Part, SeriesBounds, SeriesStep
from rpp.checker.series.system import MOST_DEGREE, SeriesSystem
from rpp.checker.system import System

HALF = mpq(1, 2)
# x1 = 1/2 + x2/2 and x2 = z·x1, so x1 = 1/2 + z/4 + z²/8 + …
GEOMETRIC = [(0, [(HALF, 0, 0), (HALF, 2, 0)]), (1, [(1, 1, 0)])]
X1, X2 = Polynomial.of([4, 2, 1], 8), Polynomial.of([0, 2, 1], 4)
V = [Polynomial.of([1], 1)] * 2


def bounds_of(rows, origin, degree=2, scale=1):
    """A row is a shift and its terms. `origin` are the exact coefficients of z⁰, or None."""
    terms = [term for _, row in rows for term in row]
    starts = [0, 0, *(sum(len(row) for _, row in rows[: end + 1]) for end in range(len(rows)))]
    coefficients, left, right = zip(*terms, strict=True)
    at_one = System(starts, list(map(mpq, coefficients)), left, right)
    system = SeriesSystem(at_one, [0, *(shift for shift, _ in rows)])
    at_zero = Bounds(system.at_zero().system)
    for variable, value in (origin or {}).items():
        at_zero.accept(Step("evaluate" if value else "upper", [variable], ([mpq(value)],)))
    return SeriesBounds(system, at_zero, degree, mpq(scale))


def geometric(**options):
    return bounds_of(GEOMETRIC, {2: 0, 1: HALF}, **options)


def test_products_agree_with_the_schoolbook():
    rng = random.Random(1)
    for _ in range(200):
        rows = [
            [rng.getrandbits(rng.choice([1, 15, 16, 90])) for _ in range(6)] + [1] for _ in "ab"
        ]
        a, b = (Polynomial.of(row, rng.randint(1, 99)) for row in rows)
        c, shift, degree = mpq(rng.randint(1, 99), 7), rng.randint(0, 3), rng.randint(0, 17)
        found = sum_of_products([(c, a, b), (mpq(1), b, a)], shift, degree)
        assert found.mass == sum(found.numerators()) and found.length <= degree + 1
        for k in range(degree + 1):
            pairs = [(i, k - shift - i) for i in range(7) if 0 <= k - shift - i < 7]
            exact = sum(rows[0][i] * rows[1][j] for i, j in pairs) * (c + 1)
            assert found.total(k, k, mpq(1)) == exact / a.denominator / b.denominator


@pytest.mark.parametrize("scale", [1, 2])
def test_upper_and_lower_give_exact_coefficients(scale):
    bounds = geometric(scale=scale)
    both = [X1, X2] if scale == 1 else [Polynomial.of([1, 1, 1], 2), Polynomial.of([0, 1, 1], 1)]
    bounds.accept(SeriesStep("upper", [1, 2], (both,)))
    bounds.accept(SeriesStep("lower", [1, 2], (both, V)))
    assert bounds.total(Part(1, 1, 2)) == (mpq(3, 8), mpq(3, 8))
    assert bounds.total(Part(1, 2, 3)) == (mpq(1, 8), INF)


@pytest.mark.parametrize(
    ("step", "premise"),
    [
        (SeriesStep("upper", [1, 2], ([Polynomial.of([0], 1)] * 2,)), r"mu\(0\) <= u\(0\)"),
        (SeriesStep("upper", [1, 2], ([Polynomial.of([4, 2], 8), X2],)), r"f\(u\) <= u"),
        (SeriesStep("upper", [1], ([Polynomial.of([9, 9, 9], 1)],)), r"f\(u\) <= u"),
        (SeriesStep("lower", [1, 2], ([Polynomial.of([5, 2, 1], 8), X2], V)), r"l\(0\) <= mu"),
        (SeriesStep("lower", [1, 2], ([Polynomial.of([4, 2, 2], 8), X2], V)), r"l <= f\(l\)"),
        (SeriesStep("lower", [1], ([X1], V[:1])), r"l <= f\(l\)"),
        (SeriesStep("constant", [1, 2]), "may depend on z"),
        (SeriesStep("constant", [1]), "may depend on z"),
        (SeriesStep("evaluate", [0]), "unknown variable"),
        (SeriesStep("evaluate", [3]), "unknown variable"),
        (SeriesStep("evaluate", []), "empty"),
        (SeriesStep("evaluate", [1], bits=-1), "no rule"),
        (SeriesStep("evaluate", [1], bits=10**9), "no rule"),
        (SeriesStep("upper", [1, 1], ([X1, X1],)), "twice"),
        (SeriesStep("upper", [1, 2], ([X1],)), "one cut series per variable"),
        (SeriesStep("upper", [1, 2], ([Polynomial.of([1] * 4, 1)] * 2,)), "one cut series"),
        (SeriesStep("lower", [1, 2], ([X1, X2],)), "no rule"),
    ],
)
def test_a_step_without_a_premise_is_refused(step, premise):
    bounds = geometric()
    with pytest.raises(InvalidProof, match=premise):
        bounds.accept(step)
    assert bounds.total(Part(1, 0, 2)) == (0, INF)


def test_lower_needs_a_contraction():
    """In x = 1 + x the coefficient of z is 0, though any meets l <= f(l)."""
    bounds = bounds_of([(0, [(1, 0, 0), (1, 1, 0)])], None)
    with pytest.raises(InvalidProof, match="v < v"):
        bounds.accept(SeriesStep("lower", [1], ([Polynomial.of([0, 7], 1)], V[:1])))


def test_evaluate_rounds_outwards_and_knows_nothing_of_a_cycle():
    bounds = bounds_of([(1, [(mpq(1, 3), 0, 0)]), (0, [(1, 1, 1)])], None)
    bounds.accept(SeriesStep("evaluate", [1, 2], bits=2))
    assert [bounds.total(Part(v, 0, 2)) for v in (1, 2)] == [(mpq(1, 3),) * 2, (0, mpq(1, 4))]
    cyclic = geometric()
    cyclic.accept(SeriesStep("evaluate", [1, 2], bits=99))
    assert cyclic.total(Part(1, 0, 2)) == (0, INF)


@pytest.mark.parametrize("degree", [4, 5])
def test_only_terms_that_begin_beyond_the_degree_are_left_out(degree):
    """x1 = z², and x2 = z·x1² = z⁵."""
    bounds = bounds_of([(2, [(1, 0, 0)]), (1, [(1, 1, 1)])], {1: 0, 2: 0}, degree)
    if degree == 4:
        bounds.accept(SeriesStep("constant", [2]))
        assert bounds.total(Part(2, 0, 4)) == (0, 0)
        assert bounds.total(Part(2, 0, 5)) == (0, INF)
    else:
        with pytest.raises(InvalidProof, match="may depend on z"):
            bounds.accept(SeriesStep("constant", [2]))


def test_orders_are_those_of_the_iterates():
    rng, size, degree = random.Random(2), 7, 40
    for _ in range(100):
        rows = [
            (
                rng.choice([0, 0, 1, 5]),
                [(rng.choice([0, 1, 1]), *rng.choices(range(size + 1), k=2)) for _ in range(4)],
            )
            for _ in range(size)
        ]
        rows[0][1].append((1, 0, 0))
        powers = [{0}] + [set() for _ in rows]
        for _ in range(size):
            for variable, (shift, terms) in enumerate(rows, 1):
                sums = (j + k for c, a, b in terms if c for j in powers[a] for k in powers[b])
                powers[variable] = {shift + each for each in sums if shift + each <= degree}
        orders = bounds_of(rows, None).system.orders
        expected = [min(each, default=degree + 1) for each in powers]
        assert [min(order, degree + 1) for order in orders] == expected


def test_a_constant_without_an_upper_bound_gets_none():
    bounds = bounds_of([(0, [(1, 0, 0), (1, 1, 0)])], None)
    bounds.accept(SeriesStep("constant", [1]))
    assert bounds.total(Part(1, 0, 0)) == (0, INF)


@pytest.mark.parametrize(
    "options", [{"degree": -1}, {"degree": MOST_DEGREE + 1}, {"scale": 0}, {"scale": 2**70}]
)
def test_the_degree_and_the_scale_are_limited(options):
    with pytest.raises(InvalidProof, match="out of range"):
        geometric(**options)


def test_a_series_is_read_as_it_was_written():
    assert series(text_of_series(X1)) == X1 == series("4 2 1/8")
    for text in ("-1/8", "1/0", "1", "1/2/3", "0x1/2"):
        with pytest.raises(InvalidProof):
            series(text)
    with pytest.raises(InvalidProof, match="too large"):
        series("f" * 10**5 + " 0" * 10**4 + "/1")
