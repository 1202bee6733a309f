"""The distribution of a reward: probabilities of its ranges, and its quantiles."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, reduce

from gmpy2 import mpfr

from ...checker.answers import Expression, apply, at_least, at_most, number
from ...checker.rationals import INF, UNIT, ZERO, Interval, Number, Rational
from ...lang.source.diagnostics import Diagnostic
from ..request.questions import RELATIONS, Comparison
from . import outcomes
from .inquiry import Inquiry
from .laws import Law
from .outcomes import TERMINATION, Outcomes

FIRST_DEGREE = 64
Tests = tuple[tuple[str, Number], ...]


def probability(
    inquiry: Inquiry, key: str, event: Comparison, given: Outcomes | None
) -> Expression:
    """A grammar counts only finished derivations, without dividing by their weight."""
    if given is not None and not _is_possible(inquiry, given):
        return apply("given", outcomes.probability(inquiry, given), apply("undecided"))
    counted = given or (TERMINATION if inquiry.problem.grammar else None)
    relation, bound = event.tests[0]
    ranges: list[Tests] = [(("<", bound),), ((">", bound),)] if relation == "!=" else [event.tests]
    found = []
    for law in laws(inquiry, key, event.quantity.name, counted):
        weight = _weight(law, ranges)
        if law.model.ends_later:  # the program may earn less than its slice
            if all(relation[0] == ">" for relation, _ in event.tests):
                found.append(at_most(weight))
            elif all(relation[0] == "<" for relation, _ in event.tests):
                found.append(at_least(weight))
        else:
            found.append(weight)
    joint = reduce(lambda first, second: apply("meet", first, second), found)
    if given is None:
        return apply("meet", joint, at_most(mass(inquiry, counted)))
    return apply("given", mass(inquiry, given), share(inquiry, joint, given))


def quantile(
    inquiry: Inquiry, key: str, reward: str, level: Rational, given: Outcomes | None
) -> Expression:
    if given is not None and not _is_possible(inquiry, given):
        return apply("given", outcomes.probability(inquiry, given), apply("undecided"))
    found = []
    for law in laws(inquiry, key, reward, given):
        bounds = infinite_quantile(law, level) or _quantile_by_series(law, level)
        found.append(at_most(bounds) if law.model.ends_later else bounds)
    both = reduce(lambda first, second: apply("meet", first, second), found)
    return both if given is None else apply("given", mass(inquiry, given), both)


def laws(inquiry: Inquiry, key: str, reward: str, counted: Outcomes | None) -> Iterator[Law]:
    """A slice knows no outcomes. If it is complete and has all checks, it says all the rest."""
    sliced = inquiry.finding.sliced if inquiry.is_truncated and counted is None else None
    if not sliced or sliced.model.ends_later or sliced.model.unexplored is not None:
        yield Law(inquiry, inquiry.finding.whole, key, reward, counted)
    if sliced:
        yield Law(inquiry, sliced, f"{key}, in the slice", reward, None)


def mass(inquiry: Inquiry, counted: Outcomes | None) -> Expression:
    return number(UNIT) if counted is None else outcomes.probability(inquiry, counted)


def share(inquiry: Inquiry, joint: Expression, given: Outcomes | None) -> Expression:
    if given is not None:
        joint = apply("quotient", joint, mass(inquiry, given))
    return apply("meet", joint, at_most(number(UNIT)))


def infinite_quantile(law: Law, level: Rational) -> Expression | None:
    """If the runs that earn without bound are proved to be enough for that."""
    endless = number(INF), law.infinite(), number(INF), number(ZERO)
    found = apply("threshold", number(1 - level), *endless)
    return found if law.inquiry.known.bounds(found).lower is INF else None


def finite_quantile(law: Law, level: Rational) -> tuple[Expression, bool]:
    """With whether the series reaches an amount at which the explored runs are below the level."""

    def beyond(units: int) -> Expression:
        return share(law.inquiry, law.above(units), law.outcomes)

    @cache
    def bounds(units: int) -> Interval:
        return law.inquiry.known.bounds(beyond(units))

    def first(side: int) -> int:
        """Bounds need not fall as the tail does. Then it is not the first, which is sound too."""
        if not law.is_proved:
            return 1
        amounts = range(law.degree + 1)
        return bisect_left(amounts, True, key=lambda units: bounds(units)[side] <= 1 - level)

    low, high = first(0), first(1)
    from_low = at_least(beyond(low - 1)) if low else number(UNIT)
    end = min(high, law.degree)
    operands = number(low * law.unit), from_low, number(end * law.unit), beyond(end)
    is_long_enough = high <= law.degree or 2 * low < law.degree
    return apply("threshold", number(1 - level), *operands), is_long_enough


def _quantile_by_series(law: Law, level: Rational) -> Expression:
    known = law.inquiry.known
    # No series would be long enough if there is no greatest amount.
    if level == 1 and known.bounds(greatest := law.supremum()).lower is INF:
        return greatest
    found = law.prove(FIRST_DEGREE, lambda: finite_quantile(law, level))
    if not finite_quantile(law, level)[1]:
        note_the_cut(law)
    return found


def _weight(law: Law, ranges: list[Tests]) -> Expression:
    readers = [_range(law, tests) for tests in ranges]
    degree = max(degree for degree, _ in readers)

    def read() -> tuple[Expression, bool]:
        return apply("sum", *(reader() for _, reader in readers)), True

    if degree < 0:
        return read()[0]
    found = law.prove(degree, read)
    if law.degree < degree and len(set(law.inquiry.known.bounds(found))) > 1:
        note_the_cut(law)
    return found


def _range(law: Law, tests: Tests) -> tuple[int, Callable[[], Expression]]:
    """The greatest amount that a series has to reach for it, or -1; and its weight."""
    first, lasts, has_finite = 0, [], True
    for relation, bound in tests:
        if bound is INF:
            has_finite &= relation in ("<", "<=")
            continue
        below, above = int(math.floor(bound / law.unit)), int(math.ceil(bound / law.unit))
        if relation[0] != "<":
            first = max(first, below + 1 if relation == ">" else above)
        if relation[0] != ">":
            lasts.append(above - 1 if relation == "<" else below)
    has_infinite = all(RELATIONS[relation](INF, bound) for relation, bound in tests)
    if not has_finite or min(lasts, default=0) < 0:
        return -1, law.infinite if has_infinite else lambda: number(ZERO)
    if lasts:
        return min(lasts), lambda: law.within(first, min(lasts))

    def unbounded() -> Expression:
        found = law.above(first - 1) if first else mass(law.inquiry, law.outcomes)
        return found if has_infinite else apply("difference", found, law.infinite())

    return first - 1, unbounded


def _is_possible(inquiry: Inquiry, given: Outcomes) -> bool:
    return inquiry.known.is_positive(outcomes.probability(inquiry, given))


def note_the_cut(law: Law) -> None:
    most, is_fine = law.degree * law.unit, law.unit.denominator > 1000
    shown = f"about {mpfr(most):.3g}" if is_fine else most
    message = f"the distribution of `{law.reward}` is known only up to {shown}"
    help = "a limit on the work for one series, or on the time, ends it there"
    if law.model.weights == "excessive" and not law.degree:
        help = "weights that add up to more than 1 can make it infinite; try --normalize"
    elif is_fine:
        help = (
            f"it is counted in steps of about {mpfr(law.unit):.3g}. Round what is earned, as in "
            f"`reward {law.reward} += floor(1000 * x) // 1000`; `ceil` errs to the other side"
        )
    path = law.inquiry.problem.sources[0].name
    law.inquiry.notes.append(Diagnostic("warning", "series-cut", message, help=help, path=path))
