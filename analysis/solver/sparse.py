"""Solves (I - J) d = r in doubles, for a large non-negative J."""

from typing import Any, NamedTuple

import numpy as np

from ...compiler.budget import Budget
from ..jit import kernels
from ..jit.kernels import Floats, Ints
from ..jit.native import native

ALWAYS_FACTOR = 1500  # up to this size, even a factorisation that fills in completely is quick
KRYLOV_STEPS, KRYLOV_TOLERANCE = 150, 1e-7


class Matrix(NamedTuple):
    """Compressed rows. A column may occur more than once in a row."""

    starts: Ints
    columns: Ints
    values: Floats

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def times(self, v: Floats) -> Floats:
        product = np.empty(self.size)
        native(kernels.multiply)(self.size, *self, np.ascontiguousarray(v), product)
        return product

    def rescaled(self, scale: Floats) -> "Matrix":
        """The same map, on vectors that are measured in units of `scale`."""
        by_row = np.repeat(scale, np.diff(self.starts))
        return self._replace(values=self.values * scale[self.columns] / by_row)


class LinearSolver:
    """For the Jacobians of one block: Krylov steps while they work, then sparse LU.

    Random graphs fill a factorisation in, but Krylov methods converge on them at once.
    On grids and long chains it is the other way round.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.krylov_works = True
        self.factors: Any = None

    def solve(self, jacobian: Matrix, residual: Floats, scale: Floats) -> Floats | None:
        """None if the spectral radius is not below 1. `scale` is the size of each unknown."""
        if self.krylov_works and jacobian.size > ALWAYS_FACTOR:
            step = self.by_krylov(jacobian.rescaled(scale), residual / scale)
            if step is not None:
                return step * scale
            self.krylov_works = False
        self.factors = factorise(jacobian)
        return self.solve_again(residual)

    def solve_again(self, residual: Floats) -> Floats | None:
        """With the last factorisation, if there is one."""
        return None if self.factors is None else self.factors.solve(residual)

    def by_krylov(self, jacobian: Matrix, residual: Floats) -> Floats | None:
        from scipy.sparse.linalg import LinearOperator, bicgstab

        def sweep(v: Floats) -> Floats:
            self.budget.tick()
            swept = np.array(v, dtype=np.float64)
            native(kernels.substitute_forwards)(jacobian.size, *jacobian, swept)
            return swept

        shape, norm = (jacobian.size, jacobian.size), np.abs(residual).max() or 1.0
        step, failed = bicgstab(
            LinearOperator(shape, lambda v: v - jacobian.times(v), dtype=np.float64),
            residual / norm,
            x0=sweep(residual / norm + 1e-3),  # a dense first residual averts a breakdown
            M=LinearOperator(shape, sweep, dtype=np.float64),
            rtol=KRYLOV_TOLERANCE,
            maxiter=KRYLOV_STEPS,
        )
        return None if failed else step * norm


def factorise(jacobian: Matrix) -> Any:
    """LU of I - J without pivoting, whose pivots are positive just if the radius is below 1."""
    from scipy.sparse import csr_array, eye_array
    from scipy.sparse.linalg import splu

    if not np.isfinite(jacobian.values).all():
        return None
    starts, columns, values = jacobian
    matrix = csr_array((values, columns, starts), shape=(jacobian.size, jacobian.size))
    try:
        factors = splu(
            (eye_array(jacobian.size) - matrix).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True, "Equil": False},
        )
    except RuntimeError:  # exactly singular
        return None
    return factors if factors.solve(np.ones(jacobian.size)).min() > 0 else None


def perron_vector(jacobian: Matrix, start: Floats, tolerance: float, steps: int) -> Floats:
    """Power iteration on J + I, which converges even where J is periodic."""
    v = start
    for _ in range(steps):
        previous, v = v, v + jacobian.times(v)
        v /= v.max()
        if np.abs(v - previous).max() <= tolerance:
            break
    return v
