"""The pushdown automaton that makes a grammar's leftmost derivations.

A nonterminal is an entry with one exit. Its first step chooses a rule, and each nonterminal
of that rule is a call. Rules that end alike share those calls.
"""

from collections.abc import Collection, Mapping, Sequence

from gmpy2 import mpq

from ....checker.model import Weights
from ....checker.rationals import UNIT, ZERO, Rational
from ....checker.system import ONE
from ....lang.source.text import Span
from ...automaton.arrays import Automaton, indices, rationals
from ...automaton.machine import Configuration, Cost, Place, Result, Traits
from ...flow.cfg import EXECUTIONS, Site
from .grammar import TERMINAL, Grammar

REWARDS = ("runtime", "length")


class GrammarLegend:
    """A configuration is (nonterminal, rule). A cost is (line, rules applied, terminals)."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.sites: list[Site] = []

    def place(self, configuration: Configuration) -> Place:
        symbol, rule = configuration
        return Place(symbol, self.grammar.span(rule))

    def result(self, exit: Configuration) -> Result:
        return Result("return")

    def earnings(self, cost: Cost) -> Mapping[Site, Rational]:
        line, applied, terminals = cost
        amounts = {"runtime": applied, "length": terminals, EXECUTIONS: applied if line else 0}
        source = self.grammar.source
        span = Span(source, *[source.line_starts[line - 1]] * 2) if line else None
        return {Site(reward, span): mpq(amount) for reward, amount in amounts.items() if amount}


def automaton_of(
    grammar: Grammar,
    first_rules: Mapping[str, int],
    reached: Collection[str],
    unreached: Sequence[str],
    weights: Weights,
    by_line: bool,
) -> Automaton:
    """The start symbol comes first in `reached`. The exit of entry e is node e + 1."""
    entries = [(symbol, first_rules[symbol]) for symbol in (*reached, *unreached)]
    exit_of = {symbol: entry + 1 for entry, (symbol, _) in enumerate(entries)}
    configurations: list[Configuration] = [(), *entries]
    entry_of = list(range(-1, len(entries)))
    calls: dict[tuple[int, int, int], int] = {}  # by the callee's exit, what follows, and its cost
    choices: dict[tuple[int, int], Rational] = {}  # by the first node and the cost
    costs: dict[Cost, int] = {}

    rules = zip(grammar.left, grammar.right, grammar.weights, strict=True)
    for rule, (left, right, weight) in enumerate(rules):
        if not weight:
            continue
        line = grammar.source.position(grammar.offsets[rule])[0] if by_line else 0
        following = exit_of[left]
        entry, terminals, configuration = following - 1, 0, (left, rule)
        for symbol in reversed(right):
            if symbol == TERMINAL:
                terminals += 1
                continue
            cost = costs.setdefault((line if terminals else 0, 0, terminals), len(costs))
            following = calls.setdefault((exit_of[symbol], following, cost), len(entry_of))
            if following == len(entry_of):
                entry_of.append(entry)
                configurations.append(configuration)
            terminals = 0
        choice = following, costs.setdefault((line, 1, terminals), len(costs))
        choices[choice] = choices.get(choice, ZERO) + weight

    legend, call_nodes = GrammarLegend(grammar), range(len(entries) + 1, len(entry_of))
    earnings = list(map(legend.earnings, costs))
    legend.sites += dict.fromkeys(site for earned in earnings for site in earned)
    callee_exits = [call[0] for call in calls]
    return Automaton(
        source=indices([*[ONE] * len(choices), *call_nodes]),
        via=indices([ONE] * len(choices) + callee_exits),
        target=indices([choice[0] for choice in choices] + [call[1] for call in calls]),
        probability=rationals([*choices.values(), *[UNIT] * len(calls)]),
        cost=indices([choice[1] for choice in choices] + [call[2] for call in calls]),
        earnings=earnings,
        entry_of=indices(entry_of),
        calls=indices(call_nodes),
        callees=indices(callee_exits) - 1,
        exits=indices(range(1, len(entries) + 1)),
        entries=entries,
        configurations=configurations,
        legend=legend,
        traits=Traits(weights),
        named={symbol: exit_of[symbol] for symbol in first_rules},
        unreached_entries=len(unreached),
    )
