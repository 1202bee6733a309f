"""A system in doubles, without its zero terms, split into strongly connected components."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...checker.rules import Bounds
from ...checker.system import ONE, System
from ..jit import kernels
from ..jit.native import Arrays, native
from .doubles import to_double, to_doubles

NETWORKX_LIMIT = 200  # terms; it takes about 5 microseconds for each, and the kernel 0.02


class Workspace:
    def __init__(self, system: System) -> None:
        self.size = size = system.size
        starts, left, right = (
            np.asarray(part, np.int32) for part in (system.starts, system.left, system.right)
        )
        rows = np.repeat(np.arange(size, dtype=np.int32), np.diff(starts))
        coefficients = to_doubles(system.coefficients)
        alive = coefficients > 0
        alive[~alive] = [system.coefficients[term] > 0 for term in np.flatnonzero(~alive).tolist()]
        positive = positive_variables(size, rows[alive], left[alive], right[alive])
        alive &= positive[left] & positive[right]
        self.zeros: list[int] = np.flatnonzero(~positive).tolist()
        self.terms = np.flatnonzero(alive)  # of the system, for each of the workspace
        counts = np.bincount(rows[alive], minlength=size)
        self.arrays = Arrays(
            starts=np.concatenate([[0], np.cumsum(counts)]).astype(np.int32),
            coefficients=coefficients[alive],
            left=left[alive],
            right=right[alive],
            order=np.zeros(size, np.int32),
            position=np.full(size, -1, np.int32),
            borders=np.zeros(size + 1, np.int32),
            lower=np.zeros(size),
            upper=np.where(positive, np.inf, 0.0),
            scratch=np.zeros(size),
            matrix=np.zeros(kernels.DENSE_LIMIT**2),
        )
        self.arrays.lower[ONE] = self.arrays.upper[ONE] = 1.0
        self.restart(self.zeros)

    def restart(self, settled: Sequence[int]) -> None:
        """Forget the components. The variables in `settled` will be in none."""
        self.count = 0
        self.arrays.position[:] = -1
        self.rank = np.full(self.size, kernels.UNSEEN, np.int32)
        self.rank[[ONE, *settled]] = kernels.PLACED

    def decompose(self, roots: Iterable[int]) -> range:
        """The new components that the roots depend on, each after all that it depends on."""
        before = self.count
        if len(self.terms) <= NETWORKX_LIMIT:
            self.decompose_with_networkx(roots)
        else:
            self.decompose_with_kernel(roots)
        return range(before, self.count)

    def decompose_with_kernel(self, roots: Iterable[int]) -> None:
        find, stacks = native(kernels.find_components), np.empty((3, self.size), np.int32)
        for root in roots:
            if self.rank[root] == kernels.UNSEEN:
                self.count = find(self.arrays, root, self.count, self.rank, *stacks)

    def decompose_with_networkx(self, roots: Iterable[int]) -> None:
        import networkx

        arrays, graph = self.arrays, networkx.DiGraph()
        rows = np.repeat(np.arange(self.size), np.diff(arrays.starts))
        for factors in (arrays.left, arrays.right):
            is_open = self.rank[factors] == kernels.UNSEEN
            graph.add_edges_from(
                zip(rows[is_open].tolist(), factors[is_open].tolist(), strict=True)
            )
        graph.add_node(ONE)
        graph.add_edges_from((ONE, root) for root in roots if self.rank[root] == kernels.UNSEEN)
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
            self.rank[block] = kernels.PLACED

    def extent(self, component: int) -> tuple[int, int]:
        return int(self.arrays.borders[component]), int(self.arrays.borders[component + 1])

    def has_cycle(self, component: int) -> bool:
        arrays, (variable, *others) = self.arrays, self.members(component)[:2]
        terms = slice(arrays.starts[variable], arrays.starts[variable + 1])
        return bool(others) or variable in arrays.left[terms] or variable in arrays.right[terms]

    def adopt(self, block: Sequence[int], bounds: Bounds) -> None:
        """Take over bounds that were proved some other way. Rounding them is within `noise`."""
        self.arrays.lower[block] = [to_double(bounds.lower[variable]) for variable in block]
        self.arrays.upper[block] = [to_double(bounds.upper[variable]) for variable in block]

    def members(self, component: int) -> Any:
        return self.arrays.order[slice(*self.extent(component))]


def positive_variables(size: int, rows: Any, left: Any, right: Any) -> Any:
    positive, waiting = np.zeros(size, np.int32), np.full(size, -1, np.int32)
    positive[ONE] = 1
    link = np.empty(len(rows), np.int32)
    native(kernels.mark_positive)(len(rows), rows, left, right, positive, waiting, link)
    return positive.astype(bool)
