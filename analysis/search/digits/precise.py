"""Newton's method with any number of digits and any exponent."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import gmpy2
import numpy as np
from gmpy2 import mpfr

from ....compiler.budget import Budget
from ..doubles.sparse import LinearSolver, Matrix, matrix_of, perron_vector
from .elimination import Elimination, Rows, TooCostly
from .equations import Equations, jacobian, term_count

GUARD_BITS = 40
MAX_FLOOR_BITS = 1 << 18
ELIMINATION_ALLOWANCE = 20_000  # beyond it, doubles solve for the correction
POWER_STEPS = 2000
PATIENCE = 12  # Newton steps without progress

Vector = list[Any]


class Precision:
    """Its methods must run inside `context()`."""

    def __init__(self, bits: int, budget: Budget, allowance: float) -> None:
        self.bits, self.budget = bits, budget
        self.work, self.allowance = 0, allowance  # in terms evaluated
        self.too_costly = math.inf  # the least size at which elimination was
        with self.context():
            self.slack = gmpy2.exp2(-bits)
            self.floor = gmpy2.exp2(-max(min(bits * bits // 4, MAX_FLOOR_BITS), 2 * bits))
            self.ceiling = gmpy2.exp2(MAX_FLOOR_BITS)

    def context(self) -> Any:
        return gmpy2.context(precision=self.bits + GUARD_BITS)

    def below(self, equations: Equations, start: Vector, scale: Any = 1) -> Vector | None:
        """The least solution of a system just below scale * f, if there seems to be one."""
        return self.fixed_point(equations, start, scale * (1 - self.slack), -self.floor)

    def above(self, equations: Equations, start: Vector) -> Vector | None:
        return self.fixed_point(equations, start, 1 + self.slack, self.floor)

    def fixed_point(
        self, equations: Equations, start: Vector, scale: Any, shift: Any
    ) -> Vector | None:
        x, zero, terms = list(start), mpfr(0), term_count(equations)
        solver, best, patience = LinearSolver(self.budget), gmpy2.inf(), PATIENCE
        while patience and self.work < self.allowance:
            self.budget.tick()
            self.work += terms
            for index, equation in enumerate(equations):
                x[index] = max(scale * equation.at(x) + shift, zero)
            if max(x) > self.ceiling:
                return None
            image = [max(scale * equation.at(x) + shift, zero) for equation in equations]
            residual = [new - old for new, old in zip(image, x, strict=True)]
            worst = max(map(self.excess, residual, image))
            if worst <= 1:
                return x
            # Even a critical system gains a bit with each step.
            best, patience = (worst, PATIENCE) if 2 * worst < best else (best, patience - 1)
            step = self.solve(partial(jacobian, equations, x, scale), residual, image, solver)
            if step is None:
                return None
            x = [max(value + change, zero) for value, change in zip(x, step, strict=True)]
        return None

    def excess(self, gap: Any, value: Any) -> Any:
        """The gap between a value and its image, where at most 1 leaves the bound inductive."""
        if not value:
            return 2 * bool(gap)
        return 4 * abs(gap) / (self.slack * value + min(value, self.floor))

    def resolvent(self, equations: Equations, x: Vector) -> Vector | None:
        """(I - J(x))^-1 (x + tiny), if the spectral radius of J(x) is below 1."""
        sizes = [value + self.floor for value in x]
        return self.solve(lambda: jacobian(equations, x), sizes, x, LinearSolver(self.budget))

    def growth_vector(self, equations: Equations, x: Vector) -> Sequence[Any] | None:
        """A w with J(x) w > w, if the spectral radius of J(x) is above 1."""
        if elimination := self.eliminated(lambda: jacobian(equations, x, 1 - self.slack), len(x)):
            return None if elimination.stuck is None else elimination.growth_vector()
        matrix = in_doubles(jacobian(equations, x), [mpfr(1)] * len(x))
        w = perron_vector(matrix, np.ones(len(x)), 1e-13, POWER_STEPS)
        return w.tolist() if (matrix.times(w) > w).all() else None

    def solve(
        self, rows: Callable[[], Rows], right: Vector, sizes: Vector, solver: LinearSolver
    ) -> Vector | None:
        if elimination := self.eliminated(rows, len(right)):
            return elimination.solve(right) if elimination.stuck is None else None
        units = [size + abs(value) + self.floor for size, value in zip(sizes, right, strict=True)]
        relative = [value / unit for value, unit in zip(right, units, strict=True)]
        norm = max(map(abs, relative))
        scaled = np.array([float(value / norm) for value in relative])
        step = solver.solve(in_doubles(rows(), units), scaled, np.ones(len(units)))
        if step is None or not np.isfinite(step).all():
            return None
        solution = [norm * unit * value for unit, value in zip(units, step.tolist(), strict=True)]
        return (
            solution
            if min(s + d for s, d in zip(sizes, solution, strict=True)) > -max(units)
            else None
        )

    def eliminated(self, rows: Callable[[], Rows], size: int) -> Elimination | None:
        if size < min(self.too_costly, ELIMINATION_ALLOWANCE // 8):
            try:
                elimination = Elimination(rows(), ELIMINATION_ALLOWANCE)
                self.work += elimination.work
                return elimination
            except TooCostly:
                self.too_costly = size
        return None


def in_doubles(rows: Rows, units: Vector) -> Matrix:
    """The matrix for unknowns that are measured in `units`, which keeps its entries in range."""
    scaled = [
        {column: value * units[column] / unit for column, value in row.items()}
        for row, unit in zip(rows, units, strict=True)
    ]
    return matrix_of(scaled, float)
