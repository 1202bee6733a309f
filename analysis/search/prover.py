"""Proves bounds on chosen variables, component by component, at a precision that can be raised."""

import math
from collections.abc import Sequence

import numpy as np

from ...checker.model import Model
from ...checker.rationals import ZERO
from ...compiler.budget import Budget
from .digits.exact_sweep import ExactSweep
from .digits.hard_cases import HardCase
from .digits.precise import Precision
from .doubles import newton
from .doubles.conversion import to_rationals
from .doubles.ovi import Iteration, Method
from .doubles.workspace import Workspace
from .jit import kernels
from .jit.native import native
from .ledger import Ledger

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
        self.exact = ExactSweep(self.ledger, self.workspace)
        self.estimated_until = -1  # doubles have bracketed the components before it, and fail on it
        self.precision = Precision(FIRST_BITS, budget, allowance)
        self.in_doubles = True
        self.ovi_eps = max(eps / 4, FINEST_OVI_EPS)
        self.components = self.largest_component = self.guesses = 0
        if zeros := self.workspace.zeros:
            self.ledger.propose("upper", zeros, [ZERO] * len(zeros))

    def prove(self, targets: Sequence[int], exactly: bool = True) -> None:
        """Bound the targets and all that they depend on, unless that is done at this precision.

        Without `exactly`, exact values are sought only where doubles fail.
        """
        components = self.workspace.decompose(targets)
        if not components:
            return
        sizes = np.diff(self.workspace.arrays.borders[components.start : components.stop + 1])
        self.largest_component = max(self.largest_component, int(sizes.max()))
        self.components = max(self.components, components.stop)
        if not self.in_doubles:
            for component in components:
                self.settle_precisely(self.workspace.members(component).tolist())
            return
        self.estimate(components)
        is_easy, unsettled = self.estimated_until == components.stop, [components]
        if not is_easy or (exactly and self.exact.could_settle(targets, components)):
            unsettled = self.exact.sweep(
                components, self.bracket_or_settle if self.method == Method() else None
            )
        for run in unsettled:
            self.exact.give_up(run)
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

    def estimate(self, components: range) -> None:
        """Bracket components in doubles, up to the first that fails. Nothing is proposed yet."""
        self.estimated_until = -1
        self.estimated_until = self.first_failure(components)

    def first_failure(self, run: range) -> int:
        """The first component of the run that doubles cannot bracket, or the run's end."""
        largest = kernels.DENSE_LIMIT if self.method == Method() else 0
        component = max(run.start, min(self.estimated_until, run.stop))
        while component < run.stop and component != self.estimated_until:
            self.budget.tick(f"solving: component {component + 1:,} of {self.workspace.count:,}")
            stop = min(component + BATCH, run.stop)
            component = native(kernels.bracket_components)(
                self.workspace.arrays, component, stop, largest
            )
            if component < stop:
                if not self.bracket_one(component):
                    break
                component += 1
        return component

    def bracket_run(self, run: range) -> None:
        """One Bracket step for as many consecutive components as doubles can do."""
        while run:
            failure = self.first_failure(run)
            self.propose_bracket(range(run.start, failure))
            if failure < run.stop:
                self.settle_failed(failure)
            run = range(failure + 1, run.stop)

    def bracket_or_settle(self, component: int) -> bool:
        succeeded = self.first_failure(range(component, component + 1)) > component
        if not succeeded:
            self.settle_failed(component)
        return succeeded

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
        block = np.sort(self.workspace.variables(run))  # so that the checker reads memory in order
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
