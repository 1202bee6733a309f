"""Lets tests see a wide draw through the variables that hold it scaled or shifted."""

from collections.abc import Mapping

from ...flow import cfg
from ..groundwork import terms
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import Step, formulas_in, rewritten, steps_of
from ..groundwork.terms import Term
from .interval_choice import FEWEST_VALUES, tests_in

DEEPEST = 8


def without_views(flow: Flow) -> Flow | None:
    set_once = {v for v, count in flow.writers.items() if count == 1} - flow.shared
    views: dict[str, Term] = {}
    for _, _, pick, _ in flow.blocks:
        if isinstance(pick, cfg.Pick) and pick.target in set_once:
            found = views_of(flow, pick, set_once)
            if found and is_only_tested(flow, pick.target, found):
                views |= found
    if not views:
        return None
    draft = Draft(flow.graph)
    for index, block in enumerate(flow.blocks):
        steps = (step for step in steps_of(block) if not watches_length(step, views))
        draft.write(index, [rewritten(s, lambda f: terms.with_parts(f, views)) for s in steps])
    return draft.finished()


def views_of(flow: Flow, pick: cfg.Pick, set_once: set[str]) -> dict[str, Term]:
    """The variables that are computed from the drawn value alone, before anything reads them."""
    views: dict[str, Term] = {}
    fresh = set_once - flow.live.at_start[pick.next]
    for step in flow.blocks[pick.next].instructions:
        if isinstance(step, cfg.Set) and step.target in fresh:
            term = terms.substituted(terms.term_of(step.value), views)
            is_simple = terms.is_total(term) and terms.depth_of(term) <= DEEPEST
            is_number = flow.values[step.target].kind is not bool
            if is_simple and is_number and [*terms.variables_in(term)] == [pick.target]:
                views[step.target] = term
    return views


def is_only_tested(flow: Flow, x: str, views: Mapping[str, Term]) -> bool:
    """Else it would be drawn all the same, and be kept in place of something smaller."""
    for step in flow.steps():
        if watches_length(step, views) or not views.keys().isdisjoint(flow.writes(step)):
            continue
        for formula in formulas_in(step):
            if not views.keys().isdisjoint(formula.reads):
                seen_through = terms.substituted(terms.term_of(formula), views)
                if x in tests_in(flow, seen_through, [x])[1]:
                    return False
    return flow.sizes[x] >= FEWEST_VALUES


def watches_length(step: Step, views: Mapping[str, Term]) -> bool:
    """Whether it checks that the ratio in one of them is not too long to store."""
    match isinstance(step, cfg.Check) and terms.term_of(step.condition):
        case (terms.IS_SHORT, variable):
            return variable in views
    return False
