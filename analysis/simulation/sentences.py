"""Seeded leftmost derivations of a grammar, and the sentences that they give."""

import math
from bisect import bisect_right
from collections import Counter
from dataclasses import replace
from itertools import accumulate

from ...checker.rationals import ZERO
from ...compiler.formats.grammars.grammar import Grammar, Terminal
from ...compiler.formats.grammars.problem import Symbols, shown
from ...compiler.problem import Problem
from ...lang.interpreter.runs import Chance, Run
from ...lang.source.diagnostics import input_error
from ...lang.source.literals import abbreviate
from .estimates import proportion
from .sampling import Sampling, Tally, sampled
from .summary import SampledSentence, Simulation


def simulate_grammar(problem: Problem, grammar: Grammar, sampling: Sampling) -> Simulation:
    derivations = _Derivations(grammar, sampling.step_limit)
    tally = Tally(problem.questions.rewards or ["length"], observes=False)
    simulation = sampled(grammar.source.name, derivations.run, tally, sampling)
    sentences = tuple(
        SampledSentence(words, count, proportion(count, simulation.runs))
        for words, count in derivations.sentences.items()
    )
    return replace(simulation, sentences=sentences, diagnostics=tuple(problem.warnings))


class _Derivations:
    def __init__(self, grammar: Grammar, step_limit: int) -> None:
        self.grammar, self.step_limit = grammar, step_limit
        self.symbols = Symbols(grammar)
        self.sentences: Counter[tuple[str, ...]] = Counter()
        reached = self.symbols.reachable_from(grammar.start)
        self.lotteries = {symbol: self._lottery(symbol) for symbol in reached}

    def _lottery(self, symbol: str) -> tuple[int, list[int]]:
        """How many tickets there are, and where those of each rule end. The rest are blanks."""
        weights = [self.grammar.weights[rule] for rule in self.symbols.rules_of.get(symbol, ())]
        if (total := sum(weights, ZERO)) > 1:
            message = f"the weights of `{abbreviate(symbol)}` add up to {shown(total)}"
            help = "more than 1 cannot be drawn; --normalize scales the weights"
            span = self.grammar.span(self.symbols.first_rules[symbol])
            raise input_error("weights-sum", message, span, help)
        tickets = math.lcm(*{int(weight.denominator) for weight in weights})
        return tickets, list(accumulate(int((weight * tickets).numerator) for weight in weights))

    def run(self, chance: Chance) -> Run:
        pending, applied, kind = [self.grammar.start], 0, "return"
        words: list[str] = []
        while pending and kind == "return":
            if isinstance(symbol := pending.pop(), Terminal):
                words.append(symbol.word)
                continue
            tickets, ends = self.lotteries[symbol]
            if (drawn := bisect_right(ends, chance.pick(0, tickets - 1))) == len(ends):
                kind = "lost"
            elif (applied := applied + 1) > self.step_limit:
                kind = "cut-off"
            else:
                pending += reversed(self.grammar.right[self.symbols.rules_of[symbol][drawn]])
        if kind == "return":
            self.sentences[tuple(words)] += 1
        return Run(kind, None, None, {"runtime": applied, "length": len(words)})
