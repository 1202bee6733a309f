"""The mean and the variance of a reward, over all runs or given how they end."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from ...checker.answers import Expression, apply, at_least, at_most, claim, variables
from ...checker.model import Model
from ...compiler.systems.builder import SystemBuilder
from ...compiler.systems.model import return_system
from ...compiler.systems.moments import add_moments, add_total_square
from ..results.findings import CheckedModel
from .inquiry import Inquiry
from .outcomes import TERMINATION, Outcomes, exits, may_be_unexplored, probability


def mean(inquiry: Inquiry, key: str, reward: str, given: Outcomes | None) -> Expression:
    if given is None:
        return claim(f"E({reward})")
    if given is TERMINATION and (name := f"E({reward} | termination)") in inquiry.claims.bounds:
        return apply("given", probability(inquiry, given), claim(name))
    (first,) = _conditional_moments(inquiry, key, reward, given, 1)
    return apply("given", probability(inquiry, given), first)


def variance(inquiry: Inquiry, key: str, reward: str, given: Outcomes | None) -> Expression:
    if given is None:
        return apply("variance", _total_square(inquiry, reward), claim(f"E({reward})"))
    first, second = _conditional_moments(inquiry, key, reward, given, 2)
    return apply("given", probability(inquiry, given), apply("variance", second, first))


def _conditional_moments(
    inquiry: Inquiry, key: str, reward: str, given: Outcomes, count: int
) -> list[Expression]:
    """What the unexplored runs add is at most the total, less that of the other outcomes."""
    system, is_open = return_system(inquiry.automaton), may_be_unexplored(inquiry, given)
    moments = add_moments(system, inquiry.automaton, reward)[:count]
    groups = [exits(inquiry, given), exits(inquiry, ~given) if is_open else []]
    sums = [[system.sum_of(moment[group].tolist()) for group in groups] for moment in moments]
    inquiry.prove(key, _lemma(inquiry.model, system, [v for pair in sums for v in pair]))
    totals: list[Callable[[], Expression]] = [
        lambda: claim(f"E({reward})"),
        lambda: _total_square(inquiry, reward),
    ]
    found = []
    for (inside, outside), total in zip(sums, totals, strict=False):
        earned = variables(key, [inside])
        if is_open:
            most = apply("difference", total(), variables(key, [outside]))
            earned = apply("between", earned, most)
        found.append(apply("quotient", earned, probability(inquiry, given)))
    return found


def _total_square(inquiry: Inquiry, reward: str) -> Expression:
    """A run of the program is a run of its slice, or a part of one."""

    def square(checked: CheckedModel, key: str) -> Expression:
        automaton = checked.compiled.automaton
        assert automaton
        system = return_system(automaton)
        first = add_moments(system, automaton, reward).first
        total = add_total_square(system, automaton, reward, first)
        inquiry.prove(key, _lemma(checked.model, system, [total]))
        found = variables(key, [total])
        return found if checked.model.unexplored is None else at_least(found)

    bounds = [square(inquiry.finding.whole, f"the square of {reward}")]
    if inquiry.is_truncated and (sliced := inquiry.finding.sliced):
        carried = square(sliced, f"the square of {reward}, in the slice")
        bounds.append(at_most(carried) if sliced.model.ends_later else carried)
    return reduce(lambda first, second: apply("meet", first, second), bounds)


def _lemma(main: Model, system: SystemBuilder, wanted: list[int]) -> Model:
    """The system begins with the main model's return system, so its exits are the same."""
    named = {str(variable): variable for variable in wanted}
    return replace(Model(system.build(), main.weights, main.exit_of), variables=named)
