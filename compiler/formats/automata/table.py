"""The transitions of a pushdown automaton, over numbered stacks, and where its runs can get."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ....checker.rationals import UNIT, ZERO, Rational
from ..constant_size import MAX_BITS, bits, too_large
from .rules import Ppda

Pair: TypeAlias = tuple[str, str]  # a state and a stack symbol
Node: TypeAlias = tuple[str, int]  # a state, and the stack that the activation has yet to empty

EMPTY = 0


class Move(NamedTuple):
    weight: Rational
    node: Node
    rule: int


class Table:
    """A stack is a number for a top and a rest, so pushes that end alike share their nodes."""

    def __init__(self, ppda: Ppda, normalize: bool) -> None:
        self.ppda = ppda
        self.top, self.rest = [""], [EMPTY]
        self.stacks: dict[tuple[str, int], int] = {}
        self.first_rule: dict[Pair, int] = {}
        self.sums: dict[Pair, Rational] = {}
        for number, rule in enumerate(ppda.rules):
            pair = rule.state, rule.symbol
            self.first_rule.setdefault(pair, number)
            self.sums[pair] = self.sum_of(pair) + rule.weight
            if bits(self.sums[pair]) > MAX_BITS:
                raise too_large(rule.span)
        self.moves: dict[Pair, list[Move]] = {pair: [] for pair in self.sums}
        for number, rule in enumerate(ppda.rules):
            pair = rule.state, rule.symbol
            if rule.weight:
                weight = rule.weight / self.sums[pair] if normalize else rule.weight
                self.moves[pair].append(
                    Move(weight, (rule.target, self.stack(rule.pushed)), number)
                )
        if normalize:
            self.sums = {pair: UNIT if total else ZERO for pair, total in self.sums.items()}

    def sum_of(self, pair: Pair) -> Rational:
        return self.sums.get(pair, ZERO)

    def is_total(self) -> bool:
        """Whether the weights add up to 1 for every state with every symbol."""
        start, rules = self.ppda.start, self.ppda.rules
        states = {start.state, *(rule.target for rule in rules)}
        symbols = {start.symbol, *self.top[1:]}
        return all(self.sum_of((state, symbol)) == 1 for state in states for symbol in symbols)

    def stack(self, symbols: Sequence[str]) -> int:
        stack = EMPTY
        for symbol in reversed(symbols):
            rest, stack = stack, self.stacks.setdefault((symbol, stack), len(self.top))
            if stack == len(self.top):
                self.top.append(symbol)
                self.rest.append(rest)
        return stack

    def reachable_pairs(self, effort: int) -> tuple[list[Pair], bool]:
        """The pairs that some run meets, and whether `effort` steps sufficed to find them all."""
        start = self.ppda.start.state, self.ppda.start.symbol
        reached: dict[Pair, None] = {}
        seen: set[tuple[Pair, Node]] = set()
        exits: defaultdict[Pair, list[str]] = defaultdict(list)
        callers: defaultdict[Pair, list[tuple[Pair, int]]] = defaultdict(list)
        pending = [(start, (start[0], self.stack(start[1:])))]
        while pending:
            effort -= 1
            if len(pending) > effort:
                return list(reached), False
            entry, (state, stack) = item = pending.pop()
            if item in seen:
                continue
            seen.add(item)
            pair, rest = (state, self.top[stack]), self.rest[stack]
            if stack == EMPTY:
                exits[entry].append(state)
                pending += [(caller, (state, below)) for caller, below in callers[entry]]
            elif rest == EMPTY:
                reached[pair] = None
                pending += [(entry, move.node) for move in self.moves.get(pair, ())]
            else:
                callers[pair].append((entry, rest))
                pending += [(entry, (exit, rest)) for exit in exits[pair]]
                pending.append((pair, (state, self.stack(pair[1:]))))
        return list(reached), True
