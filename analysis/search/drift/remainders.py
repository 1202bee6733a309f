"""Has guessed potentials checked, in the very form that a certificate stores."""

from collections.abc import Sequence
from contextlib import suppress

from ....checker.rationals import INF
from ....checker.rules import InvalidProof
from ....compiler.budget import Budget
from ....compiler.problem import Problem
from ...replay.potentials import to_json, with_remainders
from ...results.findings import Finding
from .guesses import Guesses


def wanted_rewards(finding: Finding) -> list[str]:
    """Those without an upper bound, and the runtime if it may give a better verdict."""
    verdict, bounds = finding.claims()
    wanted = ["runtime"] if verdict in ("unknown", "ast") else []
    for reward in finding.whole.model.on_termination:
        lower, upper = bounds[f"E({reward})"]
        if upper is INF and lower is not INF and reward not in wanted:
            wanted.append(reward)
    return wanted


def bounded(
    problem: Problem, rewards: Sequence[str], budget: Budget
) -> tuple[Problem, list[object]]:
    """The problem with the remainders that were proved, and the potentials that prove them."""
    assert problem.graph
    guesses, potentials = Guesses(problem.graph(), budget), list[object]()
    for reward in rewards:
        if potential := guesses.potential(reward):
            with suppress(InvalidProof), budget.stage("check"):
                problem = with_remainders(problem, [stored := to_json(potential)], budget.tick)
                potentials.append(stored)
    return problem, potentials
