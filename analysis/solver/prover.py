"""Proves bounds on chosen variables, component by component, at a precision that can be raised."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...checker.model import Model
from ...checker.numbers import ZERO
from ...compiler.budget import Budget
from ..jit import kernels
from ..jit.native import native
from . import newton
from .doubles import to_rationals
from .exact_sweep import ExactSweep
from .hard_cases import HardCase
from .ledger import Ledger
from .ovi import Iteration, Method
from .precise import Precision
from .workspace import Workspace

FIRST_BITS = 80  # for what doubles cannot do, until more is asked for
BATCH = 50_000  # components per step of the proof, so that a deadline can fall between steps
FINEST_OVI_EPS = 1e-13


class Prover:
    def __init__(
        self, model: Model, method: Method, eps: float, budget: Budget, allowance: float
    ) -> None:
        self.method, self.budget = method, budget
        self.ledger = Ledger(model, budget)
        self.workspace = Workspace(model.system)
        # The values of a truncated model are no answers, so exact ones would be wasted.
        self.exact = ExactSweep(
            self.ledger, self.workspace, self.settle_failed, wanted=model.unexplored is None
        )
        self.precision = Precision(FIRST_BITS, budget, allowance)
        self.in_doubles = True
        self.ovi_eps = max(eps / 4, FINEST_OVI_EPS)
        self.components = self.largest_component = self.guesses = 0
        if zeros := self.workspace.zeros:
            self.ledger.propose("upper", zeros, [ZERO] * len(zeros))

    def prove(self, targets: Iterable[int]) -> None:
        """Bound the targets and all that they depend on, unless that is done at this precision."""
        components = self.workspace.decompose(targets)
        sizes = np.diff(self.workspace.arrays.borders[components.start : components.stop + 1])
        self.largest_component = max(self.largest_component, int(sizes.max(initial=0)))
        self.components = max(self.components, components.stop)
        if not self.in_doubles:
            for component in components:
                self.settle_precisely(self.workspace.members(component).tolist())
            return
        unsettled = self.exact.sweep(components, may_guess=self.method == Method())
        for run in unsettled:
            for start in run[::BATCH]:
                self.bracket_run(range(start, min(start + BATCH, run.stop)))

    def sharpen(self, bits: int, allowance: float) -> bool:
        """Make the next proofs narrower, to at least `bits` if the method allows. False if not."""
        if self.method != Method():
            if self.ovi_eps <= FINEST_OVI_EPS:
                return False
            self.ovi_eps = max(self.ovi_eps / 100, FINEST_OVI_EPS)
        else:
            self.precision = Precision(max(bits, 2 * self.precision.bits), self.budget, allowance)
            self.in_doubles = False
        self.workspace.restart(list(filter(self.ledger.is_exact, range(self.workspace.size))))
        return True

    def bracket_run(self, run: range) -> None:
        """One Bracket step for as many consecutive components as doubles can do."""
        largest = kernels.DENSE_LIMIT if self.method == Method() else 0
        unproposed = component = run.start
        while component < run.stop:
            self.budget.tick(f"solving: component {component + 1:,} of {self.workspace.count:,}")
            bracket = native(kernels.bracket_components)
            component = bracket(self.workspace.arrays, component, run.stop, largest)
            if component < run.stop and not self.bracket_one(component):
                self.propose_bracket(range(unproposed, component))
                self.settle_failed(component)
                unproposed = component + 1
            component += 1
        self.propose_bracket(range(unproposed, run.stop))

    def bracket_one(self, component: int) -> bool:
        if self.method == Method() or not self.workspace.has_cycle(component):
            return newton.bracket(self.workspace, component, self.budget)
        iteration = Iteration(self.workspace, component, self.method, self.budget)
        succeeded = iteration.bracket(self.ovi_eps)
        self.guesses += iteration.guesses
        return succeeded

    def propose_bracket(self, run: range) -> None:
        if not run:
            return
        arrays = self.workspace.arrays
        block = arrays.order[arrays.borders[run.start] : arrays.borders[run.stop]]
        self.budget.tick(f"checking {len(block):,} bounds exactly")
        self.guesses += self.method == Method()
        lower, upper = to_rationals(arrays.lower[block]), to_rationals(arrays.upper[block])
        if not self.ledger.propose("bracket", block.tolist(), lower, upper):
            for component in run:  # doubles can overflow unseen, or flush a tiny input to zero
                self.settle_failed(component)

    def settle_failed(self, component: int) -> None:
        arrays, members = self.workspace.arrays, self.workspace.members(component)
        block, bounds = members.tolist(), self.ledger.bounds
        worst = native(kernels.residual)(
            arrays, *self.workspace.extent(component), arrays.lower, -1.0
        )
        guess = arrays.lower[members].tolist()
        if self.method == Method() or not self.workspace.has_cycle(component):
            self.settle_precisely(block, guess if worst <= 1.0 else None)
        elif all(map(math.isfinite, guess)):
            with self.precision.context():
                HardCase(self.ledger, block, self.precision).settle_from(guess)
        self.workspace.adopt(block, bounds)

    def settle_precisely(self, block: Sequence[int], guess: Sequence[float] | None = None) -> None:
        self.budget.tick(f"solving with {self.precision.bits} bits")
        self.guesses += 1
        with self.precision.context():
            HardCase(self.ledger, block, self.precision).settle(guess)
