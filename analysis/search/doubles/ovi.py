"""Optimistic Value Iteration as Winkler and Katoen give it (Algorithm 1), for one component."""

from typing import NamedTuple

import numpy as np

from ....compiler.budget import Budget
from ..jit import kernels
from ..jit.kernels import CEILING, FLOOR, Floats
from ..jit.native import native
from . import newton
from .sparse import LinearSolver, perron_vector
from .workspace import Workspace

TOLERANCE_DAMPING, GUESS_DAMPING = 0.1, 0.5  # the paper's c and d
ROUNDS = 10
INDUCTION_STEPS = 20
MAX_SWEEPS, MAX_POWER_STEPS = 200_000, 20_000


class Method(NamedTuple):
    update: str = "newton"
    guess: str = "resolvent"


class Iteration:
    def __init__(
        self, workspace: Workspace, component: int, method: Method, budget: Budget
    ) -> None:
        self.workspace, self.component, self.method = workspace, component, method
        self.solver = LinearSolver(budget)
        self.block = (workspace.arrays, *workspace.extent(component))
        self.members = workspace.members(component)
        self.direction = np.ones(len(self.members))
        self.guesses = 0

    def bracket(self, eps: float) -> bool:
        """Whether an inductive guess was found. Either way, the workspace has a lower bound."""
        lower, upper, members = (
            self.workspace.arrays.lower,
            self.workspace.arrays.upper,
            self.members,
        )
        base: Floats | float = 0.0
        lower[members], tolerance = 0.0, eps
        for round in range(ROUNDS):
            if not self.improve(lower, tolerance):
                return False
            # The guess must hold with earlier components at their upper bounds: start from there.
            upper[members] = np.maximum(lower[members], base)
            if not self.improve(upper, tolerance):
                return False
            base, direction = upper[members], self.guess_direction(upper, tolerance)
            self.guesses += 1
            for shrunk in range(round + 1):
                upper[members] = base + GUESS_DAMPING**shrunk * eps * direction + 4 * FLOOR
                if self.becomes_inductive(upper):
                    return True
            tolerance *= TOLERANCE_DAMPING
        return False

    def improve(self, x: Floats, tolerance: float) -> bool:
        """Raise x until an update changes it by at most the tolerance."""
        if self.method.update == "newton":
            return newton.converge(self.workspace, self.component, x, -1.0, self.solver)
        update = native(kernels.kleene if self.method.update == "kleene" else kernels.gauss_seidel)
        for _ in range(MAX_SWEEPS):
            self.solver.budget.tick()
            change = update(*self.block, x, -1.0)
            if not tolerance < change < CEILING:
                return bool(x[self.members].max() < CEILING)
        return False

    def guess_direction(self, x: Floats, tolerance: float) -> Floats:
        values: Floats = x[self.members]
        if self.method.guess == "relative":
            return values
        jacobian = newton.jacobian(self.workspace, self.component, x)
        if self.method.guess == "perron":
            self.direction = perron_vector(jacobian, self.direction, tolerance, MAX_POWER_STEPS)
        elif (v := self.solver.solve(jacobian, values + FLOOR, values + FLOOR)) is not None:
            self.direction = v / v.max()
        return self.direction * max(1.0, values.max())

    def becomes_inductive(self, guess: Floats) -> bool:
        refine = native(kernels.refine_guess)
        return any(refine(*self.block, guess) == 0 for _ in range(INDUCTION_STEPS))
