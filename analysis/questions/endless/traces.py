"""A program together with the automaton of a formula, and how each of its runs is judged."""

from collections.abc import Mapping
from functools import cache, partial

from ....checker.rationals import Rational
from ....compiler.flow.cfg import Site
from ....lang.source.diagnostics import input_error
from ...request.questions import Question
from ..inquiry import Inquiry
from ..temporal.acceptor import FAILS, HOLDS, Acceptor
from ..temporal.logic import MOST_STATES, TooLarge
from ..temporal.monitors import Monitor
from ..temporal.syntax import SILENT, parse_formula
from .chain import Chain, Regime
from .fates import fates_of
from .graph import Edge, graph_of, observed

OTHER = "?"  # the letter of each label that the formula does not name
DECIDES = {True: 1, False: 2}  # the marks of an edge into HOLDS or FAILS; each letter has one too
# The product may have so many edges, and so many more for each edge of the program.
MOST_EDGES, MOST_EDGES_PER_EDGE = 500_000, 50


class Traces:
    """Each run is decided by an edge, ends at an outcome, or settles in a regime.

    The three are listed by their verdict, which is None for the runs that are unexplored.
    """

    def __init__(self, inquiry: Inquiry, question: Question) -> None:
        assert inquiry.problem.program
        self.inquiry, automaton = inquiry, inquiry.automaton
        self.formula = parse_formula(question.term.span, inquiry.problem.program.labels)
        letters = dict.fromkeys([OTHER, *self.formula.letters()])
        self.marks = {letter: 4 << index for index, letter in enumerate(letters)}
        self.words = [list(map(self.letter, labels_in(each))) for each in automaton.earnings]
        self.marking = cache(self._marking)
        self.plain = observed(graph_of(automaton), lambda *_: (0, 0), 0, self.tick)
        self.fates = fates_of(inquiry, self.plain)
        try:
            self.acceptor = Acceptor(self.formula)
            self.graph = observed(self.plain, cache(self.observe), self.acceptor.start, self.tick)
            self.chain = Chain(self.graph, self.fates, self.graph.base)
            self.outcomes = {e: self.judge_end(e) for e in self.graph.outcomes() if self.is_live(e)}
            self.regimes = [
                (regime, self.judge_regime(regime))
                for regime in self.chain.regimes
                if self.is_live(regime.gates[0])
            ]
        except TooLarge:
            message = "the automaton of this formula is too large"
            help = (
                f"it may have {MOST_STATES:,} states, and fewer in a recursion; "
                "ask about the formula's parts one at a time, or use fewer `X`"
            )
            raise input_error("formula-too-large", message, question.term.span, help) from None
        self.doubtful = list(filter(self.is_live, self.chain.doubtful))

    def tick(self, edges: int) -> None:
        self.inquiry.budget.tick(f"following the formula: {edges:,} steps")
        if edges > MOST_EDGES + MOST_EDGES_PER_EDGE * len(self.inquiry.automaton.cost):
            raise TooLarge

    def letter(self, label: Site) -> str:
        return label.label if label.label and label.label in self.marks else OTHER

    def observe(self, state: int, cost: int) -> tuple[int, int]:
        following = self.acceptor.read(state, self.words[cost])
        marks = sum(self.marks[letter] for letter in set(self.words[cost]))
        if following != state and following in (HOLDS, FAILS):
            marks |= DECIDES[following == HOLDS]
        return following, marks

    def is_live(self, node: int) -> bool:
        return self.graph.state[node] not in (HOLDS, FAILS)

    def origin(self, node: int) -> int:
        """The node of the program's automaton."""
        return self.plain.base[self.graph.base[node]]

    def judge_end(self, exit: int) -> bool | None:
        kind = self.inquiry.automaton.result(self.origin(exit)).kind
        if kind == "unexplored":
            return None
        return self.acceptor.accepts_forever(self.graph.state[exit], [f"@{kind}"])

    def judge_regime(self, regime: Regime) -> bool:
        state = self.graph.state[regime.gates[0]]
        if not self.letters_of(regime):
            return self.acceptor.accepts_forever(state, [SILENT])
        return self.acceptor.accepts(state, partial(self.marks_forever, regime))

    def letters_of(self, regime: Regime) -> list[str]:
        return [letter for letter, mark in self.marks.items() if regime.marks & mark]

    def marks_forever(self, regime: Regime, monitor: Monitor, state: int) -> bool:
        """A monitor that the regime's letters do not move needs no product."""
        steps = [monitor.step(state, letter) for letter in self.letters_of(regime)]
        if all(following == state for following, _ in steps):
            return any(marks for _, marks in steps)
        return regime.gates[0] in self.marking(monitor)

    def _marking(self, monitor: Monitor) -> set[int]:
        """The nodes of the regimes in which the monitor almost surely marks infinitely often."""
        read = cache(lambda state, cost: monitor.read(state, self.words[cost]))
        finer = observed(self.graph, read, monitor.start, self.tick)
        chain = Chain(finer, self.fates, [self.graph.base[node] for node in finer.base])
        return {
            finer.base[s.source] for regime in chain.regimes if regime.marks for s in regime.steps
        }

    def deciding(self, verdict: bool) -> list[Edge]:
        return [edge for edge in self.graph.edges if edge.marks & DECIDES[verdict]]

    def ending(self, verdict: bool | None) -> list[int]:
        return [exit for exit, its in self.outcomes.items() if its is verdict]

    def settling(self, verdict: bool) -> list[Regime]:
        return [regime for regime, its in self.regimes if its is verdict]

    def is_possible(self, verdict: bool) -> bool:
        """Whether runs of a positive probability are known to get the verdict."""
        is_given = self.acceptor.start == (HOLDS if verdict else FAILS)
        return bool(
            is_given or self.ending(verdict) or self.settling(verdict) or self.deciding(verdict)
        )


def labels_in(earned: Mapping[Site, Rational]) -> list[Site]:
    return sorted((site for site in earned if site.label), key=lambda site: site.position)
