"""A small system as a person would write it: only its recursive unknowns, the rest put in."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from math import prod
from typing import NamedTuple, TypeAlias

import networkx
from gmpy2 import mpq

from ...checker.rationals import INF, UNIT, ZERO, Number, Rational, finite
from ...checker.rules import Bounds, InvalidProof, Step
from ...checker.system import ONE, System

MOST_VARIABLES, MOST_UNKNOWNS, MOST_MONOMIALS, MOST_BITS = 300, 8, 12, 250
DENOMINATORS = (*range(1, 101), *(10**power for power in range(3, 25)))
GRID_STEPS = 300

Polynomial: TypeAlias = Mapping[tuple[int, ...], Rational]  # by the sorted factors of a monomial
Values: TypeAlias = Mapping[int, Rational]


class TooLarge(Exception):
    """Nobody would check this by hand."""


class Reduced(NamedTuple):
    equations: Mapping[int, Polynomial]  # of the unknowns
    goal: Polynomial
    inner: Mapping[int, Polynomial]  # of the variables that were put in


def reduced(
    system: System, goal: Sequence[int], is_named: Callable[[int], bool], known: Values
) -> Reduced:
    """The sum of the variables in `goal`. Unknowns are named variables wherever that will do."""

    def terms(variable: int) -> Iterable[tuple[Rational, int, int]]:
        for term in system.terms(variable):
            left, right = system.left[term], system.right[term]
            if system.coefficients[term] and system.positive[left] and system.positive[right]:
                yield system.coefficients[term], left, right

    if system.size > 100 * MOST_VARIABLES:
        raise TooLarge
    graph = networkx.DiGraph()
    graph.add_nodes_from(pending := [variable for variable in goal if variable not in known])
    while pending:
        variable = pending.pop()
        for factor in {f for _, *factors in terms(variable) for f in factors} - {ONE, *known}:
            pending += [factor] * (factor not in graph)
            graph.add_edge(variable, factor)
        if len(graph) > MOST_VARIABLES:
            raise TooLarge
    unknowns, inner = cycle_breakers(graph, is_named), {}

    @cache
    def expansion(variable: int) -> Polynomial:
        return added(
            {tuple(sorted(a + b)): coefficient * c * d}
            for coefficient, left, right in terms(variable)
            for a, c in as_factor(left).items()
            for b, d in as_factor(right).items()
        )

    def as_factor(variable: int) -> Polynomial:
        if variable == ONE or variable in known:
            return {(): known.get(variable, UNIT)}
        if variable in unknowns:
            return {(variable,): UNIT}
        inner[variable] = expansion(variable)
        return inner[variable]

    return Reduced({v: expansion(v) for v in unknowns}, added(map(as_factor, goal)), inner)


def cycle_breakers(graph: networkx.DiGraph, is_named: Callable[[int], bool]) -> list[int]:
    def cycles(among: Iterable[int]) -> list[set[int]]:
        components = networkx.strongly_connected_components(graph.subgraph(among))
        return [c for c in components if len(c) > 1 or graph.has_edge(min(c), min(c))]

    unknowns = [variable for cycle in cycles(graph) for variable in cycle if is_named(variable)]
    while len(unknowns) <= MOST_UNKNOWNS:
        loops = cycles(set(graph) - set(unknowns))
        if not loops:
            return sorted(unknowns)
        unknowns += map(min, loops)
    raise TooLarge


def added(polynomials: Iterable[Polynomial]) -> Polynomial:
    total: defaultdict[tuple[int, ...], Rational] = defaultdict(lambda: ZERO)
    for polynomial in polynomials:
        for monomial, coefficient in polynomial.items():
            total[monomial] += coefficient
    if len(total) > MOST_MONOMIALS or any(len(monomial) > 4 * MOST_UNKNOWNS for monomial in total):
        raise TooLarge
    if sum((c.numerator * c.denominator).bit_length() for c in total.values()) > MOST_BITS:
        raise TooLarge
    return dict(sorted(total.items(), key=lambda item: (len(item[0]), item[0])))


def value_at(polynomial: Polynomial, values: Values) -> Rational:
    return sum((c * prod(values[v] for v in monomial) for monomial, c in polynomial.items()), ZERO)


def short_inductive_bound(problem: Reduced, bounds: Bounds, limit: Number) -> Values:
    """Short fractions u with f(u) <= u and goal(u) < limit, which the checker has accepted."""
    unknowns = list(problem.equations)
    if any(bounds.upper[variable] is INF for variable in unknowns):
        raise TooLarge
    lower = {variable: finite(bounds.lower[variable]) for variable in unknowns}
    is_exact = all(lower[variable] == bounds.upper[variable] for variable in unknowns)
    longest = max((int(value.denominator) for value in lower.values()), default=1)
    for denominator in DENOMINATORS:
        if is_exact and longest <= 3 * denominator:
            u: Values | None = lower
        else:
            u = least_on_grid(problem, bounds, denominator)
        if u is not None and value_at(problem.goal, u) < limit:
            require_accepted(problem, bounds.system, u)
            return u
    raise TooLarge


def least_on_grid(problem: Reduced, bounds: Bounds, denominator: int) -> Values | None:
    """Kleene iteration that rounds up to multiples of 1/denominator, while it stays near mu."""

    def rounded_up(value: Rational) -> Rational:
        return mpq(-(-value.numerator * denominator // value.denominator), denominator)

    u = {v: rounded_up(finite(bounds.lower[v])) for v in problem.equations}
    for _ in range(GRID_STEPS):
        image = {v: max(u[v], rounded_up(value_at(f, u))) for v, f in problem.equations.items()}
        if image == u:
            return u
        if any(image[variable] > 2 * bounds.upper[variable] + mpq(1, 4) for variable in u):
            return None
        u = image
    return None


def require_accepted(problem: Reduced, system: System, u: Values) -> None:
    values = {variable: ZERO for variable in range(system.size) if not system.positive[variable]}
    values |= {**u, **{variable: value_at(f, u) for variable, f in problem.inner.items()}}
    try:
        if values:
            Bounds(system).accept(Step("upper", list(values), (list(values.values()),)))
    except InvalidProof:
        raise TooLarge from None
