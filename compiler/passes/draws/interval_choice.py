"""Finds the draws that are worth keeping as intervals, and solves their tests for them."""

from collections import defaultdict
from collections.abc import Collection

from ....checker.rationals import Rational
from ..groundwork import terms
from ..groundwork.evaluation import MIRRORED
from ..groundwork.flow import Flow
from ..groundwork.ranges import Values
from ..groundwork.steps import formulas_in, steps_of
from ..groundwork.terms import MINUS, PLUS, Term

FEWEST_VALUES = 8  # for a draw that is only tested
FEWEST_IF_READ = 64  # for one whose value may be needed too
FEWEST_IF_CUT_ANYWHERE = 2000  # where there may be more intervals than values

ORDERS = (terms.LESS, terms.AT_MOST, terms.MORE, terms.AT_LEAST)
STRICT = (terms.LESS, terms.AT_LEAST)  # `<` and its opposite


def solved(flow: Flow, term: Term, drawn: Collection[str]) -> tuple[str, str, Term] | None:
    """A test as `x ~ bound`, for one x of `drawn`, and an integer bound that reads none of them."""
    found = [v for v in terms.variables_in(term) if v in drawn] if terms.is_test(term) else []
    if len(found) != 1 or not isinstance(term, tuple):
        return None

    def values(part: Term) -> Values:
        return flow.ranges.evaluator.values(part, flow.values)

    def is_positive_constant(part: Term) -> bool:
        return not any(terms.variables_in(part)) and values(part).low > 0

    def whole(relation: str, bound: Term) -> Term:
        """One that no integer tells from the bound, by `<`, `<=`, `>` or `>=`."""
        rounding = "ceil({})" if relation in STRICT else "floor({})"
        return bound if values(bound).is_integer else (rounding, bound)

    if any(values(side).length or values(side).kind not in (int, Rational) for side in term[1:]):
        return None
    (x,), (relation, left, right) = found, term
    is_order = relation in ORDERS
    if x in terms.variables_in(right):
        relation, left, right = MIRRORED[relation], right, left
    while left != x:
        match left:
            case (terms.PLUS, a, b):
                left, right = (
                    (a, (MINUS, right, b)) if x in terms.variables_in(a) else (b, (MINUS, right, a))
                )
            case (terms.MINUS, a, b) if x in terms.variables_in(a):
                left, right = a, (PLUS, right, b)
            case (terms.MINUS, a, b):
                relation, left, right = MIRRORED[relation], b, (MINUS, a, right)
            case (terms.RATIO, a):
                left = a
            case (terms.TIMES, a, b) if is_positive_constant(a) or is_positive_constant(b):
                left, factor = (b, a) if is_positive_constant(a) else (a, b)
                right = terms.OVER, (terms.RATIO, right), factor
            case (terms.FRACTION, a, int(divisor)) if divisor > 0:
                left, right = a, (terms.TIMES, right, divisor)
            case (terms.FLOORED | terms.QUOTIENT, a, int(divisor)) if divisor > 0 and is_order:
                if values(a).low < 0:
                    return None
                least = terms.TIMES, whole(relation, right), divisor
                left, right = a, (PLUS, least, 0 if relation in STRICT else divisor - 1)
            case _:
                return None
    return (x, relation, whole(relation, right)) if is_order or values(right).is_integer else None


def without_abs(term: Term, drawn: Collection[str]) -> Term:
    """A test of `abs(a)`, where a reads one of `drawn`, becomes two tests of a."""
    if not isinstance(term, tuple):
        return term
    match term:
        case (relation, (terms.ABS, a), bound) if relation in ORDERS:
            pass
        case (mirrored, bound, (terms.ABS, a)) if mirrored in ORDERS:
            relation = MIRRORED[mirrored]
        case _:
            return term[0], *(without_abs(operand, drawn) for operand in term[1:])
    if not any(v in drawn for v in terms.variables_in(a)):
        return term
    first, second = (relation, a, bound), (MIRRORED[relation], a, (terms.NEGATIVE, bound))
    is_near = relation in (terms.LESS, terms.AT_MOST)
    return (terms.IF, first, *((second, terms.FALSE) if is_near else (terms.TRUE, second)))


def tests_in(
    flow: Flow, term: Term, drawn: Collection[str]
) -> tuple[dict[Term, tuple[str, str, Term]], list[str]]:
    """Those that can be solved, each with its solution; and the variables outside them."""
    tests, others = terms.dissected(
        without_abs(term, drawn), lambda t: bool(solved(flow, t, drawn))
    )
    return {test: found for test in tests if (found := solved(flow, test, drawn))}, others


def worth_keeping(flow: Flow, drawn: Collection[str]) -> set[str]:
    """Of two draws that are compared with each other, only one can stay an interval."""
    bounds: defaultdict[str, list[tuple[int, set[str]]]] = defaultdict(list)  # where, and of what
    read, homes = set(), defaultdict(set)
    for index, block in enumerate(flow.blocks):
        for step in steps_of(block):
            for x in flow.writes(step):
                homes[x].add(index)
            for formula in formulas_in(step):
                for x in formula.reads.intersection(drawn):
                    tests, others = tests_in(flow, terms.term_of(formula), [x])
                    bounds[x] += [(index, set(terms.variables_in(test)) - {x}) for test in tests]
                    read.update([x] if x in others else [])
    chosen, rivals = set[str](), set[str]()
    for x in sorted((x for x in bounds if bounds[x]), key=lambda x: (x in read, -flow.sizes[x], x)):
        moving = [index for index, others in bounds[x] if others]
        loops = (body for body in flow.loops.values() if body.isdisjoint(homes[x]))
        is_cut_anywhere = len(moving) > 2 or any(not body.isdisjoint(moving) for body in loops)
        fewest = (
            FEWEST_IF_CUT_ANYWHERE
            if is_cut_anywhere
            else FEWEST_IF_READ
            if x in read
            else FEWEST_VALUES
        )
        if flow.sizes[x] >= fewest and x not in rivals:
            chosen.add(x)
            rivals.update(*(others for _, others in bounds[x]))
    return chosen
