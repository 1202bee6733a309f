"""A pushdown automaton as a machine.

A configuration is (point, state, stack), where the stack is what the activation has yet to
empty: no symbol at an exit, one at an entry or a step, and more at a call.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from ....checker.model import Weights
from ....checker.rationals import UNIT, Rational
from ...automaton.machine import Arrival, Configuration, Machine, Place, Point, Result, Traits
from ...flow.cfg import EXECUTIONS, Site
from .table import EMPTY, Table

ENTRY, STEP, CALL, EXIT = range(4)
FREE = -1  # any other cost is the number of a rule


class PpdaMachine:
    """The functions of the points, and the Legend."""

    def __init__(self, table: Table, visits: bool) -> None:
        self.table, self.rules, self.visits = table, table.ppda.rules, visits
        self.payments: defaultdict[str, dict[str, Rational]] = defaultdict(dict)
        for reward, payments in table.ppda.rewards.items():
            for state, payment in payments.items():
                if payment.amount:
                    self.payments[state][reward] = payment.amount
        # Unless lines are told apart, all the rules of a state cost the same.
        first: dict[str, int] = {}
        self.costs = [
            number if visits else first.setdefault(rule.state, number)
            for number, rule in enumerate(self.rules)
        ]

    def machine(self, weights: Weights) -> Machine:
        start = self.table.ppda.start
        points = [
            Point(no_numbers, enter=self.enter),
            Point(no_numbers, draw=self.draw),
            Point(no_numbers, callee=self.callee, resume=self.resume),
            Point(no_numbers),
        ]
        return Machine(self.entry(start.state, start.symbol), points, self, Traits(weights))

    def entry(self, state: str, symbol: str) -> Configuration:
        return ENTRY, state, self.table.stack([symbol])

    def at(self, state: str, stack: int) -> Configuration:
        point = EXIT if stack == EMPTY else STEP if self.table.rest[stack] == EMPTY else CALL
        return point, state, stack

    def enter(self, entry: Configuration) -> Arrival:
        return (STEP, *entry[1:]), FREE

    def draw(self, step: Configuration) -> Iterator[tuple[Rational, Arrival]]:
        for weight, node, rule in self.table.moves.get((step[1], self.table.top[step[2]]), ()):
            yield weight, (self.at(*node), self.costs[rule])

    def callee(self, call: Configuration) -> Configuration:
        return self.entry(call[1], self.table.top[call[2]])

    def resume(self, call: Configuration, exit: Configuration) -> Arrival:
        return self.at(exit[1], self.table.rest[call[2]]), FREE

    @cached_property
    def sites(self) -> list[Site]:
        return list(dict.fromkeys(site for cost in self.costs for site in self.earnings(cost)))

    def place(self, configuration: Configuration) -> Place:
        point, state, stack = configuration
        if point == EXIT:
            return Place(state, None)
        symbol = self.table.top[stack]
        rule = self.table.first_rule.get((state, symbol))
        return Place(f"{state} {symbol}", None if rule is None else self.rules[rule].span)

    def result(self, exit: Configuration) -> Result:
        return Result("return", exit[1])

    def earnings(self, cost: int) -> Mapping[Site, Rational]:
        if cost == FREE:
            return {}
        rule = self.rules[cost]
        amounts = {"runtime": UNIT, **self.payments.get(rule.state, {})}
        if not self.visits:
            return {Site(reward): amount for reward, amount in amounts.items()}
        amounts[EXECUTIONS] = UNIT
        return {Site(reward, rule.span): amount for reward, amount in amounts.items()}


def no_numbers(configuration: Configuration) -> int:
    return 0
