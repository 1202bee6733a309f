"""Solves (I - J) d = r in doubles, for a large non-negative J."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ....compiler.budget import Budget, OutOfMemory
from ....compiler.deadline import interruptibly
from ..jit import kernels
from ..jit.kernels import Floats, Ints
from ..jit.native import native
from ..libraries import load_scipy

ALWAYS_FACTOR = 1500  # up to this size, even a factorisation that fills in completely is quick
KRYLOV_STEPS, KRYLOV_TOLERANCE = 400, 1e-7
NARROW = 30  # the squared bandwidth per unknown; a square grid has about 1 to 10
LONG_FACTORISATION = 20_000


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


def matrix_of(rows: Sequence[Mapping[int, Any]], convert: Callable[[Any], float]) -> Matrix:
    starts = np.cumsum([0, *map(len, rows)]).astype(np.int32)
    columns = np.array([column for row in rows for column in row], np.int32)
    values = [convert(value) for row in rows for value in row.values()]
    return Matrix(starts, columns, np.array(values, np.float64))


class LinearSolver:
    """For the Jacobians of one block: sparse LU if it is narrow or Krylov steps fail, else those.

    Random graphs fill a factorisation in, but Krylov methods converge on them at once.
    On grids and long chains it is the other way round.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.krylov_works: bool | None = None
        self.factors: Any = None

    def solve(self, jacobian: Matrix, residual: Floats, scale: Floats) -> Floats | None:
        """None if the spectral radius is not below 1. `scale` is the size of each unknown."""
        load_scipy()
        if self.krylov_works is None:
            self.krylov_works = jacobian.size > ALWAYS_FACTOR and not is_narrow(jacobian)
        if self.krylov_works:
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


def is_narrow(jacobian: Matrix) -> bool:
    """Whether small cuts split the graph, as in a chain or a grid. Then LU fills in little."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    starts, columns, _ = jacobian
    graph = csr_array((np.ones(len(columns), np.float32), columns, starts), (jacobian.size,) * 2)
    place = np.argsort(reverse_cuthill_mckee(graph))
    bandwidth = np.abs(np.repeat(place, np.diff(starts)) - place[columns]).max(initial=0)
    return bool(bandwidth**2 <= NARROW * jacobian.size)


def factorise(jacobian: Matrix) -> Any:
    """LU of I - J without pivoting, whose pivots are positive just if the radius is below 1."""
    from scipy.sparse import csr_array, eye_array
    from scipy.sparse.linalg import splu

    if not np.isfinite(jacobian.values).all():
        return None
    starts, columns, values = jacobian
    matrix = csr_array((values, columns, starts), shape=(jacobian.size, jacobian.size))
    factor = partial(
        splu,
        (eye_array(jacobian.size) - matrix).tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0.0,
        options={"SymmetricMode": True, "Equil": False},
    )
    try:
        factors = interruptibly(factor) if jacobian.size > LONG_FACTORISATION else factor()
    except RuntimeError as error:
        if "singular" not in str(error):  # SuperLU's malloc failed, or the thread had no room
            raise OutOfMemory from None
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
