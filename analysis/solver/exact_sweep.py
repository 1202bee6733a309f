"""A first pass over the components, for the exact values that come cheaply."""

from collections.abc import Callable, Sequence

from gmpy2 import mpq

from ...checker.numbers import INF, ZERO, Interval, Rational
from . import newton
from .elimination import weight
from .exact_values import prove_exact
from .ledger import Ledger
from .workspace import Workspace

ALLOWANCE = 300_000  # in terms of short numbers, for one system
LARGEST_CYCLE = 2500
ELIMINATION_ALLOWANCE = 40_000
HEAVIEST_VALUE = 64  # about 16,000 bits


class ExactSweep:
    def __init__(
        self,
        ledger: Ledger,
        workspace: Workspace,
        settle_failed: Callable[[int], None],
        wanted: bool,
    ) -> None:
        self.ledger, self.workspace, self.settle_failed = ledger, workspace, settle_failed
        self.allowance = ALLOWANCE if wanted else 0
        self.known: dict[int, Rational] = {0: mpq(1), **dict.fromkeys(workspace.zeros, ZERO)}
        self.unproposed: list[int] = []

    def sweep(self, components: range, may_guess: bool) -> list[range]:
        """Settle what the allowance covers, and give the runs of components that remain."""
        arrays, unsettled, start = self.workspace.arrays, [], components.start
        borders = arrays.borders[
            start : start + min(len(components), max(self.allowance, 0)) + 1
        ].tolist()
        for component, first, last in zip(components, borders, borders[1:], strict=False):
            if self.allowance <= 0:
                break
            if last - first == 1:
                settled = self.evaluate(int(arrays.order[first]), component, may_guess)
            else:
                settled = may_guess and last - first <= LARGEST_CYCLE and self.solve(component)
            if settled:
                if start < component:
                    unsettled.append(range(start, component))
                start = component + 1
        self.propose_evaluations()
        return [*unsettled, range(start, components.stop)]

    def evaluate(self, variable: int, component: int, may_guess: bool) -> bool:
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
                is_loop = variable in (system.left[term], system.right[term])
                return is_loop and may_guess and self.solve(component)
        known[variable] = total
        self.unproposed.append(variable)
        return True

    def solve(self, component: int) -> bool:
        ledger, arrays = self.ledger, self.workspace.arrays
        block: Sequence[int] = self.workspace.members(component).tolist()
        self.propose_evaluations()
        self.allowance -= 50 + 5 * len(block)
        ledger.budget.tick()
        if not ledger.has_exact_inputs(block):
            return False

        def estimate(index: int) -> Interval:
            return Interval(mpq(arrays.lower[block[index]]), mpq(arrays.upper[block[index]]))

        if not newton.bracket(self.workspace, component, ledger.budget):
            self.settle_failed(component)  # now, so that what depends on it can be exact too
        elif prove_exact(ledger, block, estimate, min(self.allowance, ELIMINATION_ALLOWANCE)):
            self.workspace.adopt(block, ledger.bounds)
        else:
            return False
        exact = [v for v in block if ledger.is_exact(v) and ledger.bounds.lower[v] is not INF]
        self.known |= {variable: ledger.bounds.lower[variable] for variable in exact}
        return True

    def propose_evaluations(self) -> None:
        block, self.unproposed = self.unproposed, []
        if block:
            self.ledger.propose("evaluate", block, [self.known[variable] for variable in block])
            self.workspace.adopt(block, self.ledger.bounds)
