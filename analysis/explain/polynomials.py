"""Polynomials as a person writes them: a product of sums is never multiplied out.

One part of a procedure after another gives such a product. The system has it as many terms that
share a factor, so adding pulls shared factors out again.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from math import prod
from typing import Any, TypeAlias

from ...checker.rationals import UNIT, ZERO, Rational

Factor: TypeAlias = "int | Polynomial"  # a variable, or a sum of two or more terms
Term: TypeAlias = tuple[tuple[Factor, ...], Rational]  # the sorted factors, and the coefficient
Polynomial: TypeAlias = tuple[Term, ...]
Values: TypeAlias = Mapping[int, Rational]


def product(coefficient: Rational, *polynomials: Polynomial) -> Term:
    factors: list[Factor] = []
    for polynomial in polynomials:
        coefficients = {each for _, each in polynomial}
        if len(coefficients) > 1:
            factors.append(polynomial)
            continue
        coefficient *= next(iter(coefficients), ZERO)
        if len(polynomial) == 1:
            factors += polynomial[0][0]
        elif polynomial:
            factors.append(tuple((inner, UNIT) for inner, _ in polynomial))
    return tuple(sorted(factors, key=_order)), coefficient


def added(terms: Iterable[Term]) -> Polynomial:
    pending = _collected(terms)
    while len(pending) > 1:
        if (shared := _shared_factor(pending)) is None:
            return opened(pending)
        rest = added((_without(shared, factors), c) for factors, c in pending if shared in factors)
        others = [term for term in pending if shared not in term[0]]
        pending = _collected([*others, product(UNIT, (((shared,), UNIT),), rest)])
    return pending


def _shared_factor(terms: Polynomial) -> "Factor | None":
    """A sum that several terms have, or a variable that all have."""
    uses = Counter(each for factors, _ in terms for each in dict.fromkeys(factors))
    shared = [f for f, count in uses.items() if count >= (len(terms) if isinstance(f, int) else 2)]
    return max(shared, key=uses.__getitem__, default=None)


def opened(polynomial: Polynomial) -> Polynomial:
    """Without needless brackets: those of `1/2*(1 + x)`, and of `x*(1 + x)`, which a loop makes."""
    terms = []
    for factors, coefficient in polynomial:
        if len(sums := _sums(factors)) == 1 and _has_all(sums[0], _without(sums[0], factors)):
            rest = ((_without(sums[0], factors), coefficient),)
            terms += [product(UNIT, rest, (term,)) for term in sums[0]]
        else:
            terms.append((factors, coefficient))
    return _collected(terms)


def _collected(terms: Iterable[Term]) -> Polynomial:
    total: defaultdict[tuple[Factor, ...], Rational] = defaultdict(lambda: ZERO)
    for factors, coefficient in terms:
        total[factors] += coefficient
    return tuple(sorted((term for term in total.items() if term[1]), key=_term_order))


def _sums(factors: Iterable[Factor]) -> list[Polynomial]:
    return [factor for factor in factors if isinstance(factor, tuple)]


def _has_all(polynomial: Polynomial, wanted: Iterable[Factor]) -> bool:
    return set(wanted) <= {factor for factors, _ in polynomial for factor in factors}


def _without(factor: Factor, factors: tuple[Factor, ...]) -> tuple[Factor, ...]:
    at = factors.index(factor)
    return factors[:at] + factors[at + 1 :]


def _order(factor: Factor) -> tuple[Any, ...]:
    return (0, factor) if isinstance(factor, int) else (1, *map(_term_order, factor))


def _term_order(term: Term) -> tuple[Any, ...]:
    return degree((term,)), tuple(map(_order, term[0])), term[1]


def degree(polynomial: Polynomial) -> int:
    degrees = (sum(1 if isinstance(f, int) else degree(f) for f in fs) for fs, _ in polynomial)
    return max(degrees, default=0)


def written_terms(polynomial: Polynomial) -> Iterator[Term]:
    """All that a reader sees, inside brackets or not."""
    for term in polynomial:
        yield term
        for inner in dict.fromkeys(_sums(term[0])):
            yield from written_terms(inner)


def value_at(polynomial: Polynomial, values: Values) -> Rational:
    def value(factor: Factor) -> Rational:
        return values[factor] if isinstance(factor, int) else value_at(factor, values)

    return sum(
        (coefficient * prod(map(value, factors)) for factors, coefficient in polynomial), ZERO
    )


def text(polynomial: Polynomial, names: Mapping[int, str]) -> str:
    return _text(polynomial, lambda f: names[f] if isinstance(f, int) else f"({text(f, names)})")


def worked(polynomial: Polynomial, values: Values) -> str:
    """With the values put in; then with each bracket worked out, if any; then the result."""

    def number(factor: Factor) -> str:
        value = value_at((((factor,), UNIT),), values)
        return str(value) if value.denominator == 1 else f"({value})"

    steps = text(polynomial, {v: number(v) for v in values}), _text(polynomial, number)
    return " = ".join([*dict.fromkeys(steps), str(value_at(polynomial, values))])


def _text(polynomial: Polynomial, show: Callable[[Factor], str]) -> str:
    terms = []
    for factors, coefficient in polynomial:
        powers = [(show(factor), len(list(same))) for factor, same in groupby(factors)]
        parts = [name if power == 1 else f"{name}^{power}" for name, power in powers]
        terms.append("*".join(parts if parts and coefficient == 1 else [str(coefficient), *parts]))
    return " + ".join(terms) or "0"
