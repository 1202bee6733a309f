"""Exact and infinite values of a component whose inputs are known exactly."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np
from gmpy2 import mpfr, mpq, mpz

from ....checker.rationals import INF, UNIT, ZERO, Interval, Rational
from ..doubles.conversion import to_double
from ..doubles.sparse import matrix_of
from ..ledger import Ledger
from .elimination import Elimination, TooCostly
from .equations import Equation, Equations, equations_of, jacobian

WORTH_DOUBLES, SERIES_TERMS = 50, 500
COINCIDENCE = 256  # a fraction is tried if one so simple is in 1 of this many such intervals


def prove_exact(
    ledger: Ledger, block: Sequence[int], estimate: Callable[[int], Interval] | None, allowance: int
) -> bool:
    """Solve the block, guessing simple fractions within `estimate` to make it linear."""
    guesses = guess_nonlinear_factors(ledger, block, estimate)
    if guesses is None:
        return False
    equations = equations_of(ledger.system, block, ledger.bounds.lower, mpq)
    if equations is None:
        return spread_infinity(ledger, block)
    try:
        linear = with_guesses(equations, guesses)
        elimination = Elimination(jacobian(linear, ()), allowance)
        if elimination.stuck is not None:
            return not guesses and prove_infinite(ledger, block, elimination.growth_vector())
        q = elimination.solve([equation.constant for equation in linear])
        if not ledger.admits(q):
            return False
        if not guesses:
            return ledger.propose("exact", block, q, q)  # J q = q - constants
        if any(equations[index].at(q) != guess for index, guess in guesses.items()):
            return False
        if (v := direction_in_doubles(equations, q)) and ledger.propose("exact", block, q, v):
            return True
        slopes = Elimination(jacobian(equations, q), allowance)
    except TooCostly:
        return False
    v = slopes.solve([UNIT] * len(q)) if slopes.stuck is None else slopes.growth_vector()
    return ledger.propose("exact", block, q, list(map(mpq, v)))


def direction_in_doubles(equations: Equations, q: Sequence[Rational]) -> list[Rational] | None:
    """A few terms of the series (I - J)^-1 q give J v <= v, unless the block is nearly critical."""
    if len(q) < WORTH_DOUBLES:
        return None
    sizes = np.array(list(map(to_double, q)))
    slopes, v = matrix_of(jacobian(equations, q), to_double), sizes
    for _ in range(SERIES_TERMS):
        image = slopes.times(v)
        if (image + sizes / 2 < v).all():
            return list(map(mpq, v.tolist())) if np.isfinite(v).all() else None
        v = sizes + image
    return None


def guess_nonlinear_factors(
    ledger: Ledger, block: Sequence[int], estimate: Callable[[int], Interval] | None
) -> dict[int, Rational] | None:
    """A value for one factor of each nonlinear term. In a program, these are the exits."""
    system, guesses = ledger.system, {}
    place = {variable: index for index, variable in enumerate(block)}
    for variable in block:
        for term in system.terms(variable):
            index = place.get(system.right[term])
            if index is None or index in guesses or system.left[term] not in place:
                continue
            if estimate is None:
                return None
            guess = simple_fraction_in(estimate(index))
            if not guess:
                return None
            guesses[index] = guess
    return guesses


def with_guesses(equations: Equations, guesses: dict[int, Rational]) -> Equations:
    return [
        Equation(guesses[index], [], [])
        if index in guesses
        else Equation(constant, linear + [(c * guesses[b], a) for c, a, b in quadratic], [])
        for index, (constant, linear, quadratic) in enumerate(equations)
    ]


def simple_fraction_in(interval: Interval) -> Rational | None:
    """A fraction that is too simple to lie in the interval by chance."""
    lower, upper = interval.finite()
    guess = simplest_between(lower, upper)
    return guess if guess.denominator**2 * (upper - lower) * COINCIDENCE <= 1 else None


def simplest_between(lower: Rational, upper: Rational) -> Rational:
    """The fraction with the least denominator between two non-negative ones."""
    p, q, previous_p, previous_q = mpz(1), mpz(0), mpz(0), mpz(1)
    while True:
        whole = lower.numerator // lower.denominator
        if whole == lower or whole + 1 <= upper:
            whole += whole != lower
            return mpq(whole * p + previous_p, whole * q + previous_q)
        p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
        lower, upper = 1 / (upper - whole), 1 / (lower - whole)


def prove_infinite(
    ledger: Ledger, block: Sequence[int], growth: Sequence[Rational | mpfr | float]
) -> bool:
    support = {variable: mpq(w) for variable, w in zip(block, growth, strict=True) if w}
    return ledger.propose("infinite", support, list(support.values())) and spread_infinity(
        ledger, block
    )


def spread_infinity(ledger: Ledger, block: Sequence[int]) -> bool:
    """Whether the whole component is infinite, given that a member or an input may be."""
    system, (lower, upper) = ledger.system, (ledger.bounds.lower, ledger.bounds.upper)
    users: defaultdict[int, list[int]] = defaultdict(list)
    for variable in block:
        for term in system.terms(variable):
            left, right = system.left[term], system.right[term]
            if ZERO not in (system.coefficients[term], upper[left], upper[right]):
                users[left].append(variable)
                users[right].append(variable)
    pending = [variable for variable in users if lower[variable] is INF]
    reached: dict[int, None] = {}
    while pending:
        for user in users.pop(pending.pop(), ()):
            if user not in reached and lower[user] is not INF:
                reached[user] = None
                pending.append(user)
    if reached:
        ledger.propose("spread", reached)
    return lower[block[0]] is INF
