"""`longrun(a / b)`. docs/internals/endless.md has the argument."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from random import Random

from ....checker.answers import Expression, apply, number, variables
from ....checker.fractions import Fractions
from ....checker.rationals import INF, UNIT, ZERO, finite
from ....checker.system import ONE
from ....compiler.automaton.arrays import Indices
from ....compiler.systems.rewards import amount_of
from ...request.questions import Question
from ..inquiry import Inquiry
from . import notes
from .chain import Chain, Regime, Settling
from .fates import exit_chances, fates_of
from .graph import Edge, Graph, graph_of, observed
from .lemma import Columns, Lemma

DIVIDEND, DIVISOR = 1, 2  # the marks of the edges that earn them
NO_ANSWER = apply("given", number(ZERO), number(ZERO))
WALK_PER_STEP, LONGEST_WALK = 20, 500_000


def longrun(inquiry: Inquiry, question: Question) -> Expression:
    assert question.divisor
    automaton = inquiry.automaton
    sums = [[term.name for term in side.addends] for side in (question.term, question.divisor)]
    rewards = [" + ".join(names) for names in sums]
    amounts = [
        [sum((amount_of(earned, name) for name in names), ZERO) for earned in automaton.earnings]
        for names in sums
    ]
    marks = [DIVIDEND * (a > 0) | DIVISOR * (b > 0) for a, b in zip(*amounts, strict=True)]
    graph = observed(
        graph_of(automaton), lambda _, cost: (0, marks[cost]), 0, lambda _: inquiry.budget.tick()
    )
    chain = Chain(graph, fates_of(inquiry, graph), range(len(graph.base)))
    ends = [graph.base[exit] for exit in graph.outcomes()]
    is_cut = notes.may_go_on_unexplored(inquiry, ends)
    if any(not regime.marks & DIVISOR for regime in chain.regimes):
        inquiry.notes.append(notes.stalls(question, rewards[1]))
        return NO_ANSWER
    if chain.doubtful or is_cut:
        doubtful = [graph.base[call] for call in chain.doubtful]
        inquiry.notes += notes.gaps(inquiry, question, doubtful, is_cut)
        return apply("undecided")
    if not chain.regimes:
        inquiry.notes.append(notes.always_ends(inquiry, question, ends))
        return NO_ANSWER
    if sorted(sums[0]) == sorted(sums[1]):
        return number(UNIT)

    lemma = Lemma(inquiry, f"cycles of {question.text}")
    returns = lemma.returns(graph)
    cycles = Cycles(lemma, graph, returns, chain.regimes)
    earned = [cycles.earnings(Fractions.of(per_cost)) for per_cost in amounts]
    ratios = [
        apply("rate", *(variables(lemma.key, lemma.want([each[index]])) for each in earned))
        if regime.marks & DIVIDEND
        else number(ZERO)
        for index, regime in enumerate(chain.regimes)
    ]
    found = ratios[0]
    if len(ratios) > 1:
        settling = Settling(lemma, chain, returns, lemma.exiting(graph, returns))
        weights = [settling.probability([regime]) for regime in chain.regimes]
        products = (apply("product", *pair) for pair in zip(weights, ratios, strict=True))
        found = apply("quotient", apply("sum", *products), apply("sum", *weights))
    lemma.prove()
    for parts in filter(None, map(Expression.parts, ratios)):
        if all(inquiry.known.bounds(part).upper is INF for part in parts):
            inquiry.notes.append(notes.no_limit(question, rewards))
            break
    return found


class Cycles:
    """Each regime is cut at one node. Its cycles then begin at ONE, and end at that node."""

    def __init__(
        self, lemma: Lemma, graph: Graph, returns: Indices, regimes: Sequence[Regime]
    ) -> None:
        self.lemma, self.graph, self.returns = lemma, graph, returns
        self.cuts = list(busy_nodes(lemma.inquiry, graph, regimes))
        steps = [
            step._replace(source=ONE) if step.source == cut else step
            for regime, cut in zip(regimes, self.cuts, strict=True)
            for step in regime.steps
        ]
        self.edges, self.steps = lemma.columns(graph.edges), lemma.columns(steps)
        self.ways = lemma.weights(graph, steps, returns)

    def earnings(self, amounts: Fractions) -> Indices:
        """Per regime, the sum over its cycles of their weight times what they earn."""
        system, x = self.lemma.system, self.returns
        inside, around = system.variables(len(x)), system.variables(len(x))

        def add(earned: Indices, ways: Indices, each: Columns) -> None:
            rows, chance, source, via = earned[each.target], each.probability, each.source, each.via
            later, calls, pays = source != ONE, via != ONE, amounts.signs()[each.cost] > 0
            system.add(rows[later], chance[later], earned[source[later]], x[via[later]])
            system.add(rows[calls], chance[calls], ways[source[calls]], inside[via[calls]])
            paid = chance[pays] * amounts[each.cost[pays]]
            system.add(rows[pays], paid, ways[source[pays]], x[via[pays]])

        add(inside, x, self.edges)
        add(around, self.ways, self.steps)
        return around[self.cuts]


def busy_nodes(inquiry: Inquiry, graph: Graph, regimes: Sequence[Regime]) -> Iterator[int]:
    """Any node would do, but cycles through a rare one are long and need many digits.

    So take the one that a seeded walk visits most. A replay repeats that walk.
    """
    chances, probability = exit_chances(inquiry, graph), inquiry.automaton.probability

    def weight(step: Edge) -> float:
        if step.source not in graph.callee:
            return float(probability[step.origin])
        exits = {e: finite(c.lower) for e, c in chances[graph.callee[step.source]].items()}
        return float(exits[step.via] if step.via != ONE else 1 - sum(exits.values(), ZERO))

    for regime in regimes:
        choices = defaultdict(list)
        for step in regime.steps:
            choices[step.source].append((weight(step), step.target))
        totals = {node: sum(chance for chance, _ in own) for node, own in choices.items()}
        walk, draw = [regime.gates[0]], Random(0).random
        for _ in range(min(WALK_PER_STEP * len(regime.steps), LONGEST_WALK)):
            rest = draw() * totals[walk[-1]]
            for chance, target in choices[walk[-1]]:  # noqa: B007
                if (rest := rest - chance) < 0:
                    break
            walk.append(target)
        yield Counter(walk[len(walk) // 2 :]).most_common(1)[0][0]
