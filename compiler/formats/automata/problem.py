"""A pushdown automaton as a problem, with warnings about its weights and rewards."""

from collections.abc import Iterator, Sequence

from ....checker.model import Weights
from ....lang.source.diagnostics import Diagnostic
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ...problem import Problem, Shape, questions_of
from ..grammars.problem import shown
from .machine import PpdaMachine
from .rules import Ppda, read_ppda
from .table import Pair, Table

# Reachability can take cubic time, and no budget covers reading.
BASE_EFFORT, EFFORT_PER_RULE = 2_000_000, 20
EMPTY_WORDS = ("eps", "epsilon", "ε", "λ", "_", "-")


def ppda_problem(source: Source, shape: Shape) -> Problem:
    ppda = read_ppda(source)
    questions = questions_of(shape, ["runtime", *ppda.rewards], source)
    table = Table(ppda, shape.normalize)
    effort = BASE_EFFORT + EFFORT_PER_RULE * (len(ppda.rules) + len(table.top))
    pairs, is_complete = ([], True) if table.is_total() else table.reachable_pairs(effort)
    missing = [pair for pair in pairs if table.sum_of(pair) != 1]
    warnings = [weights_warning(table, missing)] if missing else []
    weights: Weights = "stochastic" if is_complete and not missing else "deficient"
    if any(table.sum_of(pair) > 1 for pair in (missing if is_complete else table.sums)):
        weights = "excessive"
    if not is_complete and not missing:
        message = "the automaton is too large to check that every run meets only weights of sum 1"
        help = "the bounds hold, but the verdict can only be `non-ast` or `unknown`"
        warnings.append(Diagnostic("warning", "weights-unchecked", message, ppda.start.span, help))
    machine = PpdaMachine(table, shape.visits).machine(weights)
    warnings += reward_warnings(ppda)
    end_states = list(dict.fromkeys(rule.target for rule in ppda.rules if not rule.pushed))
    return Problem(machine, [source], questions, warnings, end_states=end_states)


def weights_warning(table: Table, missing: Sequence[Pair]) -> Diagnostic:
    worst = max(missing, key=lambda pair: abs(table.sum_of(pair) - 1))
    name, total = " ".join(map(abbreviate, worst)), table.sum_of(worst)
    fault = f"adds up to {shown(total)}" if worst in table.sums else "has no rules"
    count = "1 reachable pair" if len(missing) == 1 else f"{len(missing):,} reachable pairs"
    message = f"the weights of {count} do not add up to 1; the worst is `{name}`, which {fault}"
    if total:
        help = "weights are taken as written; --normalize scales those of each pair to 1"
    elif worst[1] in EMPTY_WORDS:
        help = "a rule that pops ends with its next state; --normalize cannot add rules"
    else:
        help = "a run that gets there is stuck; --normalize cannot scale a sum of 0"
    return Diagnostic("warning", "weights-miss-one", message, span_of(table, worst), help)


def span_of(table: Table, pair: Pair) -> Span:
    """The pair's first rule, or else a line that may lead to it."""
    start, rules = table.ppda.start, table.ppda.rules
    if pair in table.first_rule:
        return rules[table.first_rule[pair]].span
    if pair == start[:2]:
        return start.span
    arriving = [rule for rule in rules if rule.target == pair[0] and rule.weight]
    return max(arriving, key=lambda rule: ([*rule.pushed[:1]] == [pair[1]], not rule.pushed)).span


def reward_warnings(ppda: Ppda) -> Iterator[Diagnostic]:
    left = {rule.state for rule in ppda.rules}
    for reward, payments in ppda.rewards.items():
        if unpaid := [state for state in payments if state not in left]:
            others = f" or {len(unpaid) - 1:,} more of its states" if unpaid[1:] else ""
            message = f"no rule leaves `{abbreviate(unpaid[0])}`{others}"
            message += f", so `{abbreviate(reward)}` is never earned there"
            yield Diagnostic("warning", "unused-reward", message, payments[unpaid[0]].span)
