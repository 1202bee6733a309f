"""A small system as a person would write it: only its recursive unknowns, the rest put in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import networkx
from gmpy2 import mpq

from ...checker.rationals import INF, UNIT, ZERO, Number, Rational, finite
from ...checker.rules import Bounds, InvalidProof, Step
from ...checker.system import ONE, System
from .polynomials import (
    Polynomial,
    Term,
    Values,
    added,
    degree,
    opened,
    product,
    value_at,
    written_terms,
)

MOST_VARIABLES, MOST_UNKNOWNS, MOST_TERMS, MOST_BITS = 300, 8, 16, 250
DENOMINATORS = (*range(1, 101), *(10**power for power in range(3, 25)))
GRID_STEPS = 300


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
    unknowns, inner = cycle_breakers(graph, is_named), dict[int, Polynomial]()

    def expansion(variable: int) -> Polynomial:
        return small_sum(
            product(coefficient, as_factor(left), as_factor(right))
            for coefficient, left, right in terms(variable)
        )

    def as_factor(variable: int) -> Polynomial:
        if variable == ONE or variable in known:
            return (((), known.get(variable, UNIT)),)
        return (((variable,), UNIT),) if variable in unknowns else inner[variable]

    for variable in networkx.dfs_postorder_nodes(graph.subgraph(set(graph) - set(unknowns))):
        inner[variable] = expansion(variable)
    equations = {variable: opened(expansion(variable)) for variable in unknowns}
    return Reduced(equations, opened(small_sum(product(UNIT, as_factor(v)) for v in goal)), inner)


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


def small_sum(terms: Iterable[Term]) -> Polynomial:
    total = added(terms)
    written = [coefficient for _, coefficient in written_terms(total)]
    if len(written) > MOST_TERMS or degree(total) > 4 * MOST_UNKNOWNS:
        raise TooLarge
    if sum((c.numerator * c.denominator).bit_length() for c in written) > MOST_BITS:
        raise TooLarge
    return total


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
