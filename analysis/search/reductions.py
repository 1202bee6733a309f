"""Chooses which self of a problem to search: the plain one, or one with fewer states."""

from ...compiler.automaton.explorer import Explorer
from ...compiler.automaton.machine import Machine
from ...compiler.budget import Budget
from ...compiler.problem import COUNTS, PASSES, Problem
from ..request.checked_options import Settings
from ..results.findings import Finding
from . import truncations
from .truncations import ALL_CLAIMS, Goal

WORTH_OPTIMISING = 4000  # states; exploring so many costs less than loading the passes


def search(
    problem: Problem, settings: Settings, budget: Budget, goal: Goal = ALL_CLAIMS
) -> Finding:
    ordinary = chosen(problem, settings, budget)
    has_more = ordinary is not problem and COUNTS in problem.reductions
    if has_more and not (settings.optimize == "auto" and is_small(ordinary, settings, budget)):
        with budget.stage("explore"):
            body = problem.reduced(COUNTS)
        if body.split:
            from .counts import Rivals

            return Rivals(ordinary, body, settings, budget, goal).search(search)
    return truncations.search(ordinary, settings, budget, goal)._replace(applied=ordinary.applied)


def chosen(problem: Problem, settings: Settings, budget: Budget) -> Problem:
    if PASSES not in problem.reductions or settings.optimize == "never":
        return problem
    if settings.optimize == "auto" and is_small(problem, settings, budget):
        return problem
    with budget.stage("explore"):
        return problem.reduced(PASSES)


def is_small(problem: Problem, settings: Settings, budget: Budget) -> bool:
    machine = problem.subject
    assert isinstance(machine, Machine)
    with budget.stage("explore"):
        explorer = Explorer(machine, budget)
        explorer.advance(min(WORTH_OPTIMISING, settings.max_states) // machine.state_weight)
    return explorer.is_complete
