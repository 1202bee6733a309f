"""A system in doubles, without its zero terms, split into strongly connected components."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ....checker.rules import Bounds
from ....checker.system import ONE, System
from ....checker.vectors.doubles import Doubles
from ..jit import graph_kernels, scale_kernels
from ..jit.graph_kernels import PLACED, UNSEEN
from ..jit.kernels import DENSE_LIMIT, Ints
from ..jit.native import Arrays, native
from ..jit.scale_kernels import LEAST_EXPONENT, REACH

TWOS = np.array([0.0, *np.ldexp(1.0, np.arange(1 - REACH, REACH)), np.inf])


class Workspace:
    """It shares the system's arrays, unless terms are zero. The others fill as they are needed."""

    def __init__(self, system: System) -> None:
        self.size = size = system.size
        (starts, left, right), codes = system.arrays, system.coefficients.codes
        table = system.rounded_table
        self.arrays = arrays = Arrays(
            row_starts=starts,
            codes=codes,
            left=left,
            right=right,
            mantissas=table.mantissas,
            powers=table.exponents,
            starts=np.zeros(size + 1, np.int32),
            coefficients=np.empty(len(codes)),
            pairs=np.empty(len(codes), np.int64),
            order=np.zeros(size, np.int32),
            position=np.full(size, -1, np.int32),
            borders=np.zeros(size + 1, np.int32),
            lower=np.zeros(size),
            upper=np.zeros(size),
            exponents=np.zeros(size, np.int32),
            least_exponent=np.array([LEAST_EXPONENT], np.int32),
            twos=TWOS,
            scratch=np.zeros(size),
            matrix=np.empty(DENSE_LIMIT**2),
        )
        positive = positive_variables(arrays, size)
        self.zeros: list[int] = np.flatnonzero(~positive).tolist()
        if self.zeros or not table.mantissas.all():
            alive = (table.mantissas > 0)[codes] & positive[left] & positive[right]
            before = np.zeros(len(alive) + 1, np.int32)
            np.cumsum(alive, out=before[1:])
            rows = (before[starts], codes[alive], left[alive], right[alive])
            self.arrays = Arrays(*rows, *arrays[len(rows) :])
        arrays.upper[positive] = np.inf
        arrays.lower[ONE] = arrays.upper[ONE] = 1.0
        self.restart(self.zeros)

    def limit_depth(self, bits: int) -> None:
        """Values far below 2^-bits will be bounded by 0 and a floor."""
        self.arrays.least_exponent[0] = max(-bits, LEAST_EXPONENT)

    def restart(self, settled: Sequence[int]) -> None:
        """Forget the components. The variables in `settled` will be in none."""
        self.count = 0
        self.arrays.position[:] = -1
        self.rank = np.full(self.size, UNSEEN, np.int32)
        self.rank[[ONE, *settled]] = PLACED

    def decompose(self, roots: Sequence[int]) -> range:
        """The new components that the roots depend on, each after all that it depends on."""
        before = self.count
        wanted, stacks = np.zeros(self.size, np.int32), np.empty((3, self.size), np.int32)
        wanted[np.array(roots, np.intp)] = 1
        find = native(graph_kernels.find_components)
        self.count = find(self.arrays, self.size, wanted, self.count, self.rank, *stacks)
        return range(before, self.count)

    def adopt(self, block: Sequence[int], bounds: Bounds) -> None:
        """Take over bounds that were proved some other way. Rounding them is within `noise`."""
        arrays, variables = self.arrays, np.array(block, np.intp)
        low, high = (side.rounded().at(variables) for side in (bounds.lower, bounds.upper))
        units = np.where(np.isinf(high.mantissas), low.exponents, high.exponents)
        arrays.lower[variables] = np.ldexp(low.mantissas, low.exponents - units)
        arrays.upper[variables], arrays.exponents[variables] = high.mantissas, units

    def bounds(self, variables: Ints) -> tuple[Doubles, Doubles]:
        lower, upper = self.arrays.lower[variables], self.arrays.upper[variables]
        units = self.arrays.exponents[variables]
        return Doubles.scaled(lower, units), Doubles.scaled(upper, units)

    def extent(self, component: int) -> tuple[int, int]:
        return int(self.arrays.borders[component]), int(self.arrays.borders[component + 1])

    def members(self, component: int) -> Ints:
        return self.arrays.order[slice(*self.extent(component))]

    def variables(self, components: range) -> Ints:
        borders = self.arrays.borders
        return self.arrays.order[borders[components.start] : borders[components.stop]]

    def nonlinear_factor(self, component: int) -> int:
        return native(graph_kernels.nonlinear_factor)(self.arrays, *self.extent(component))

    def has_cycle(self, component: int) -> bool:
        return bool(native(scale_kernels.has_cycle)(self.arrays, *self.extent(component)))

    def begin(self, component: int) -> bool:
        return bool(native(scale_kernels.begin)(self.arrays, *self.extent(component)))

    def load(self, component: int) -> None:
        native(scale_kernels.load)(self.arrays, *self.extent(component))

    def normalise(self, component: int) -> None:
        native(scale_kernels.normalise_block)(self.arrays, *self.extent(component))


def positive_variables(arrays: Arrays, size: int) -> NDArray[np.bool_]:
    positive, waiting = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    positive[ONE] = 1
    per_term = np.empty((2, len(arrays.codes)), np.int32)
    native(graph_kernels.mark_positive)(arrays, size, positive, waiting, *per_term)
    return positive.astype(bool)
