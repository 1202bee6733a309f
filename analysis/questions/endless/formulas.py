"""`P[formula]`. docs/internals/endless.md has the argument."""

from ....checker.answers import Expression, apply, at_most, number, variables
from ....checker.rationals import UNIT, ZERO
from ....compiler.automaton.arrays import START
from ...request.questions import Question
from ..inquiry import Inquiry
from . import notes
from .chain import Settling
from .lemma import Lemma
from .traces import Traces


def probability(inquiry: Inquiry, question: Question) -> Expression:
    traces = Traces(inquiry, question)
    inquiry.notes += notes.overflows(
        inquiry, question, traces.chain, map(traces.origin, traces.outcomes)
    )
    doubtful, is_cut = list(map(traces.origin, traces.doubtful)), bool(traces.ending(None))
    inquiry.notes += notes.gaps(inquiry, question, doubtful, is_cut)
    possible = [verdict for verdict in (True, False) if traces.is_possible(verdict)]
    if not possible:
        return at_most(number(UNIT))
    if len(possible) == 1 and not doubtful and not is_cut:
        return number(UNIT if possible[0] else ZERO)

    graph, lemma = traces.graph, Lemma(inquiry, f"ways of {question.text}")
    returns = lemma.returns(graph)
    exiting = lemma.exiting(traces.plain, lemma.returns(traces.plain))
    settling = Settling(lemma, traces.chain, returns, exiting)
    unexplored = variables(lemma.key, lemma.want(returns[traces.ending(None)]))
    loose = at_most(number(UNIT) if traces.doubtful else unexplored)

    def weight(verdict: bool) -> Expression:
        decided, edges = lemma.totals(graph, returns), traces.deciding(verdict)
        each, entries = lemma.columns(edges), [graph.entry_of[edge.target] for edge in edges]
        lemma.system.add(
            decided[entries], each.probability, returns[each.source], returns[each.via]
        )
        finite = variables(
            lemma.key, lemma.want([decided[START], *returns[traces.ending(verdict)]])
        )
        return apply("sum", finite, settling.probability(traces.settling(verdict)), loose)

    found = apply("meet", weight(True), apply("difference", number(UNIT), weight(False)))
    lemma.prove()
    return found
