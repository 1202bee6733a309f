"""A system in doubles, without its zero terms, split into strongly connected components."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ....checker.rules import Bounds
from ....checker.system import ONE, System
from ..jit import graph_kernels
from ..jit.graph_kernels import PLACED, UNSEEN
from ..jit.kernels import DENSE_LIMIT, Ints
from ..jit.native import Arrays, native
from .conversion import to_double, to_doubles

NETWORKX_LIMIT = 200  # terms; it takes microseconds for each, and the kernel nanoseconds


class Workspace:
    """Its own arrays hold the rows by variable. `arrays` gets each as its component is found."""

    def __init__(self, system: System) -> None:
        self.size = size = system.size
        parts = (system.starts, system.left, system.right)
        starts, left, right = (np.asarray(part, np.int32) for part in parts)
        rows = np.repeat(np.arange(size, dtype=np.int32), np.diff(starts))
        coefficients = to_doubles(system.coefficients.table)[system.coefficients.codes]
        alive = system.coefficients.signs() > 0
        positive = positive_variables(size, rows[alive], left[alive], right[alive])
        alive &= positive[left] & positive[right]
        self.zeros: list[int] = np.flatnonzero(~positive).tolist()
        self.coefficients, self.left, self.right = coefficients[alive], left[alive], right[alive]
        self.starts = np.zeros(size + 1, np.int32)
        np.cumsum(np.bincount(rows[alive], minlength=size), out=self.starts[1:])
        self.arrays = Arrays(
            starts=np.zeros(size + 1, np.int32),
            coefficients=np.empty_like(self.coefficients),
            left=np.empty_like(self.left),
            right=np.empty_like(self.right),
            pairs=np.empty(len(self.left), np.int64),
            order=np.zeros(size, np.int32),
            position=np.full(size, -1, np.int32),
            borders=np.zeros(size + 1, np.int32),
            lower=np.zeros(size),
            upper=np.where(positive, np.inf, 0.0),
            scratch=np.zeros(size),
            matrix=np.empty(DENSE_LIMIT**2),
        )
        self.arrays.lower[ONE] = self.arrays.upper[ONE] = 1.0
        self.restart(self.zeros)

    def restart(self, settled: Sequence[int]) -> None:
        """Forget the components. The variables in `settled` will be in none."""
        self.count = 0
        self.arrays.position[:] = -1
        self.rank = np.full(self.size, UNSEEN, np.int32)
        self.rank[[ONE, *settled]] = PLACED

    def decompose(self, roots: Sequence[int]) -> range:
        """The new components that the roots depend on, each after all that it depends on."""
        before = self.count
        if len(self.left) <= NETWORKX_LIMIT:
            self.decompose_with_networkx(roots)
        else:
            self.decompose_with_kernel(roots)
        self.copy_rows(range(before, self.count))
        return range(before, self.count)

    def decompose_with_kernel(self, roots: Sequence[int]) -> None:
        rows, stacks = (self.starts, self.left, self.right), np.empty((3, self.size), np.int32)
        self.count = native(graph_kernels.find_components)(
            self.arrays,
            *rows,
            np.array(roots, np.int32),
            len(roots),
            self.count,
            self.rank,
            *stacks,
        )

    def decompose_with_networkx(self, roots: Sequence[int]) -> None:
        import networkx

        arrays, graph = self.arrays, networkx.DiGraph()
        rows = np.repeat(np.arange(self.size), np.diff(self.starts))
        for factors in (self.left, self.right):
            is_open = self.rank[factors] == UNSEEN
            graph.add_edges_from(np.stack([rows, factors], 1)[is_open].tolist())
        graph.add_node(ONE)
        graph.add_edges_from((ONE, root) for root in roots if self.rank[root] == UNSEEN)
        finished = list(networkx.dfs_postorder_nodes(graph, ONE))[:-1]
        time = {variable: index for index, variable in enumerate(finished)}
        components = networkx.strongly_connected_components(graph.subgraph(finished))
        ordered = [sorted(component, key=time.__getitem__) for component in components]
        for block in sorted(ordered, key=lambda block: time[block[-1]]):
            first = arrays.borders[self.count]
            self.count += 1
            last = arrays.borders[self.count] = first + len(block)
            arrays.order[first:last] = block
            arrays.position[block] = range(first, last)
            self.rank[block] = PLACED

    def copy_rows(self, components: range) -> None:
        arrays, variables = self.arrays, self.variables(components)
        first, last = arrays.borders[components.start], arrays.borders[components.stop]
        counts = self.starts[variables + 1] - self.starts[variables]
        arrays.starts[first + 1 : last + 1] = arrays.starts[first] + np.cumsum(counts)
        room = slice(arrays.starts[first], arrays.starts[last])
        shifts = np.repeat(self.starts[variables] - arrays.starts[first:last], counts)
        terms = np.arange(room.start, room.stop) + shifts
        arrays.coefficients[room] = self.coefficients[terms]
        arrays.left[room], arrays.right[room] = self.left[terms], self.right[terms]
        arrays.pairs[room] = arrays.right[room].astype(np.int64) << 32 | arrays.left[room]

    def adopt(self, block: Sequence[int], bounds: Bounds) -> None:
        """Take over bounds that were proved some other way. Rounding them is within `noise`."""
        self.arrays.lower[block] = [to_double(bounds.lower[variable]) for variable in block]
        self.arrays.upper[block] = [to_double(bounds.upper[variable]) for variable in block]

    def extent(self, component: int) -> tuple[int, int]:
        return int(self.arrays.borders[component]), int(self.arrays.borders[component + 1])

    def members(self, component: int) -> Ints:
        return self.arrays.order[slice(*self.extent(component))]

    def variables(self, components: range) -> Ints:
        borders = self.arrays.borders
        return self.arrays.order[borders[components.start] : borders[components.stop]]

    def inner_factors(self, component: int) -> tuple[Ints, NDArray[np.bool_], NDArray[np.bool_]]:
        """For each term of the component: its right factor, and whether each factor is inside."""
        arrays, (first, last) = self.arrays, self.extent(component)
        terms = slice(arrays.starts[first], arrays.starts[last])
        left, right = arrays.left[terms], arrays.right[terms]
        return right, arrays.position[left] >= first, arrays.position[right] >= first

    def has_cycle(self, component: int) -> bool:
        _, left_inside, right_inside = self.inner_factors(component)
        return bool((left_inside | right_inside).any())


def positive_variables(size: int, rows: Ints, left: Ints, right: Ints) -> NDArray[np.bool_]:
    positive, waiting = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    positive[ONE] = 1
    link = np.empty(len(rows), np.int32)
    native(graph_kernels.mark_positive)(len(rows), rows, left, right, positive, waiting, link)
    return positive.astype(bool)
