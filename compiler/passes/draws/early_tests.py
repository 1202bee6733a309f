"""Makes a comparison as soon as its operands are known, if they are needed for nothing else."""

from collections import defaultdict
from typing import TypeAlias

from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import Step, assignment, formulas_in, rewritten, steps_of
from ..groundwork.terms import Term

Place: TypeAlias = tuple[int, int]  # a block, and a position in it


def with_early_tests(flow: Flow) -> Flow | None:
    if not (early := places_for_tests(flow)):
        return None
    draft = Draft(flow.graph)
    answers = {test: draft.answer() for test in early}
    made = defaultdict(list)
    for test, place in early.items():
        made[place].append(assignment(answers[test], test))

    def answered(formula: Formula) -> Formula:
        """Not within another comparison, which may come before the answer."""
        tests, _ = terms.dissected(terms.term_of(formula), terms.is_test)
        return terms.with_parts(formula, {test: answers.get(test, test) for test in tests})

    for index, block in enumerate(flow.blocks):
        steps: list[Step] = []
        for position, step in enumerate(steps_of(block)):
            steps += made[index, position]
            steps.append(rewritten(step, answered))
        draft.write(index, steps)
    return draft.finished()


def places_for_tests(flow: Flow) -> dict[Term, Place]:
    """Only of private variables with one assignment, which then precedes every use on every way."""
    known: defaultdict[str, list[Place]] = defaultdict(list)
    tested: defaultdict[Term, list[Place]] = defaultdict(list)
    last_read: dict[str, Place] = {}
    for index, block in enumerate(flow.blocks):
        for position, step in enumerate(steps_of(block)):
            for formula in formulas_in(step):
                tests, others = terms.dissected(terms.term_of(formula), terms.is_test)
                last_read.update(dict.fromkeys(others, (index, position)))
                for test in tests:
                    tested[test].append((index, position))
            if isinstance(step, cfg.Set):
                known[step.target].append((index, position + 1))
            elif isinstance(step, cfg.Pick):
                known[step.target].append((step.next, 0))
    tests_of = defaultdict(list)
    for test in tested:
        for variable in set(terms.variables_in(test)):
            tests_of[variable].append(test)
    found = {}
    for test, places in tested.items():
        operands = set(terms.variables_in(test))
        if not operands or any(len(known[v]) != 1 or v in flow.shared for v in operands):
            continue
        place = max(known[v][0] for v in operands)
        index, position = max(last_read.get(v, (0, -1)) for v in operands)
        if index == place[0] and position < len(flow.blocks[index].instructions):
            place = max(place, (index, position + 1))
        if min(places)[0] == place[0] or (index, position) >= place:
            continue
        rivals = {other for v in operands for other in tests_of[v]}
        is_alone = all(set(terms.variables_in(other)) <= operands for other in rivals)
        if is_alone and 2 ** len(rivals) < flow.combinations(operands):
            found[test] = place
    return found
