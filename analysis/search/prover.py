"""Proves bounds on chosen variables, component by component, at a precision that can be raised."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ...checker.model import Model
from ...checker.rationals import Rational
from ...checker.vectors.doubles import Doubles
from ...compiler.budget import Budget
from .digits.acyclic import settle_acyclic
from .digits.exact_sweep import HEAVIEST_VALUE, ExactSweep
from .digits.hard_cases import HardCase
from .digits.precise import Precision
from .doubles import newton
from .doubles.ovi import Iteration, Method
from .doubles.workspace import Workspace
from .jit import kernels, scale_kernels
from .jit.native import native
from .ledger import Ledger

FIRST_BITS = 80  # for what doubles cannot do, until more is asked for
BATCH = 50_000  # components per step of the proof, so that a deadline can fall between steps
FINEST_OVI_EPS = 1e-13
SHARP = 1 - 1e-7
ROUND_OVERHEAD = 1000  # in terms


class Prover:
    def __init__(
        self,
        model: Model,
        method: Method,
        eps: float,
        budget: Budget,
        allowance: float,
        optimize: str = "never",
    ) -> None:
        self.method, self.budget = method, budget
        self.ledger = Ledger(model, budget, optimize)
        self.workspace = Workspace(model.system)
        self.exact = ExactSweep(self.ledger, self.workspace)
        self.estimated_until = -1  # doubles have bracketed the components before it, and fail on it
        self.precision = Precision(FIRST_BITS, budget, allowance)
        self.in_doubles, self.heaviest = True, float(HEAVIEST_VALUE)
        self.rounds = 0  # in which a cycle may be solved again, for its tiny members
        self.ovi_eps = max(eps / 4, FINEST_OVI_EPS)
        self.components = self.largest_component = self.guesses = 0
        if zeros := self.workspace.zeros:
            self.ledger.propose("upper", zeros, Doubles.scaled(np.zeros(len(zeros))))

    def prove(self, targets: Sequence[int], exactly: bool = True, depth: int = 0) -> None:
        """Bound the targets and all that they depend on, unless that is done at this precision.

        Without `exactly`, exact values are sought only where doubles fail. `depth` is the work,
        in terms, that the digits of a tiny target on or after a cycle are worth.
        """
        components = self.workspace.decompose(targets)
        if not components:
            return
        sizes = np.diff(self.workspace.arrays.borders[components.start : components.stop + 1])
        self.largest_component = max(self.largest_component, int(sizes.max()))
        self.components = max(self.components, components.stop)
        if not self.in_doubles:
            self.settle_all_precisely(components)
            return
        self.rounds = 0
        self.estimate(components)
        self.deepen(targets, components, depth)
        is_easy, unsettled = self.estimated_until == components.stop, [components]
        if not is_easy or (exactly and self.exact.could_settle(targets, components)):
            unsettled = self.exact.sweep(
                components, self.bracket_or_settle if self.method == Method() else None
            )
        for run in unsettled:
            self.exact.give_up(run)
            for start in run[::BATCH]:
                self.bracket_run(range(start, min(start + BATCH, run.stop)))

    def sharpen(self, bits: int, allowance: float, long_values: bool = False) -> bool:
        """Make the next proofs narrower, to at least `bits` if the method allows. False if not."""
        self.heaviest = math.inf if long_values else HEAVIEST_VALUE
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

    def deepen(self, targets: Sequence[int], components: range, allowance: int) -> None:
        """Estimate again in ever more rounds, while that uncovers targets that the floor hides."""
        arrays, variables = self.workspace.arrays, np.array(targets, np.intp)
        before = None
        while self.method == Method() and self.estimated_until == components.stop:
            is_blurred = arrays.lower[variables] < SHARP * arrays.upper[variables]
            units = arrays.exponents[variables][is_blurred]
            hidden = units[units < math.log2(newton.NEAR_FLOOR)].tolist()
            rounds = min(3 + 4 * self.rounds, allowance // (len(arrays.codes) + ROUND_OVERHEAD) - 1)
            if not hidden or hidden == before or rounds <= self.rounds:
                return
            allowance -= (rounds + 1) * (len(arrays.codes) + ROUND_OVERHEAD)
            before, self.rounds = hidden, rounds
            self.estimate(components)

    def first_failure(self, run: range) -> int:
        """The first component of the run that doubles cannot bracket, or the run's end."""
        largest = kernels.DENSE_LIMIT if self.method == Method() else 0
        least = newton.NEAR_FLOOR if self.rounds else 0.0
        component = max(run.start, min(self.estimated_until, run.stop))
        while component < run.stop and component != self.estimated_until:
            self.budget.tick(f"solving: component {component + 1:,} of {self.workspace.count:,}")
            stop = min(component + BATCH, run.stop)
            component = native(scale_kernels.bracket_components)(
                self.workspace.arrays, component, stop, largest, least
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
        if not self.workspace.has_cycle(component):
            return False
        if self.method == Method():
            return newton.bracket(self.workspace, component, self.budget, self.rounds)
        iteration = Iteration(self.workspace, component, self.method, self.budget)
        if succeeded := self.workspace.begin(component) and iteration.bracket(self.ovi_eps):
            self.workspace.normalise(component)
        self.guesses += iteration.guesses
        return succeeded

    def propose_bracket(self, run: range) -> None:
        if not run:
            return
        block = np.sort(self.workspace.variables(run))  # so that the checker reads memory in order
        self.budget.tick(f"checking {len(block):,} bounds")
        self.guesses += self.method == Method()
        if not self.ledger.propose("bracket", block, *self.workspace.bounds(block)):
            for component in run:  # doubles can overflow unseen, or flush a tiny input to zero
                self.settle_failed(component)

    def settle_failed(self, component: int) -> None:
        workspace, arrays = self.workspace, self.workspace.arrays
        members = workspace.members(component)
        block, guess = members.tolist(), workspace.bounds(members)[0]
        if not workspace.has_cycle(component):
            self.settle_precisely(block)
        elif self.method == Method():
            workspace.load(component)
            worst = native(kernels.residual)(
                arrays, *workspace.extent(component), arrays.lower, -1.0
            )
            self.settle_precisely(block, guess if worst <= 1.0 and guess.is_well_formed() else None)
        elif guess.is_well_formed():
            with self.precision.context():
                HardCase(self.ledger, block, self.precision).settle_from(guess)
        workspace.adopt(block, self.ledger.bounds)

    def settle_all_precisely(self, components: range) -> None:
        workspace = self.workspace
        for has_cycle, group in groupby(components, workspace.has_cycle):
            blocks = [workspace.members(component).tolist() for component in group]
            if not has_cycle:
                self.guesses += 1
                variables = [variable for (variable,) in blocks]
                rest = settle_acyclic(self.ledger, variables, self.precision, self.heaviest)
                blocks = [[variable] for variable in rest]
            for block in blocks:
                self.settle_precisely(block)

    def settle_precisely(
        self, block: Sequence[int], guess: Sequence[Rational] | None = None
    ) -> None:
        self.budget.tick(f"solving with {self.precision.bits} bits")
        self.guesses += 1
        with self.precision.context():
            HardCase(self.ledger, block, self.precision).settle(guess)
