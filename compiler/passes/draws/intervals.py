"""Keeps a `uniform` as the interval in which it is still uniform, and splits that at tests."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ....lang.source.text import Span
from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork import terms
from ..groundwork.drafts import LEAVE, Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import IMPOSSIBLE, S, assignment, rewritten
from ..groundwork.terms import FALSE, LESS, MINUS, NOT, PLUS, TRUE, Term, formula_of
from .interval_choice import tests_in, without_abs, worth_keeping


class Interval(NamedTuple):
    low: str
    high: str
    span: Span


def with_intervals(flow: Flow) -> Flow | None:
    picks = [block.terminator for block in flow.blocks if isinstance(block.terminator, cfg.Pick)]
    if not picks or not (
        chosen := worth_keeping(flow, {pick.target for pick in picks} - flow.shared)
    ):
        return None
    draft = Draft(flow.graph)
    spans = {pick.target: pick.span for pick in picks if pick.target in chosen}
    intervals = {
        x: Interval(
            draft.integer(f"least {draft.names[x]}"), draft.integer(f"most {draft.names[x]}"), span
        )
        for x, span in spans.items()
    }
    for index in range(len(flow.blocks)):
        Rewriter(flow, draft, intervals, index).run()
    return draft.finished()


class Rewriter:
    """Writes one block again, as a chain of blocks with the splits and draws that it needs."""

    def __init__(
        self, flow: Flow, draft: Draft, intervals: Mapping[str, Interval], index: int
    ) -> None:
        self.flow, self.draft, self.intervals, self.current = flow, draft, intervals, index
        self.block = flow.blocks[index]
        self.steps: list[cfg.Instruction] = []

    def run(self) -> None:
        for step in self.block.instructions:
            step = self.prepared(step)
            self.steps.append(step)
            if isinstance(step, cfg.Set) and step.target in self.intervals:
                self.steps += self.fixed(step.target)
        end = self.prepared(self.block.terminator)
        if isinstance(end, cfg.Pick) and (interval := self.intervals.get(end.target)):
            if end.fault != IMPOSSIBLE:
                self.steps.append(
                    cfg.Check(formula_of((terms.AT_MOST, end.low, end.high)), end.fault)
                )
            self.steps += assignment(interval.low, end.low), assignment(interval.high, end.high)
            end = cfg.Jump(end.next)
        self.draft.edit(self.current, self.steps, end)

    def prepared(self, step: S) -> S:
        """After what decides its tests, and draws the values that it reads in any other way."""
        step = rewritten(step, self.with_decided_tests)
        for x in sorted(self.intervals.keys() & self.flow.reads(step)):
            self.draw(x)
        return step

    def with_decided_tests(self, formula: Formula) -> Formula:
        if self.intervals.keys().isdisjoint(formula.reads):
            return formula
        answers: dict[Term, Term] = {}
        term = terms.term_of(formula)
        for test, (x, relation, bound) in tests_in(self.flow, term, self.intervals)[0].items():
            match relation:
                case terms.LESS | terms.AT_LEAST:
                    answer: Term = self.is_below(x, bound)
                case terms.AT_MOST | terms.MORE:
                    answer = self.is_below(x, (PLUS, bound, 1))
                case _:
                    answer = (
                        terms.IF,
                        self.is_below(x, bound),
                        FALSE,
                        self.is_below(x, (PLUS, bound, 1)),
                    )
            is_opposite = relation in (terms.AT_LEAST, terms.MORE, terms.UNEQUAL)
            answers[test] = (NOT, answer) if is_opposite else answer
        return terms.restated(
            formula, terms.substituted(without_abs(term, self.intervals), answers)
        )

    def is_below(self, x: str, cut: Term) -> str:
        low, high, span = self.intervals[x]
        answer, join = self.draft.answer(), self.add()

        def arm(value: str, *narrowing: cfg.Set) -> int:
            return self.add([*narrowing, assignment(answer, value)], cfg.Jump(join))

        share = formula_of((terms.FRACTION, (MINUS, cut, low), (PLUS, (MINUS, high, low), 1)))
        sides = arm(TRUE, assignment(high, (MINUS, cut, 1))), arm(FALSE, assignment(low, cut))
        split = self.add([], cfg.Draw((share, None), sides, IMPOSSIBLE, span))
        maybe = self.add([], cfg.Branch(formula_of((LESS, low, cut)), split, arm(FALSE)))
        self.go_on(cfg.Branch(formula_of((LESS, high, cut)), arm(TRUE), maybe), join)
        return answer

    def draw(self, x: str) -> None:
        (low, high, span), join = self.intervals[x], self.add()
        first, last = self.draft.integer("<from>"), self.draft.integer("<to>")
        pick = cfg.Pick(x, first, last, self.add(self.fixed(x), cfg.Jump(join)), IMPOSSIBLE, span)
        drawing = self.add([assignment(first, low), assignment(last, high)], pick)
        known = self.add([assignment(x, low)], cfg.Jump(join))
        self.go_on(cfg.Branch(formula_of((LESS, low, high)), drawing, known), join)

    def fixed(self, x: str) -> list[cfg.Instruction]:
        return [assignment(end, x) for end in self.intervals[x][:2]]

    def add(self, steps: Collection[cfg.Instruction] = (), end: cfg.Terminator = LEAVE) -> int:
        return self.draft.add(self.block.procedure, steps, end)

    def go_on(self, end: cfg.Terminator, join: int) -> None:
        self.draft.edit(self.current, self.steps, end)
        self.current, self.steps = join, []
