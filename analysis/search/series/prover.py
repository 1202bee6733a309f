"""Chooses the degree, the scale and the arithmetic with which a series is as narrow as needed."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from gmpy2 import mpq

from ....checker.meaning import lemma_meaning
from ....checker.rationals import INF, UNIT, Rational
from ....checker.series.proof import SeriesProof
from ....checker.series.rules import MOST_PRECISION, Part, SeriesBounds
from ....checker.series.system import SeriesSystem
from ....compiler.budget import Budget, OutOfBudget
from ....compiler.systems.model import Compiled
from ...questions.needs import Need
from ...request.checked_options import FINEST_EPS, Settings
from ..precision import Attempt
from .arithmetics import Digits, Doubles, Exact, OutOfReach
from .plan import Pass, Plan
from .scales import steeper

FIRST_BITS = 100
PILOT = 256  # the first degree at which the fall of a tail is measured
LONG = 4096  # from this degree on, measuring it costs less than a pass that fails
EXACT_DEGREE = 200
DIGITS_WORK = 4e7  # in products of many digits, each about a quarter of a microsecond
DOUBLES_EPS = mpq(1, 10**13)


class SeriesProver:
    """`best` is always a checked proof, if only an empty one."""

    def __init__(
        self, system: SeriesSystem, need: Need, settings: Settings, budget: Budget
    ) -> None:
        self.need, self.eps, self.budget = need, mpq(settings.eps) / 8, budget
        with budget.stage("solve"), np.errstate(all="ignore"):
            self.plan = Plan(system, need.variables, budget)
            # An error in a coefficient of z⁰ counts again with each unit that is earned.
            finer = settings._replace(eps=max(settings.eps / 10_000, FINEST_EPS))
            self.origin = Attempt(Compiled(self.plan.origin()), 0, finer, budget)
            self.limit = self.origin.limit
            self.best = Pass(SeriesBounds(system, self.origin.proved.bounds, 0), [])
            try:
                if parts := self.lengthen():
                    self.sharpen(parts)
            except OutOfBudget as stop:
                self.limit = stop.limit

    def proof(self) -> SeriesProof:
        (bounds, steps), system = self.best, self.plan.system
        origin = lemma_meaning(self.origin.model), self.origin.steps
        return SeriesProof(
            system.at_one, system.shifts, *origin, bounds.degree, bounds.scale, steps
        )

    def lengthen(self) -> Sequence[Part] | None:
        """Raises the degree until the need says what it reads, or no more is affordable."""
        degree = self.need.degree
        if not self.affords(degree):  # a short series gives weak bounds too, and sooner
            self.best = self.first_pass(self.most_below(min(degree, LONG)), UNIT) or self.best
            return None
        if degree >= LONG and (parts := self.need.reads(self.empty(degree))):
            self.best = self.first_pass(degree, self.scale_for(parts)) or self.best
            return parts
        while found := self.first_pass(degree, UNIT):
            self.best = found
            parts = self.need.reads(found.bounds)
            longer = self.most_below(self.need.longer(found.bounds))
            if parts is not None or longer <= degree * 5 // 4:
                return parts
            degree = longer
        return None

    def first_pass(self, degree: int, scale: Rational) -> Pass | None:
        tries: list[tuple[Rational, Exact]] = [(scale, Doubles(FIRST_BITS))]
        if self.may_be_exact(degree):
            tries.insert(0, (UNIT, Exact()))
        tries += [(UNIT, Doubles(2 * FIRST_BITS, 38)), (UNIT, Digits(4 * FIRST_BITS, FIRST_BITS))]
        return next(filter(None, (self.run(degree, *each) for each in tries)), None)

    def sharpen(self, parts: Sequence[Part]) -> None:
        degree, scale = self.best.bounds.degree, self.best.bounds.scale
        if self.width(self.best, parts) <= self.eps:
            return
        if degree < LONG:
            scale = self.scale_for(parts)
        for numbers in self.finer(parts):
            if self.width(self.best, parts) <= self.eps or not (
                found := self.run(degree, scale, numbers)
            ):
                return
            before, after = self.width(self.best, parts), self.width(found, parts)
            if after <= before:
                self.best = found
            if type(numbers) is Digits and before <= 2 * after < 2:
                return  # the width comes from the coefficients of z⁰

    def finer(self, parts: Sequence[Part]) -> Iterator[Exact]:
        """More bits help a small value, and more digits any value."""
        bits, digits = 2 * FIRST_BITS, 60 + int(1 / self.eps).bit_length()
        while bits <= MOST_PRECISION:
            width = self.width(self.best, parts)
            if bits <= Doubles.MOST_BITS and (self.eps > DOUBLES_EPS or width >= 1):
                yield Doubles(bits)
            elif bits > digits:
                yield Digits(bits, digits)
            bits *= 2

    def width(self, found: Pass, parts: Sequence[Part]) -> Rational:
        """The greatest, relative to the upper bound."""
        intervals = [found.bounds.total(part) for part in parts]
        if any(interval.upper is INF for interval in intervals):
            return mpq(2)
        pairs = (interval.finite() for interval in intervals)
        return max((1 - least / most for least, most in pairs if most), default=mpq(0))

    def scale_for(self, parts: Sequence[Part]) -> Rational:
        """From shorter series, each of which is lifted by what the one before it showed."""
        goal, scale = min(part.first for part in parts), UNIT
        if not self.plan.cyclic_products or goal < PILOT // 8:
            return scale
        degree = goal // 8 ** max(1, math.ceil(math.log(goal / PILOT, 8)))
        while degree <= goal // 2 and (
            pilot := self.run(degree, scale, Doubles(Doubles.MOST_BITS))
        ):
            scale = steeper(pilot.bounds, [part.variable for part in parts], goal)
            degree *= 8
        return scale

    def run(self, degree: int, scale: Rational, numbers: Exact) -> Pass | None:
        if type(numbers) is Digits:
            products = self.plan.multiplications(degree) / (1 + degree / 2000)
            if (products + 10 * self.plan.cells(degree)) * (1 + numbers.bits / 500) > DIGITS_WORK:
                return None
        try:
            return self.plan.run(self.origin.proved.bounds, degree, scale, numbers)
        except OutOfReach:
            return None

    def may_be_exact(self, degree: int) -> bool:
        """A finer tolerance than usual is a sign that an equality has to be decided."""
        plan, origin, room = self.plan, self.origin, 1 if self.eps > DOUBLES_EPS * 10 else 8
        work = plan.multiplications(degree) + plan.cells(degree)
        if degree > EXACT_DEGREE * room or work > self.need.effort.fractions * room**2:
            return False
        return all(map(origin.prover.ledger.is_exact, origin.model.variables.values()))

    def affords(self, degree: int) -> bool:
        most, plan = self.need.effort, self.plan
        is_short = degree <= most.degree and plan.cells(degree) <= most.cells
        return is_short and plan.multiplications(degree) <= most.multiplications

    def most_below(self, degree: int) -> int:
        degree = min(degree, self.need.effort.degree)
        while degree and not self.affords(degree):
            degree = degree * 3 // 4
        return degree

    def empty(self, degree: int) -> SeriesBounds:
        return SeriesBounds(self.plan.system, self.origin.proved.bounds, degree)
