"""Draws that are only tested for equality with each other: all unused values count as one."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.groups import Groups
from ..groundwork.ranges import UNKNOWN
from ..groundwork.steps import assignment, formulas_in
from ..groundwork.terms import Term

FEWEST_VALUES = 3


def up_to_symmetry(flow: Flow) -> Flow | None:
    draft = Draft(flow.graph)
    for family, low in families(flow):
        for index, (procedure, _, pick, _) in enumerate(flow.blocks):
            if isinstance(pick, cfg.Pick) and pick.target in family:
                name, rest = draft.names[pick.target], cfg.Jump(pick.next)
                drawn, unused = draft.integer(name), draft.integer(f"<an unused {name}>")
                steps = [assignment(unused, low)]
                for held in sorted(family & flow.live.at_start[pick.next] - {pick.target}):
                    steps.append(assignment(unused, (terms.MAX, unused, (terms.PLUS, held, 1))))
                arms = [
                    draft.add(procedure, [assignment(pick.target, v)], rest)
                    for v in (drawn, unused)
                ]
                test = cfg.Branch(terms.formula_of((terms.LESS, drawn, unused)), *arms)
                draft.edit(
                    index,
                    terminator=pick._replace(target=drawn, next=draft.add(procedure, steps, test)),
                )
    return draft.finished() if len(draft.blocks) > len(flow.blocks) else None


def families(flow: Flow) -> Iterator[tuple[set[str], int]]:
    """Private variables that only meet each other, and are drawn from one range; and its start."""
    if sum(isinstance(block.terminator, cfg.Pick) for block in flow.blocks) < 2:
        return
    groups, spoilt, compared = Groups(), set(flow.shared), set[str]()
    for step in flow.steps():
        if isinstance(step, cfg.Set) and step.value.text in step.value.reads:
            groups.join(step.target, step.value.text)
            compared |= {step.target, step.value.text}
            continue
        spoilt |= {step.target} if isinstance(step, cfg.Set) else set()
        spoilt |= cfg.reads(step) if isinstance(step, cfg.Pick) else set()
        for formula in formulas_in(step):
            tests, others = terms.dissected(terms.term_of(formula), is_equality)
            spoilt.update(others)
            for test in tests:
                groups.join(*terms.variables_in(test))
                compared.update(terms.variables_in(test))
    members = defaultdict(set)
    for variable in sorted(compared):
        members[groups.find(variable)].add(variable)
    sources: defaultdict[Hashable, list[tuple[int, int] | None]] = defaultdict(list)
    for index, (_, _, pick, _) in enumerate(flow.blocks):
        if isinstance(pick, cfg.Pick) and pick.target in compared:
            states = [state for step, state in flow.ranges.steps(index) if step is pick]
            low, high = (
                states[0].get(v, UNKNOWN) if states else UNKNOWN for v in (pick.low, pick.high)
            )
            is_fixed = low.is_single and high.is_single
            sources[groups.find(pick.target)].append((low.low, high.low) if is_fixed else None)
    for root, ranges in sources.items():
        is_alike = len(ranges) > 1 and len(set(ranges)) == 1 and spoilt.isdisjoint(members[root])
        if is_alike and (bounds := ranges[0]) and bounds[1] - bounds[0] + 1 >= FEWEST_VALUES:
            yield members[root], bounds[0]


def is_equality(term: Term) -> bool:
    match term:
        case (terms.EQUAL | terms.UNEQUAL, str(), str()):
            return len(list(terms.variables_in(term))) == 2
    return False
