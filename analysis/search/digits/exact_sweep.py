"""A pass over the components, for the exact values that come cheaply."""

from collections.abc import Callable, Sequence

import numpy as np

from ....checker.rationals import INF, UNIT, ZERO, Interval, Rational
from ....checker.system import ONE
from ..doubles.workspace import Workspace
from ..jit import graph_kernels
from ..jit.native import native
from ..ledger import Ledger
from .elimination import BITS_PER_UNIT_OF_WORK, weight
from .exact_values import prove_exact, simple_fraction_in

ALLOWANCE = 300_000  # in terms of short numbers, for one system
LARGEST_CYCLE = 2500
ELIMINATION_ALLOWANCE = 40_000
HEAVIEST_VALUE = 16  # about 4,000 bits; a report would round a longer one anyway


class ExactSweep:
    def __init__(self, ledger: Ledger, workspace: Workspace) -> None:
        self.ledger, self.workspace, self.allowance = ledger, workspace, ALLOWANCE
        self.known: dict[int, Rational] = {ONE: UNIT, **dict.fromkeys(workspace.zeros, ZERO)}
        self.inexact = np.zeros(workspace.size, np.int32)
        self.unproposed: list[int] = []

    def could_settle(self, targets: Sequence[int], components: range) -> bool:
        """Whether any target may come out exact, judging by the largest component in doubles."""
        arrays = self.workspace.arrays
        sizes = np.diff(arrays.borders[components.start : components.stop + 1])
        largest = components[int(sizes.argmax())]
        nonlinear = self.workspace.nonlinear_factor(largest)
        if sizes.max() > LARGEST_CYCLE or (
            nonlinear and not simple_fraction_in(self.estimate(nonlinear))
        ):
            self.inexact[self.workspace.members(largest)] = 1
        limits = self.allowance, HEAVIEST_VALUE * BITS_PER_UNIT_OF_WORK
        spread = native(graph_kernels.spread_marks)
        spread(arrays, components.start, components.stop, self.inexact, *limits)
        return not self.inexact[np.array(targets, np.intp)].all()

    def give_up(self, components: range) -> None:
        self.inexact[self.workspace.variables(components)] = 1

    def sweep(self, components: range, bracket: Callable[[int], bool] | None) -> list[range]:
        """Settle what the allowance covers, and give the runs of components that remain.

        `bracket` leaves bounds of a component in the workspace, or settles it and gives False.
        Without it, only components without a cycle are settled.
        """
        arrays, unsettled, start = self.workspace.arrays, [], components.start
        borders = arrays.borders[start : components.stop + 1]
        hopeful = np.flatnonzero(self.inexact[arrays.order[borders[:-1]]] == 0)[:ALLOWANCE]
        firsts, sizes = arrays.order[borders[hopeful]].tolist(), np.diff(borders)[hopeful].tolist()
        for component, variable, size in zip(
            (hopeful + start).tolist(), firsts, sizes, strict=True
        ):
            if self.allowance <= 0:
                break
            settled = self.evaluate(variable) if size == 1 else None
            if settled is None and bracket and size <= LARGEST_CYCLE:
                settled = self.solve(component, bracket)
            if settled:
                if start < component:
                    unsettled.append(range(start, component))
                start = component + 1
        self.propose_evaluations()
        return [*unsettled, range(start, components.stop)]

    def evaluate(self, variable: int) -> bool | None:
        """Whether the variable is now known, or None if it depends on itself."""
        system, known, total = self.ledger.system, self.known, ZERO
        self.allowance -= 2
        for term in system.terms(variable):
            left, right = known.get(system.left[term]), known.get(system.right[term])
            if left is not None and right is not None:
                total += system.coefficients[term] * left * right
                cost = weight(total)
                self.allowance -= cost
                if cost > HEAVIEST_VALUE or self.allowance < 0:
                    return False
            elif left != 0 and right != 0:
                return None if variable in (system.left[term], system.right[term]) else False
        known[variable] = total
        self.unproposed.append(variable)
        return True

    def solve(self, component: int, bracket: Callable[[int], bool]) -> bool:
        ledger, block = self.ledger, self.workspace.members(component).tolist()
        self.propose_evaluations()
        self.allowance -= 50 + 5 * len(block)
        ledger.budget.tick()
        if not ledger.has_exact_inputs(block):
            return False
        if bracket(component):
            allowance = min(self.allowance, ELIMINATION_ALLOWANCE)
            if not prove_exact(ledger, block, lambda index: self.estimate(block[index]), allowance):
                return False
            self.workspace.adopt(block, ledger.bounds)
        exact = {v: ledger.bounds.lower[v] for v in block if ledger.is_exact(v)}
        self.known |= {variable: value for variable, value in exact.items() if value is not INF}
        return True

    def estimate(self, variable: int) -> Interval:
        lower, upper = self.workspace.bounds(np.array([variable], np.int32))
        return Interval(lower[0], upper[0])

    def propose_evaluations(self) -> None:
        block, self.unproposed = self.unproposed, []
        if block:
            self.ledger.propose("evaluate", block, [self.known[variable] for variable in block])
            self.workspace.adopt(block, self.ledger.bounds)
