"""Finds by their ranges the constants, the decided tests, and the draws that cannot fail."""

from dataclasses import replace

from gmpy2 import mpq

from ....checker.rationals import Rational
from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.evaluation import Evaluator
from ..groundwork.flow import Flow
from ..groundwork.ranges import UNKNOWN, State, Values
from ..groundwork.steps import IMPOSSIBLE, Step, rewritten, steps_of
from ..groundwork.terms import FALSE, TRUE, Term

LONGEST_LITERAL = 10**18


def folded(flow: Flow) -> Flow | None:
    draft = Draft(flow.graph)
    folder = Folder(draft)
    for index, block in enumerate(flow.blocks):
        reached = [folder.step(step, state) for step, state in flow.ranges.steps(index)]
        kept = [step for step in reached if step is not None]
        draft.write(index, [*kept, *steps_of(block)[len(reached) :]])
    draft.graph = replace(flow.graph, result_range=result_range(flow))
    is_same = draft.blocks == flow.blocks and draft.graph.result_range == flow.graph.result_range
    return None if is_same else draft.finished()


def result_range(flow: Flow) -> tuple[int, int] | None:
    declared = flow.graph.result_range
    returned = flow.ranges.states.get(flow.ranges.exits[cfg.MAIN])
    if not declared or not returned:
        return declared
    (found,) = returned.values()
    low, high = max(declared[0], found.low), min(declared[1], found.high)
    return (low, high) if low <= high else declared


class Folder:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.evaluator = draft, Evaluator(draft.constants)

    def step(self, step: Step, state: State) -> Step | None:
        step = rewritten(step, lambda formula: self.formula(formula, state))
        match step:
            case cfg.Check(condition) if terms.term_of(condition) == TRUE:
                return None
            case cfg.Branch(condition) if terms.term_of(condition) in (TRUE, FALSE):
                return cfg.Jump(step.then if terms.term_of(condition) == TRUE else step.otherwise)
            case cfg.Draw() if self.is_distribution(step, state):
                return step._replace(fault=IMPOSSIBLE)
            case cfg.Pick() if (
                state.get(step.low, UNKNOWN).high <= state.get(step.high, UNKNOWN).low
            ):
                return step._replace(fault=IMPOSSIBLE)
        return step

    def is_distribution(self, draw: cfg.Draw, state: State) -> bool:
        weights = [self.evaluator.formula(weight, state) for weight in draw.weights if weight]
        if not all(weight.is_finite and weight.low >= 0 for weight in weights):
            return False
        has_remainder = draw.weights[-1] is None
        least, most = sum(w.low for w in weights), sum(w.high for w in weights)
        return bool(most <= 1 and (has_remainder or least == 1))

    def formula(self, formula: Formula, state: State) -> Formula:
        return terms.restated(formula, self.term(terms.term_of(formula), state))

    def term(self, term: Term, state: State) -> Term:
        if not isinstance(term, tuple):
            is_variable = isinstance(term, str) and term in state
            return self.literal(self.evaluator.values(term, state), term) if is_variable else term
        if term[0] == terms.IF:
            return self.conditional(term[1], term[2], term[3], state)
        term = term[0], *(self.term(operand, state) for operand in term[1:])
        if term[0] == terms.CELL and terms.is_array(term[1]) and isinstance(term[2], int):
            cells = term[1][1:]
            return cells[term[2]] if 0 <= term[2] < len(cells) else term
        return self.literal(self.evaluator.values(term, state), term)

    def conditional(self, condition: Term, then: Term, otherwise: Term, state: State) -> Term:
        holds, fails = self.evaluator.cases(condition, state)
        if holds is None or fails is None:
            return (
                self.term(then, holds)
                if holds is not None
                else self.term(otherwise, fails or state)
            )
        arms = self.term(then, holds), self.term(otherwise, fails)
        if arms[0] == arms[1]:
            return arms[0]
        condition = self.term(condition, state)
        return condition if arms == (TRUE, FALSE) else (terms.IF, condition, *arms)

    def literal(self, values: Values, otherwise: Term) -> Term:
        if not values.is_single:
            return otherwise
        if values.kind is bool:
            return TRUE if values.low else FALSE
        if values.kind is Rational:
            return self.draft.constant(mpq(values.low))
        return int(values.low) if abs(values.low) < LONGEST_LITERAL else otherwise
