"""The order in which the variables of a series system are bounded, and one pass through it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....checker.model import Model
from ....checker.rationals import Rational
from ....checker.rules import Bounds, InvalidProof
from ....checker.series.rules import SeriesBounds, SeriesStep
from ....checker.series.system import MOST_DEGREE, SeriesSystem
from ....checker.system import ONE
from ....compiler.budget import Budget
from ..doubles.workspace import Workspace
from .arithmetics import Exact, OutOfReach
from .recurrence import Recurrence

BITS_KEPT_EXACT = 256


class Stage(NamedTuple):
    block: list[int]
    has_cycle: bool


class Product(NamedTuple):
    """A term: the degrees of its factors, and the first coefficient to which it adds."""

    left: int
    right: int
    order: int


class Pass(NamedTuple):
    bounds: SeriesBounds
    steps: list[SeriesStep]


class Plan:
    """`degrees` bounds the degree of each variable that the targets depend on."""

    def __init__(self, system: SeriesSystem, targets: Sequence[int], budget: Budget) -> None:
        self.system, self.targets, self.budget = system, set(targets), budget
        workspace = Workspace(system.at_one)
        self.constants = [target for target in self.targets if target in workspace.zeros]
        self.stages: list[Stage] = []
        self.degrees = dict.fromkeys([ONE, *self.constants], 0)
        self.products: list[Product] = []
        self.cyclic_products: list[Product] = []
        arrays = workspace.arrays
        starts, left, right = (a.tolist() for a in (arrays.row_starts, arrays.left, arrays.right))
        for component in workspace.decompose(targets):
            budget.tick()
            block = workspace.members(component).tolist()
            terms = [(v, left[t], right[t]) for v in block for t in range(starts[v], starts[v + 1])]
            self.place(block, terms)

    def place(self, block: list[int], terms: list[tuple[int, int, int]]) -> None:
        degrees, orders, shifts = self.degrees, self.system.orders, self.system.shifts
        has_cycle = not all(a in degrees and b in degrees for _, a, b in terms)
        degree = max(shifts[variable] for variable in block)
        degree += max(degrees.get(a, 0) + degrees.get(b, 0) for _, a, b in terms)
        is_endless = degree and has_cycle
        degrees |= dict.fromkeys(block, MOST_DEGREE if is_endless else min(degree, MOST_DEGREE))
        if not degree:
            self.constants += block
            return
        products = [
            Product(degrees[a], degrees[b], shifts[v] + orders[a] + orders[b]) for v, a, b in terms
        ]
        self.products += products
        self.cyclic_products += products if has_cycle else []
        if has_cycle or not self.stages or self.stages[-1].has_cycle:
            self.stages.append(Stage([], has_cycle))
        self.stages[-1].block.extend(block)

    def origin(self) -> Model:
        """The coefficients of z⁰, with those named that a rule reads."""
        read = [v for block, has_cycle in self.stages if has_cycle for v in block] + self.constants
        return replace(self.system.at_zero(), variables={str(v): v for v in read})

    def cells(self, degree: int) -> int:
        """How many coefficients the checker handles in one pass."""
        return int(np.minimum(factors_up_to(self.products, degree).sum(axis=1), degree).sum())

    def multiplications(self, degree: int) -> float:
        """How many the recurrence takes for one side, about."""
        lengths = np.minimum(factors_up_to(self.cyclic_products, degree).min(axis=1), degree / 2)
        return float((lengths + 4).sum() * degree)

    def run(self, origin: Bounds, degree: int, scale: Rational, numbers: Exact) -> Pass:
        """It raises OutOfReach if a step is not found."""
        found = Pass(SeriesBounds(self.system, origin, degree, scale), [])
        self.budget.require(self.cells(degree) * (100 + min(numbers.bits, 1000) // 2))
        if self.constants:
            self.propose(found, SeriesStep("constant", self.constants))
        orders = self.system.orders
        if beyond := sorted(target for target in self.targets if orders[target] > degree):
            self.propose(found, SeriesStep("constant", beyond))
        for whole, has_cycle in self.stages:
            if not (block := [variable for variable in whole if orders[variable] <= degree]):
                continue
            if has_cycle:
                self.bracket(found, block, numbers)
            else:
                bits = max(numbers.bits, BITS_KEPT_EXACT * (not self.cyclic_products))
                self.propose(found, SeriesStep("evaluate", block, bits=bits))
        return found

    def bracket(self, found: Pass, block: list[int], numbers: Exact) -> None:
        with numbers.context():
            below = Recurrence(found.bounds, block, -1, numbers, self.budget)
            lower, v = below.witness(), below.contracted()
            upper = lower
            if numbers.noise:
                upper = Recurrence(found.bounds, block, 1, numbers, self.budget).witness()
        self.propose(found, SeriesStep("upper", block, (upper,)))
        self.propose(found, SeriesStep("lower", block, (lower, v)))

    def propose(self, found: Pass, step: SeriesStep) -> None:
        self.budget.tick(f"checking {len(step.block):,} series exactly")
        try:
            with self.budget.stage("check"):
                found.bounds.accept(step, self.budget.tick)
        except InvalidProof as refusal:
            raise OutOfReach from refusal
        found.steps.append(step)


def factors_up_to(products: Sequence[Product], degree: int) -> NDArray[np.int64]:
    """The degrees of the two factors, for each term that a series of this degree has."""
    table = np.array(products, np.int64).reshape(-1, 3)
    return table[table[:, 2] <= degree, :2]
