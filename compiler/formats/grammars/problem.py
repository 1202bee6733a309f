"""A grammar as a problem: its options applied, its flaws reported, its automaton built."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from gmpy2 import mpfr

from ....checker.model import Weights
from ....checker.rationals import ZERO, Rational
from ....lang.source.diagnostics import Diagnostic, did_you_mean, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ...problem import Problem, Shape, questions_of
from .automaton import REWARDS, automaton_of
from .choice import read_grammar
from .grammar import TERMINAL, Grammar
from .leftovers import IS_NUMBER

MOST_NAMED = 3


def grammar_problem(source: Source, shape: Shape) -> Problem:
    dialect, grammar = read_grammar(source, shape.input_format, shape.log_weights)
    questions = questions_of(shape, REWARDS, grammar.source)
    symbols = Symbols(grammar)
    start = grammar.start if shape.start is None else shape.start
    if start not in symbols.rules_of:
        message = f"the start symbol `{abbreviate(start)}` has no rules"
        help = did_you_mean(start, list(symbols.rules_of)[:5000]) or "--start takes a nonterminal"
        raise input_error("unknown-start", message, help=help, path=grammar.source.name)
    sums = symbols.weight_sums()
    if shape.normalize:
        pairs = zip(grammar.left, grammar.weights, strict=True)
        grammar = grammar._replace(
            weights=[weight and weight / sums[left] for left, weight in pairs]
        )
        sums = {symbol: total and total / total for symbol, total in sums.items()}
    reached = symbols.reachable_from(start)
    unreached = [symbol for symbol in sums if symbol not in reached]
    weights = kind_of([sums[symbol] for symbol in reached])
    automaton = automaton_of(
        grammar, symbols.first_rules, reached, unreached, weights, shape.visits
    )
    warnings = [*grammar.warnings, *symbols.warnings(start, sums, unreached)]
    if shape.input_format is None and dialect.name != "pcfg":
        warnings += symbols.numbers()
    rules = f"{len(grammar.left):,} rule{'s' * (len(grammar.left) > 1)}"
    reading = (
        f"a grammar in the dialect `{dialect.name}` ({dialect.description}), "
        f"with {rules} and the start symbol `{abbreviate(start)}`"
    )
    chosen = grammar._replace(start=start)
    return Problem(automaton, [source], questions, warnings, reading=reading, grammar=chosen)


def kind_of(sums: Sequence[Rational]) -> Weights:
    return "excessive" if max(sums) > 1 else "deficient" if min(sums) < 1 else "stochastic"


class Symbols:
    """The nonterminals: those with rules, and those that are only used."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        rules_of, uses_of = defaultdict(list), defaultdict(list)
        for rule, (left, right) in enumerate(zip(grammar.left, grammar.right, strict=True)):
            rules_of[left].append(rule)
            for symbol in right:
                uses_of[symbol].append(rule)
        self.terminal_uses = uses_of.pop(TERMINAL, [])
        self.rules_of, self.uses_of = dict(rules_of), dict(uses_of)

    @cached_property
    def first_rules(self) -> Mapping[str, int]:
        """Where each nonterminal is first defined, or else first used."""
        only_used = {s: uses[0] for s, uses in self.uses_of.items() if s not in self.rules_of}
        return {symbol: rules[0] for symbol, rules in self.rules_of.items()} | only_used

    def weight_sums(self) -> Mapping[str, Rational]:
        weight_of = self.grammar.weights.__getitem__
        return {s: sum(map(weight_of, self.rules_of.get(s, ())), ZERO) for s in self.first_rules}

    def reachable_from(self, start: str) -> Mapping[str, None]:
        right, weights = self.grammar.right, self.grammar.weights
        reached, pending = {start: None}, [start]
        while pending:
            rules = self.rules_of.get(pending.pop(), ())
            used = {
                s: None for rule in rules if weights[rule] for s in right[rule] if s not in reached
            }
            used.pop(TERMINAL, None)
            reached |= used
            pending += used
        return reached

    def productive(self) -> set[str]:
        """Those that derive a sentence with positive weight."""
        left, weights = self.grammar.left, self.grammar.weights
        missing = list(map(len, self.grammar.right))
        for rule in self.terminal_uses:
            missing[rule] -= 1
        found: set[str] = set()
        complete = [rule for rule, count in enumerate(missing) if not count]
        while complete:
            rule = complete.pop()
            if left[rule] not in found and weights[rule]:
                found.add(left[rule])
                for user in self.uses_of.get(left[rule], ()):
                    missing[user] -= 1
                    if not missing[user]:
                        complete.append(user)
        return found

    def numbers(self) -> Iterator[Diagnostic]:
        if number := next(filter(IS_NUMBER, self.rules_of), None):
            message = f"the number `{abbreviate(number)}` is read as a left side"
            help = "if it is a nonterminal, name the dialect with --input-format"
            span = self.grammar.span(self.first_rules[number])
            yield Diagnostic("warning", "ambiguous-symbol", message, span, help)

    def warnings(
        self, start: str, sums: Mapping[str, Rational], unreached: Sequence[str]
    ) -> Iterator[Diagnostic]:
        productive = self.productive()

        def span(symbol: str) -> Span:
            return self.grammar.span(self.first_rules[symbol])

        if missing := [symbol for symbol in self.rules_of if sums[symbol] not in (0, 1)]:
            worst = max(missing, key=lambda symbol: abs(sums[symbol] - 1))
            whose = f"the weights of `{abbreviate(worst)}` add up to {shown(sums[worst])}"
            count = f"the weights of {len(missing):,} nonterminals do not add up to 1; at worst, "
            help = "they are taken as written; --normalize scales them"
            message = count + whose if missing[1:] else f"{whose}, not 1"
            yield Diagnostic("warning", "weights-miss-one", message, span(worst), help)
        if useless := [symbol for symbol in sums if symbol not in productive]:
            cause = next((symbol for symbol in useless if symbol not in self.rules_of), None)
            help = (
                f"`{abbreviate(cause)}` has no rules; quote it if it is a terminal"
                if cause
                else "each of their rules needs one of them"
            )
            message = f"no sentence can be derived from {listed(useless)}"
            yield Diagnostic("warning", "useless-symbol", message, span(cause or useless[0]), help)
        if unreached:
            message = f"the start symbol `{abbreviate(start)}` never leads to {listed(unreached)}"
            if len(unreached) >= 0.8 * len(sums):
                count = f"only {len(sums) - len(unreached):,} of {len(sums):,} nonterminals"
                message = f"the start symbol `{abbreviate(start)}` reaches {count}"
            help = "--start chooses another start symbol"
            if roots := [symbol for symbol in unreached if symbol not in self.uses_of]:
                help += f"; no rule uses {listed(roots)}"
            yield Diagnostic("warning", "unreachable-symbol", message, span(unreached[0]), help)


def listed(symbols: Sequence[str]) -> str:
    named = ", ".join(f"`{abbreviate(symbol)}`" for symbol in symbols[:MOST_NAMED])
    return f"{named} and {len(symbols) - MOST_NAMED:,} more" if symbols[MOST_NAMED:] else named


def shown(total: Rational) -> str:
    """Enough digits to tell a sum from 1."""
    gap = mpfr(total - 1)
    return (
        f"{mpfr(total):.9g}".removesuffix(".0")
        if abs(gap) > 1e-6
        else f"1 {'+' if gap > 0 else '-'} {abs(gap):.2g}"
    )
