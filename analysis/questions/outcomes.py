"""Events on how a run ends: what their words mean, and their probabilities."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gmpy2 import mpq

from ...checker.answers import MODEL, Expression, apply, at_most, claim, number, variables
from ...checker.claims import ALMOST_SURE
from ...checker.model import Exit
from ...checker.rationals import INF, UNIT, ZERO, Rational
from ...compiler.automaton.arrays import START
from ...compiler.systems.model import outcome_name
from ...lang.source.diagnostics import did_you_mean
from ...lang.source.literals import abbreviate
from ..request.questions import Comparison, Event, Match, Term
from .inquiry import Inquiry
from .values import KINDS, is_member, require_numbers, value_of


class Outcomes(NamedTuple):
    """A set of outcomes, listed or not. It tells apart only kinds, and the `marks` and the gaps."""

    contains: Callable[[Exit], bool]
    marks: tuple[Exit, ...] = ()

    def __and__(self, other: "Outcomes") -> "Outcomes":
        return Outcomes(lambda o: self.contains(o) and other.contains(o), self.marks + other.marks)

    def __invert__(self) -> "Outcomes":
        """All other ways to end. An endless run is in neither."""
        return Outcomes(lambda outcome: not self.contains(outcome), self.marks)


TERMINATION = Outcomes(lambda _: True)


def of_kind(kind: str) -> Outcomes:
    return Outcomes(lambda outcome: outcome.kind == kind)


def outcomes_of(inquiry: Inquiry, event: Event) -> Outcomes:
    """The event has no reward in it."""
    if isinstance(event, Comparison):
        require_numbers(inquiry.problem, event.quantity)
        marks = tuple(_returning(ZERO if bound is INF else bound) for _, bound in event.tests)
        return Outcomes(lambda o: o.number is not None and event.holds(o.number), marks)
    if isinstance(event, Match):
        same = _with_value(inquiry, event.value)
        return same if event.is_equal else of_kind("return") & ~same
    word, program = event.span.text, inquiry.problem.program
    if word == "termination" or word in (KINDS if program else ("return",)):
        _require_one_meaning(inquiry, event)
        return TERMINATION if word == "termination" else of_kind(word)
    return _with_value(inquiry, event)


def listed(inquiry: Inquiry, outcomes: Outcomes) -> list[Exit]:
    return list(filter(outcomes.contains, inquiry.model.outcomes or ()))


def exits(inquiry: Inquiry, outcomes: Outcomes) -> list[int]:
    """The nodes of the automaton at which a run takes one of the listed outcomes."""
    names, automaton = {outcome.name for outcome in listed(inquiry, outcomes)}, inquiry.automaton
    return [e for e in automaton.exits_of(START) if outcome_name(automaton.result(e)) in names]


def may_be_unexplored(inquiry: Inquiry, outcomes: Outcomes) -> bool:
    return inquiry.is_truncated and any(map(outcomes.contains, _samples(inquiry, outcomes.marks)))


def loose_weight(inquiry: Inquiry, outcomes: Outcomes) -> Expression:
    """The probability of the unexplored runs that end so."""
    if inquiry.model.unexplored is None or not may_be_unexplored(inquiry, outcomes):
        return number(ZERO)
    if inquiry.model.weights == "excessive":  # what follows may multiply it
        return at_most(number(INF))
    return at_most(variables(MODEL, [inquiry.model.unexplored]))


def probability(inquiry: Inquiry, outcomes: Outcomes) -> Expression:
    def weight(of: Outcomes) -> Expression:
        known = variables(MODEL, [outcome.variable for outcome in listed(inquiry, of)])
        return apply("sum", known, loose_weight(inquiry, of))

    found = apply("meet", weight(outcomes), at_most(claim("termination")))
    if inquiry.claims.verdict in ALMOST_SURE:
        return apply("meet", found, apply("difference", number(UNIT), weight(~outcomes)))
    return found


def conditional(inquiry: Inquiry, event: Outcomes, given: Outcomes) -> Expression:
    parts = (probability(inquiry, given & side) for side in (event, ~event))
    return apply("given", probability(inquiry, given), apply("share", *parts))


def posterior(inquiry: Inquiry, term: Term) -> Expression:
    """Given that no `observe` failed, which holds of endless runs too."""
    outcomes = outcomes_of(inquiry, term)
    if not inquiry.model.observes:
        return probability(inquiry, outcomes)
    if not outcomes.marks:
        raise term.fault("only a returned value has a posterior")
    rejected = of_kind("rejected")
    kept = apply("between", probability(inquiry, ~rejected), number(UNIT))
    evidence = apply(
        "meet", kept, apply("difference", number(UNIT), probability(inquiry, rejected))
    )
    name = next((outcome.name for outcome in listed(inquiry, outcomes)), "unexplored")
    if name == "unexplored" and not may_be_unexplored(inquiry, outcomes):
        return apply("given", evidence, number(ZERO))
    is_claimed = (name := f"posterior({name})") in inquiry.claims.bounds
    return apply("given", evidence, claim(name) if is_claimed else at_most(number(UNIT)))


def _with_value(inquiry: Inquiry, term: Term) -> Outcomes:
    value = value_of(inquiry.problem, term) if inquiry.problem.program else _state(inquiry, term)
    return Outcomes(lambda o: o.kind == "return" and o.name == value.name, (value,))


def _samples(inquiry: Inquiry, marks: Sequence[Exit]) -> Iterator[Exit]:
    """An outcome of each class that the marks tell apart, if the program could have it."""
    model, watched = inquiry.model, inquiry.watched
    kinds = ["error", *watched, *["rejected"] * model.observes]
    yield from (Exit(kind, kind, 0) for kind in kinds)
    if not any(mark.number is not None for mark in marks):
        yield from (*marks, Exit("", "return", 0))
        return
    points = {mark.number for mark in marks if mark.number is not None}
    points |= {mpq(p.numerator // p.denominator + step) for p in points for step in (-1, 0, 1)}
    if model.result_range:
        low, high = model.result_range.finite()
        points = {p for p in (*points, low, high) if p.denominator == 1 and low <= p <= high}
    else:
        points |= {(first + second) / 2 for first, second in pairwise(sorted(points))}
    yield from map(_returning, points)


def _returning(value: Rational) -> Exit:
    return Exit(str(value), "return", 0, value)


def _state(inquiry: Inquiry, term: Term) -> Exit:
    states = _end_states(inquiry)
    if term.name not in states:
        help = did_you_mean(term.name, states) or "`termination` is the probability of any ending"
        if inquiry.problem.grammar:
            help = f'a sentence stands in quotes, as in `P("{abbreviate(term.name)}")`'
        raise term.fault(f"no run is known to end in `{abbreviate(term.name)}`", help)
    return states[term.name]


def _end_states(inquiry: Inquiry) -> dict[str, Exit]:
    """A truncated automaton may end in states that are not listed."""
    unlisted = inquiry.problem.end_states if inquiry.is_truncated else ()
    states = {state: Exit(f'"{state}"', "return", 0) for state in unlisted}
    return states | {outcome.name.strip('"'): outcome for outcome in inquiry.model.outcomes or ()}


def _require_one_meaning(inquiry: Inquiry, term: Term) -> None:
    """A word of ours that the model uses too, or that no run could end in, is refused."""
    word, model = term.span.text, inquiry.model
    if is_member(inquiry.problem, word):
        help = f'write `"{word}"` for the enum\'s value; to ask about the other, rename the value'
        raise term.fault(f"`{word}` is a way for a run to end, and also a value of the enum", help)
    option = {"reached": "--reach", "avoided": "--avoid"}.get(word)
    if option and word not in inquiry.watched:
        raise term.fault(f"no run ends as `{word}` without {option}")
    is_value = any(state.name == f'"{word}"' for state in _end_states(inquiry).values())
    if is_value or (word == "termination" and word in model.variables):
        own = f'P("{word}")' if is_value else f'"{word}"'
        other = "P(return)" if word == "termination" else "termination"
        help = f"write `{own}` for that one, or `{other}` for any ending"
        noun = "state" if is_value else "nonterminal"
        raise term.fault(f"`{word}` is also the name of a {noun}", help)
