"""Keeps a `uniform` as the interval in which it is still uniform, and splits that at tests."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from ....lang.source.text import Span
from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork import terms
from ..groundwork.drafts import LEAVE, Draft
from ..groundwork.evaluation import MIRRORED
from ..groundwork.flow import Flow
from ..groundwork.steps import IMPOSSIBLE, S, assignment, formulas_in, rewritten, steps_of
from ..groundwork.terms import FALSE, LESS, MINUS, NOT, PLUS, TRUE, Term, formula_of

FEWEST_VALUES = 8  # for a draw that is only tested
FEWEST_IF_READ = 64  # for one whose value may be needed too
FEWEST_IF_CUT_ANYWHERE = 2000  # where there may be more intervals than values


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


def solved(flow: Flow, term: Term, drawn: Collection[str]) -> tuple[str, str, Term] | None:
    """A test as `x ~ bound`, for one x of `drawn`, and an integer bound that reads none of them."""
    found = [v for v in terms.variables_in(term) if v in drawn] if terms.is_test(term) else []
    if len(found) != 1 or not isinstance(term, tuple):
        return None
    if not all(flow.ranges.evaluator.values(side, flow.values).is_integer for side in term[1:]):
        return None
    (x,), (relation, left, right) = found, term
    if x in terms.variables_in(right):
        relation, left, right = MIRRORED[relation], right, left
    while left != x:
        match left:
            case (terms.PLUS, a, b):
                left, right = (
                    (a, (MINUS, right, b)) if x in terms.variables_in(a) else (b, (MINUS, right, a))
                )
            case (terms.MINUS, a, b) if x in terms.variables_in(a):
                left, right = a, (PLUS, right, b)
            case (terms.MINUS, a, b):
                relation, left, right = MIRRORED[relation], b, (MINUS, a, right)
            case _:
                return None
    return x, relation, right


def tests_in(
    flow: Flow, formula: Formula, drawn: Collection[str]
) -> tuple[dict[Term, tuple[str, str, Term]], list[str]]:
    """Those that can be solved, each with its solution; and the variables outside them."""
    tests, others = terms.dissected(terms.term_of(formula), lambda t: bool(solved(flow, t, drawn)))
    return {test: found for test in tests if (found := solved(flow, test, drawn))}, others


def worth_keeping(flow: Flow, drawn: Collection[str]) -> set[str]:
    """Of two draws that are compared with each other, only one can stay an interval."""
    bounds: defaultdict[str, list[tuple[int, set[str]]]] = defaultdict(list)  # where, and of what
    read, homes = set(), defaultdict(set)
    for index, block in enumerate(flow.blocks):
        for step in steps_of(block):
            for x in flow.writes(step):
                homes[x].add(index)
            for formula in formulas_in(step):
                for x in formula.reads.intersection(drawn):
                    tests, others = tests_in(flow, formula, [x])
                    bounds[x] += [(index, set(terms.variables_in(test)) - {x}) for test in tests]
                    read.update([x] if x in others else [])
    chosen, rivals = set[str](), set[str]()
    for x in sorted((x for x in bounds if bounds[x]), key=lambda x: (x in read, -flow.sizes[x], x)):
        moving = [index for index, others in bounds[x] if others]
        loops = (body for body in flow.loops.values() if body.isdisjoint(homes[x]))
        is_cut_anywhere = len(moving) > 2 or any(not body.isdisjoint(moving) for body in loops)
        fewest = (
            FEWEST_IF_CUT_ANYWHERE
            if is_cut_anywhere
            else FEWEST_IF_READ
            if x in read
            else FEWEST_VALUES
        )
        if flow.sizes[x] >= fewest and x not in rivals:
            chosen.add(x)
            rivals.update(*(others for _, others in bounds[x]))
    return chosen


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
        for test, (x, relation, bound) in tests_in(self.flow, formula, self.intervals)[0].items():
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
        return terms.with_parts(formula, answers)

    def is_below(self, x: str, cut: Term) -> str:
        low, high, span = self.intervals[x]
        answer, join = self.draft.integer(f"<{self.draft.names[x]} is below>"), self.add()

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
