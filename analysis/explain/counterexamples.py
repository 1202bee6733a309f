"""How a formula fails: a shortest way there, and where such runs then stay."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from ...checker.system import ONE
from ...compiler.automaton.arrays import START
from ...compiler.automaton.naming import Naming, assignments
from ...compiler.budget import Budget
from ...compiler.flow.cfg import EXECUTIONS
from ...lang.source.literals import abbreviate
from ...lang.source.text import Span
from ..questions.endless.chain import Regime
from ..questions.endless.graph import Edge, closure
from ..questions.endless.traces import Traces, labels_in
from ..questions.inquiry import Inquiry
from ..questions.temporal.acceptor import FAILS
from ..replay.answers import ReplayedLemmas
from ..results.findings import Analysis
from .explanation import Counterexample, Move
from .shortest import ShortestWays

MOST_MOVES, SHOWN_MOVES = 5000, 40
LONGEST_PERIOD, FEWEST_ROUNDS = 16, 3


def counterexamples(analysis: Analysis) -> Iterator[Counterexample]:
    """One for each formula that was asked about, and that is proved to fail on some runs."""
    budget = Budget()
    lemmas = ReplayedLemmas(analysis.lemmas, budget)
    inquiry = Inquiry(analysis.problem, analysis.finding, analysis.claims, lemmas, budget)
    for answered in analysis.answers.values():
        if answered.question.function == "formula" and answered.expression:
            traces = Traces(inquiry, answered.question)
            if traces.is_possible(False):
                yield _Story(traces).counterexample(answered.question.text)


class _Story:
    def __init__(self, traces: Traces) -> None:
        self.traces, self.graph, self.automaton = traces, traces.graph, traces.inquiry.automaton
        self.naming = Naming(self.automaton, traces.inquiry.problem.sources[0].name)
        callers = [(ONE, START), *self.graph.callee.items()]
        self.first_state = {entry: self.graph.state[call] for call, entry in callers}
        self.callee = cache(self._callee)

    def counterexample(self, question: str) -> Counterexample:
        traces, ways = self.traces, ShortestWays(self.graph)
        if traces.acceptor.start == FAILS:
            return Counterexample(question, "decided", (), "No trace satisfies the formula.")
        regimes = {gate: regime for regime in traces.settling(False) for gate in regime.gates}
        decided = [edge.target for edge in traces.deciding(False)]
        goal = ways.nearest([*decided, *traces.ending(False), *regimes])
        path = _abridged(list(islice(self.moves(ways.way_to(goal)), MOST_MOVES)))
        if goal in regimes:
            return self.staying(question, path, regimes[goal])
        if not traces.is_live(goal):
            return Counterexample(question, "decided", path, "Whatever follows, the formula fails.")
        exit = traces.origin(goal)
        kind = self.automaton.result(exit).kind
        text = (
            f"Then the run {self.naming.result(exit)}, and its trace goes on with `{kind}` forever."
        )
        return Counterexample(question, "ends", path, text)

    def moves(self, way: Iterable[Edge | int]) -> Iterator[Move]:
        traces, automaton = self.traces, self.automaton
        for item in way:
            if isinstance(item, int):
                yield _move(self.span(item), f"calls {self.callee(item)}")
                continue
            if item.via != ONE:
                result = self.naming.result(traces.origin(item.via))
                yield _move(self.span(item.source), f"{self.callee(item.source)} {result}")
            elif (chance := automaton.probability[item.origin]) != 1:
                place = automaton.legend.place(automaton.configurations[traces.origin(item.source)])
                held = f", where {values}" if (values := assignments(place.values)) else ""
                yield _move(
                    place.span, f"draws a case of probability {abbreviate(str(chance))}{held}"
                )
            state = self.graph.state[item.via or item.source]
            if item.source == ONE:
                state = self.first_state[self.graph.entry_of[item.target]]
            for site in labels_in(automaton.earnings[item.cost]):
                if state != FAILS:
                    yield _move(site.span, f"passes `{site.label}`", site.label)
                    state = traces.acceptor.step(state, traces.letter(site))

    def staying(self, question: str, path: tuple[Move, ...], regime: Regime) -> Counterexample:
        graph, earnings = self.graph, self.automaton.earnings
        pairs = ((edge.target, before) for edge in graph.edges for before in edge[:2])
        inside = closure((step.via for step in regime.steps), pairs)
        edges = [*regime.steps, *(edge for edge in graph.edges if edge.target in inside)]
        passed = [
            site for cost in {edge.cost for edge in edges} for site in labels_in(earnings[cost])
        ]
        recurring = sorted({site.label for site in passed if site.label})
        calls = [
            step.source for step in regime.steps if step.via == ONE and step.source in graph.callee
        ]
        if calls:
            names = sorted({self.naming.entry_place(self.entry(call)).procedure for call in calls})
            where = f"go ever deeper into the recursion of {', '.join(f'{n}()' for n in names)}"
            marked = [_move(self.span(call), "some of these calls never return") for call in calls]
        else:
            costs = {step.cost for step in regime.steps}
            spans = {
                s.span for c in costs for s in earnings[c] if s.reward == EXECUTIONS and s.span
            }
            loop = max(spans, key=lambda span: (span.end - span.start, span.start), default=None)
            where = f"stay in the loop on {self.naming.where(loop)} forever"
            marked = [_move(loop, "never left")]
        marked += [_move(site.span, "again and again", site.label) for site in passed]
        text = f"From there, some runs {where}. {self.habits(recurring)}"
        stays = sorted(set(marked), key=lambda move: (move.file or "", move.line or 0, move.text))
        return Counterexample(
            question, "recursion" if calls else "loop", path, text, tuple(stays), tuple(recurring)
        )

    def habits(self, recurring: Sequence[str]) -> str:
        if not recurring:
            return "They pass no further label, so their traces go on with `silent`."
        letters = dict.fromkeys(self.traces.formula.letters())
        absent = [f"`{each}`" for each in letters if each[0] != "@" and each not in recurring]
        never = f", and never {' or '.join(absent)}" if absent else ""
        return f"They pass {', '.join(f'`{each}`' for each in recurring)} again and again{never}."

    def span(self, node: int) -> Span | None:
        return self.naming.node_span(self.traces.origin(node))

    def entry(self, call: int) -> int:
        return int(self.automaton.callees[self.automaton.calls == self.traces.origin(call)][0])

    def _callee(self, call: int) -> str:
        return self.naming.call(self.entry(call))


def _move(span: Span | None, text: str, label: str | None = None) -> Move:
    if span is None:
        return Move(text, label)
    return Move(text, label, span.source.name, span.line, span.source.line_text(span.line).strip())


def _abridged(moves: list[Move]) -> tuple[Move, ...]:
    """Rounds that repeat are shown once, and a way that is still long loses its middle."""
    shown: list[Move] = []
    start = 0
    while start < len(moves):
        period, rounds = _repetition(moves, start)
        shown += moves[start : start + period]
        if rounds > 1:
            steps = "step is" if period == 1 else f"{period} steps are"
            shown.append(Move(f"the last {steps} taken {rounds:,} times in all"))
        start += period * rounds
    if len(moves) == MOST_MOVES:
        return (*shown[:SHOWN_MOVES], Move(f"and so on, for over {MOST_MOVES:,} steps in all"))
    if len(shown) > SHOWN_MOVES:
        half = SHOWN_MOVES // 2
        shown[half:-half] = [Move("and so on, until")]
    return tuple(shown)


def _repetition(moves: list[Move], start: int) -> tuple[int, int]:
    for period in range(1, LONGEST_PERIOD + 1):
        block, rounds = moves[start : start + period], 1
        while moves[start + rounds * period : start + (rounds + 1) * period] == block:
            rounds += 1
        if rounds >= FEWEST_ROUNDS:
            return period, rounds
    return 1, 1
