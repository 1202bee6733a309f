import random
from collections import Counter
from contextlib import suppress

import mpmath
import pytest
from gmpy2 import mpq
from rpp.checker.rationals import INF
from rpp.checker.rules import RULES, Bounds, InvalidProof, Step
from rpp.checker.system import System

NAMES = "1xyz"


def system_from(rows):
    starts, terms = [0, 0], []
    for row in rows:
        terms += row
        starts.append(len(terms))
    return System(starts, *([term[part] for term in terms] for part in range(3)))


def system_of(text):
    """`1/2 x y + 1/2; 1 x` means x = xy/2 + 1/2 and y = x."""

    def term(coefficient, left="1", right="1"):
        return mpq(coefficient), NAMES.index(left), NAMES.index(right)

    return system_from([term(*t.split()) for t in row.split("+")] for row in text.split(";"))


def step_of(text):
    """`lower xy 1/2,1/3 1,1` has a rule, a block and two witnesses."""
    rule, block, *witnesses = text.split()
    vectors = tuple([mpq(entry) for entry in witness.split(",")] for witness in witnesses)
    return Step(rule, [NAMES.index(name) for name in block], vectors)


def proved(equations, steps="", exit_of=()):
    bounds = Bounds(system_of(equations), exit_of)
    for step in filter(None, steps.split(";")):
        bounds.accept(step_of(step))
    return bounds


def assert_refused(bounds, step, premise):
    before = list(bounds.lower), list(bounds.upper)
    with pytest.raises(InvalidProof) as refusal:
        bounds.accept(step)
    assert premise in str(refusal.value)
    assert (list(bounds.lower), list(bounds.upper)) == before


BIASED = "3/5 x x + 2/5"  # roots 2/3 and 1
FAIR = "1/2 x x + 1/2"
BARELY_BIASED = "501/1000 x x + 499/1000"
FAIR_PAIR = "1/2 x y + 1/2; 1 x"
COPY = "1 y; 1"
Y_INEXACT = "step y 1/2; upper y 1"


@pytest.mark.parametrize(
    ("equations", "steps", "lower", "upper"),
    [
        (BIASED, "upper x 2/3", 0, "2/3"),
        (BIASED, "upper x 3/4; upper x 1", 0, "3/4"),
        (COPY, f"{Y_INEXACT}; upper x 1", 0, 1),
        ("1 y z; 1 y; 1 z + 1", "upper y 0; upper x 0", 0, 0),
        (BIASED, "lower x 2/3 1", "2/3", INF),
        (BIASED, "lower x 3/5 1; lower x 1/2 1", "3/5", INF),
        (FAIR, "lower x 999/1000 1", "999/1000", INF),
        (BIASED, "bracket x 3/5 7/10", "3/5", "7/10"),
        (COPY, f"{Y_INEXACT}; bracket x 1/2 2", "1/2", 2),
        (BIASED, "step x 2/5; step x 62/125", "62/125", INF),
        ("1/2 y y; 1/3", "evaluate yx 1/3,1/18", "1/18", "1/18"),
        (BIASED, "exact x 2/3 1", "2/3", "2/3"),
        (FAIR, "exact x 1 1", 1, 1),
        (BARELY_BIASED, "exact x 499/501 1", "499/501", "499/501"),
        (FAIR_PAIR, "exact xy 1,1 1,1", 1, 1),
        ("1/2 x + 1/2 y; 1/2 y y + 1/2", "exact xy 1,1 1,1", 1, 1),
        ("1 x + 1", "infinite x 1", INF, INF),
        ("1 x x + 1", "step x 1; infinite x 1", INF, INF),
        ("1 x y + 1; 1", "evaluate y 1; infinite x 1", INF, INF),
        ("1 y z; 1 y + 1; 1/2", "infinite y 1; spread x", INF, INF),
        ("1 z y; 1 y + 1; 1/2", "infinite y 1; spread x", INF, INF),
        ("1 z; 1 y + 1; 1 y", "infinite y 1; spread zx", INF, INF),
    ],
)
def test_valid_steps_bound_x(equations, steps, lower, upper):
    expected = tuple(bound if bound is INF else mpq(bound) for bound in (lower, upper))
    assert proved(equations, steps)[1] == expected


@pytest.mark.parametrize(
    ("equations", "steps", "corrupt", "premise"),
    [
        (BIASED, "", "upper x 3/5", "Upper: f(u) <= u"),
        (COPY, Y_INEXACT, "upper x 1/2", "Upper: f(u) <= u"),
        (BIASED, "", "lower x 7/10 1", "Lower: l <= f(l)"),
        (COPY, Y_INEXACT, "lower x 1 1", "Lower: l <= f(l)"),
        (BIASED, "", "lower x 1 1", "Lower: J(l) v < v"),
        (BIASED, "", "lower x 1 0", "Lower: J(l) v < v"),
        ("1 x", "", "lower x 1 1", "Lower: J(l) v < v"),
        ("1 x y; 1 y + 1", "infinite y 1", "lower x 1 1", "Lower: J(l) v < v"),
        (BIASED, "", "bracket x 1 4/5", "Bracket: l <= u"),
        (BIASED, "", "bracket x 7/10 4/5", "Bracket: l <= f(l)"),
        (COPY, Y_INEXACT, "bracket x 1 2", "Bracket: l <= f(l)"),
        (BIASED, "", "bracket x 1/2 3/5", "Bracket: f(u) < u"),
        (BIASED, "", "bracket x 1 1", "Bracket: f(u) < u"),
        (COPY, Y_INEXACT, "bracket x 1/2 3/4", "Bracket: f(u) < u"),
        (BIASED, "upper x 1", "step x 1", "Step"),
        (BIASED, "step x 2/5", "step x 1/2", "Step"),
        (COPY, Y_INEXACT, "evaluate x 1/2", "Evaluate"),
        (COPY, Y_INEXACT, "evaluate x 1", "Evaluate"),
        (BIASED, "", "evaluate x 1", "Evaluate"),
        ("1/2 y y; 1/3", "", "evaluate yx 1/3,1/17", "Evaluate"),
        ("1 x", "", "exact x 1 1", "Exact: mu > 0"),
        ("1 x + 0", "", "exact x 1 1", "Exact: mu > 0"),
        ("1 x + 1 y z; 1; 1 z", "upper z 0", "exact x 1 1", "Exact: mu > 0"),
        ("1 x + 1 z y; 1; 1 z", "upper z 0", "exact x 1 1", "Exact: mu > 0"),
        (BARELY_BIASED, "", "exact x 1 0", "Exact: v > 0"),
        (COPY, Y_INEXACT, "exact x 1/2 1", "q = f(q) at the upper"),
        (COPY, Y_INEXACT, "exact x 1 1", "q = f(q) at the lower"),
        (BARELY_BIASED, "", "exact x 1 1", "Exact: J(q) v <= v"),
        ("2 x", "", "infinite x 1", "Infinite: mu > 0"),
        ("1/2 x + 1", "", "infinite x 0", "Infinite: w > 0"),
        ("1 x + 1; 1", "", "infinite xy 1,0", "Infinite: w > 0"),
        ("1/2 x + 1", "", "infinite x 1", "Infinite: J(l) w > w"),
        (BIASED, "upper x 1", "infinite x 1", "Infinite: J(l) w > w"),
        (FAIR, "exact x 1 1", "infinite x 1", "Infinite: J(l) w > w"),
        (FAIR_PAIR, "exact xy 1,1 1,1", "infinite xy 1,1", "Infinite: J(l) w > w"),
        ("0 y; 1 y + 1", "infinite y 1", "spread x", "Spread"),
        (COPY, "", "spread x", "Spread"),
        ("1 y z; 1 y + 1; 1 z", "infinite y 1", "spread x", "Spread"),
        ("1; 1 y + 1; 1 y", "infinite y 1", "spread zx", "Spread"),
    ],
)
def test_a_false_premise_is_refused(equations, steps, corrupt, premise):
    assert_refused(proved(equations, steps), step_of(corrupt), premise)


@pytest.mark.parametrize(
    ("step", "premise"),
    [
        (step_of("trust x"), "no rule"),
        (step_of("lower x 1"), "no rule"),
        (Step("spread", []), "empty"),
        (step_of("upper 1 0"), "unknown variable"),
        (Step("upper", [-1], ([mpq(1)],)), "unknown variable"),
        (step_of("upper y 1"), "unknown variable"),
        (step_of("upper xx 0,1"), "twice"),
        (step_of("upper x 1,1"), "one finite fraction"),
        (Step("upper", [1], ([INF],)), "one finite fraction"),
        (Step("upper", [1], ([0.75],)), "one finite fraction"),
        (step_of("lower x 1 -1"), "negative"),
    ],
)
def test_a_malformed_step_is_refused(step, premise):
    assert_refused(proved(BIASED), step, premise)


def test_a_negative_coefficient_is_refused():
    with pytest.raises(InvalidProof, match="negative"):
        proved("-1 x + 1")


def test_mass_leaves_each_exit_what_the_others_do_not_take():
    bounds = proved("1/3; 1/2; 1", "step xy 1/4,1/2; mass xy", [-1, 0, 0, 1])
    assert list(bounds.upper)[1:] == [mpq(1, 2), mpq(3, 4), INF]


@pytest.mark.parametrize("exit_of", [[-1, 0, 1], [-1, 0, -1], [-1, -1, -1], [-1, 0], []])
def test_mass_needs_exits_of_one_entry(exit_of):
    assert_refused(proved("1; 1", "step xy 1,1", exit_of), step_of("mass xy"), "Mass")


def real(value):
    return mpmath.inf if value is INF else mpmath.mpf(int(value.numerator)) / int(value.denominator)


def least_solution(rows):
    """Kleene iteration. None where it neither settles nor plainly diverges."""
    rows = [[(real(c), a, b) for c, a, b in row] for row in rows]
    x = [mpmath.mpf(1)] + [mpmath.mpf(0)] * len(rows)
    for _ in range(150):
        before = x
        x = [1, *(sum(c * x[a] * x[b] for c, a, b in row if c and x[a] and x[b]) for row in rows)]
        x = [mpmath.inf if value > 1e9 else value for value in x]
        if all(new <= old + 1e-14 for old, new in zip(before, x, strict=True)):
            return x
    return None


def test_no_random_step_proves_a_false_bound():
    chance, accepted = random.Random(1), Counter()
    numbers = [mpq(text) for text in ("0", "1/4", "1/3", "1/2", "1/2", "2/3", "1", "1", "3/2", "2")]
    rules = [rule for rule in RULES if rule[0] != "mass"]
    for _ in range(200):
        size = chance.randint(1, 3)
        factors = [0] * size + list(range(1, size + 1))
        rows = [
            [(chance.choice(numbers), *chance.choices(factors, k=2)) for _ in range(terms)]
            for terms in chance.choices([1, 2, 2, 3], k=size)
        ]
        if (solution := least_solution(rows)) is None:
            continue
        bounds = Bounds(system_from(rows))
        for rule, count in chance.choices(rules, k=250):
            block = chance.sample(range(1, size + 1), chance.randint(1, size))
            witnesses = tuple(chance.choices(numbers, k=len(block)) for _ in range(count))
            with suppress(InvalidProof):
                bounds.accept(Step(rule, block, witnesses))
                accepted[rule] += 1
        for variable, value in enumerate(solution):
            lower, upper = map(real, bounds[variable])
            assert lower - 1e-9 <= value <= upper + 1e-9, rows
    assert min(accepted[rule] for rule, _ in rules) > 20
