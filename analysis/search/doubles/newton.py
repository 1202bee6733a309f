"""The default search in doubles, for one component of any size.

It solves x = (1 - d) f(x) - tiny and x = (1 + d) f(x) + tiny, with d a few rounding errors.
To first order that is the optimistic guess mu -+ d (I - J)^-1 (mu + tiny): every row gets
slack in proportion to its size. Newton's method also gets the higher orders right.
"""

import numpy as np

from ....compiler.budget import Budget
from ..jit import kernels
from ..jit.kernels import CEILING, DENSE_LIMIT, FLOOR, NEWTON_STEPS, Floats
from ..jit.native import native
from .sparse import LinearSolver, Matrix
from .workspace import Workspace

NEAR_FLOOR = FLOOR * 2.0**100
SWEEPS_PER_LOOK = 6
GOOD_PROGRESS = 4.0  # by this factor the residual must fall, for a cheap method to go on
CHEAP_LOOKS, CHEAP_TERMS = 150, 100_000_000  # so many sweeps cost less than loading SciPy
PATIENCE = 4  # looks without it; the relative residual is flat until all values have a size


def bracket(workspace: Workspace, component: int, budget: Budget, rounds: int) -> bool:
    """Whether inductive lower and upper bounds of the component are now in the workspace.

    A member near the floor has no correct digit. Each further round takes the upper bounds as
    units, and so reaches 500 bits deeper.
    """
    arrays, members = workspace.arrays, workspace.members(component)
    if not (workspace.begin(component) and bracket_loaded(workspace, component, budget)):
        return False
    for _ in range(rounds):
        if arrays.upper[members].min() >= NEAR_FLOOR:
            break
        workspace.normalise(component)
        if arrays.exponents[members].min() < arrays.least_exponent[0]:
            break
        found = arrays.lower[members], arrays.upper[members]
        workspace.load(component)
        if not bracket_loaded(workspace, component, budget):
            arrays.lower[members], arrays.upper[members] = found
            break
    workspace.normalise(component)
    return True


def bracket_loaded(workspace: Workspace, component: int, budget: Budget) -> bool:
    arrays, members, solver = workspace.arrays, workspace.members(component), LinearSolver(budget)
    if not converge(workspace, component, arrays.lower, -1.0, solver):
        return False
    arrays.upper[members] = arrays.lower[members]
    return converge(workspace, component, arrays.upper, 1.0, solver)


def converge(
    workspace: Workspace, component: int, x: Floats, side: float, solver: LinearSolver
) -> bool:
    block = (workspace.arrays, *workspace.extent(component), x)
    members = workspace.members(component)
    terms = int(workspace.arrays.starts[workspace.extent(component)[1]])
    if len(members) <= DENSE_LIMIT:
        return bool(native(kernels.dense_newton)(*block, side))

    def after_sweeps(count: int) -> float:
        for _ in range(count):
            solver.budget.tick()
            native(kernels.gauss_seidel)(*block, side)
        return native(kernels.residual)(*block, side)

    worst, patience = after_sweeps(2), PATIENCE
    looks = min(CHEAP_LOOKS, CHEAP_TERMS // (SWEEPS_PER_LOOK * terms))
    while 1.0 < worst < CEILING and patience and solver.factors is None:
        before, worst, looks = worst, after_sweeps(SWEEPS_PER_LOOK), looks - 1
        ends_soon = looks > 0 and worst * min(worst / before, 1.0) ** looks <= 1.0
        patience -= worst * GOOD_PROGRESS > before and not ends_soon

    is_linear = not workspace.nonlinear_factor(component)
    residual, is_fresh = workspace.arrays.scratch[slice(*workspace.extent(component))], True
    for _ in range(NEWTON_STEPS):
        if not 1.0 < worst < CEILING:
            break
        step = solver.solve_again(residual) if is_fresh else None
        if step is None:
            scale = np.maximum(x[members] + np.abs(residual), FLOOR)
            step = solver.solve(jacobian(workspace, component, x), residual, scale)
        if step is None or not (x[members] + step).min() > -1e-3 * x[members].max():
            return False
        x[members] = np.maximum(x[members] + step, 0.0)
        before, worst = worst, after_sweeps(2)
        is_fresh = is_linear or worst * GOOD_PROGRESS**3 < before
    return worst <= 1.0


def jacobian(workspace: Workspace, component: int, x: Floats) -> Matrix:
    arrays, (first, last) = workspace.arrays, workspace.extent(component)
    room = 2 * int(arrays.starts[last] - arrays.starts[first])
    starts, columns = np.empty(last - first + 1, np.int32), np.empty(room, np.int32)
    values = np.empty(room)
    fill = native(kernels.jacobian)
    count = fill(arrays, first, last, x, starts, columns, values)
    return Matrix(starts, columns[:count], values[:count])
