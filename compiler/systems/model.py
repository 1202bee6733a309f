"""From an automaton to the one polynomial system that answers all questions about it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from ...checker.model import Exit, Model, Remainder
from ...checker.rationals import Interval, Rational
from ...lang.types.text import value_text
from ..automaton.arrays import START, Automaton
from ..automaton.machine import Result
from . import rewards
from .builder import SystemBuilder, packed
from .endless_rewards import EndlessRewards


class Questions(NamedTuple):
    """What is asked besides outcomes and termination. `visits` is what `explain` needs."""

    rewards: Sequence[str] = ()
    visits: bool = False
    remainders: Mapping[str, Remainder] = {}  # what potentials have proved of the program
    builder: type[SystemBuilder] = SystemBuilder


class Compiled(NamedTuple):
    """A model, with what is needed to speak of it in source terms."""

    model: Model
    automaton: Automaton | None = None
    results: Mapping[str, Result] = {}  # by the name of the outcome
    visits: rewards.Visits | None = None
    terminating_visits: rewards.Visits | None = None


def model_of(automaton: Automaton, questions: Questions) -> Compiled:
    system = return_system(automaton, questions.builder)
    exits: defaultdict[str, list[int]] = defaultdict(list)
    results = {}
    for exit in automaton.exits_of(START):
        name = outcome_name(result := automaton.result(exit))
        results[name] = result
        exits[name].append(exit)
    unexplored = system.sum_of(exits.pop("unexplored")) if "unexplored" in exits else None
    outcomes = [
        Exit(name, results[name].kind, system.sum_of(group), number_of(results[name]))
        for name, group in exits.items()
    ]

    counted = dict.fromkeys(["runtime", *questions.rewards])
    totals = {reward: rewards.add_total(system, automaton, reward) for reward in counted}
    on_termination, visits, terminating_visits = {}, None, None
    if questions.rewards or questions.visits:
        ends = [exit for group in exits.values() for exit in group]
        usage = rewards.add_terminating_usage(system, automaton, ends)
        for reward in questions.rewards:
            on_termination[reward] = rewards.add_earnings(system, automaton, usage, reward)
        if questions.visits:
            terminating_visits = rewards.add_visits(system, automaton, usage)
            visits = rewards.add_visits(system, automaton, rewards.add_usage(system, automaton))

    is_recursive = any(each.is_recursive for each in questions.remainders.values())
    open_calls = add_open_calls(system, automaton) if is_recursive else None

    traits, built = automaton.traits, system.build()
    exit_of = np.full(automaton.size, -1, np.int32)
    exit_of[automaton.exits] = automaton.entry_of[automaton.exits]
    exit_of[exit_of >= automaton.reached_entries] = -1  # nothing is known of their weights
    model = Model(
        system=built,
        weights=traits.weights,
        exit_of=() if traits.weights == "excessive" else packed(exit_of),
        outcomes=outcomes,
        unexplored=unexplored,
        result_range=traits.result_range and Interval(*map(mpq, traits.result_range)),
        observes=traits.observes,
        totals=totals,
        on_termination=on_termination,
        earned_forever=EndlessRewards(automaton, built),
        variables=automaton.named,
        ends_later=traits.lacks_checks,
        remainders=questions.remainders,
        open_calls=open_calls,
    )
    return Compiled(model, automaton, results, visits, terminating_visits)


def return_system(
    automaton: Automaton, builder: type[SystemBuilder] = SystemBuilder
) -> SystemBuilder:
    """x[n], the expected visits to node n in one activation. At an exit, that is a probability."""
    system = builder()
    system.variables(automaton.size - 1)
    system.add(automaton.target, automaton.probability, automaton.source, automaton.via)
    return system


def add_open_calls(system: SystemBuilder, automaton: Automaton) -> int:
    """C[e]: how many activations end as `unexplored`, among one of e and its callees."""
    counts = system.variables(len(automaton.entries))
    cut = [exit for exit in automaton.exits.tolist() if automaton.result(exit).kind == "unexplored"]
    system.add(counts[automaton.entry_of[cut]], left=cut)
    callers = counts[automaton.entry_of[automaton.calls]]
    system.add(callers, left=automaton.calls, right=counts[automaton.callees])
    return int(counts[START])


def outcome_name(result: Result) -> str:
    kind, value, span = result
    if kind == "return":
        return f'"{value}"' if isinstance(value, str) else value_text(value)
    if span:
        return f"{kind} at {span.source.name}:{span.line}:{span.column}: {value}"
    return kind


def number_of(result: Result) -> Rational | None:
    value = result.value
    return mpq(value) if type(value) is int or type(value) is Fraction else None
