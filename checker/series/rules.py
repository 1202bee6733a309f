"""The proof rules for power series. docs/internals/series.md states each one with its proof.

The coefficients of z⁰ are an ordinary system, whose bounds come first. Given those, each further
coefficient solves a linear system, and it is always the same one.
"""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..rationals import INF, UNIT, ZERO, Interval, Rational
from ..rules import Block, Bounds, InvalidProof
from ..system import ONE
from .polynomials import NOTHING, UNITY, Polynomial, sum_of_products, width_for
from .system import MOST_DEGREE, SeriesSystem

MOST_PRECISION = 1 << 16

Side = Mapping[int, Polynomial]  # a variable that is missing has no bound on this side
Witness = Sequence[Polynomial]


class SeriesStep(NamedTuple):
    rule: str
    block: Block
    witnesses: tuple[Witness, ...] = ()
    bits: int = 0  # for Evaluate


class Part(NamedTuple):
    """The sum of a variable's coefficients of z ** first to z ** last."""

    variable: int
    first: int
    last: int


class SeriesBounds:
    """lower <= mu(scale * z) <= upper, in each coefficient up to that of z ** degree.

    `origin` bounds the system `at_zero`. A `scale` above 1 lifts a tail that falls fast, so that
    it needs no more bits than the first coefficients.
    """

    def __init__(
        self, system: SeriesSystem, origin: Bounds, degree: int, scale: Rational = UNIT
    ) -> None:
        if not 0 <= degree <= MOST_DEGREE or not 0 < scale.numerator < 1 << 64:
            raise InvalidProof("the degree or the scale of a series is out of range")
        width_for(scale.denominator, degree)
        self.system, self.origin, self.degree, self.scale = system, origin, degree, scale
        self.lower: dict[int, Polynomial] = {ONE: UNITY}
        self.upper: dict[int, Polynomial] = {ONE: UNITY}

    def total(self, part: Part) -> Interval:
        variable, first, last = part
        least = self.lower.get(variable, NOTHING).total(first, min(last, self.degree), self.scale)
        if last > self.degree or variable not in self.upper:
            return Interval(least, INF)
        return Interval(least, self.upper[variable].total(first, last, self.scale))

    def accept(self, step: SeriesStep, tick: Callable[[], None] = lambda: None) -> None:
        """Set the bounds by the step, or raise InvalidProof. The only way to a bound."""
        rule, block, witnesses, bits = step
        if not block or min(block) <= ONE or max(block) >= self.system.at_one.size:
            raise InvalidProof(f"{rule[:20]}: the block is empty or names an unknown variable")
        if len(set(block)) != len(block):
            raise InvalidProof(f"{rule[:20]}: the block names a variable twice")
        if any(
            len(w) != len(block) or max(p.length for p in w) > self.degree + 1 for w in witnesses
        ):
            raise InvalidProof(f"{rule[:20]}: a witness is not one cut series per variable")
        match rule, [dict(zip(block, witness, strict=True)) for witness in witnesses]:
            case "constant", []:
                constant(self, block)
            case "evaluate", [] if 0 <= bits <= MOST_PRECISION:
                evaluate(self, block, bits, tick)
            case "upper", [u]:
                upper(self, u, tick)
            case "lower", [low, v]:
                lower(self, low, {variable: p.at_zero() for variable, p in v.items()}, tick)
            case _:
                raise InvalidProof(f"there is no rule {rule[:20]!r} with these witnesses")

    def terms(self, variable: int) -> Iterator[tuple[Rational, int, int]]:
        """Those of its row that are not 0 in every coefficient up to the degree."""
        system, orders = self.system.at_one, self.system.orders
        room = self.degree - self.system.shifts[variable]
        for term in system.terms(variable):
            a, b = system.left[term], system.right[term]
            if orders[a] + orders[b] <= room and (c := system.coefficients[term]):
                yield c, a, b

    def image(self, variable: int, x: Side) -> Polynomial | None:
        """The row at x, or None if it reads a variable that x lacks."""
        shift, products = self.system.shifts[variable], []
        for c, a, b in self.terms(variable):
            if a not in x or b not in x:
                return None
            if (first := x[a]).packed and (second := x[b]).packed:
                products.append((c * self.scale**shift if shift else c, first, second))
        return sum_of_products(products, shift, self.degree)


def constant(bounds: SeriesBounds, block: Block) -> None:
    """Variables that read only each other, and no z, are their coefficients of z⁰."""
    inside = {ONE, *block}
    for variable in block:
        for _, a, b in bounds.terms(variable):
            if bounds.system.shifts[variable] or a not in inside or b not in inside:
                raise InvalidProof(f"Constant: variable {variable} may depend on z")
    for variable in block:
        least, most = bounds.origin[variable]
        bounds.lower[variable] = NOTHING if least is INF else Polynomial.constant(least)
        if most is not INF:
            bounds.upper[variable] = Polynomial.constant(most)


def evaluate(bounds: SeriesBounds, block: Block, bits: int, tick: Callable[[], None]) -> None:
    """f(lower) <= mu <= f(upper), row by row. It needs no witness, and is exact while it can be."""
    lower, upper = bounds.lower, bounds.upper
    for variable in block:
        tick()
        factors = {factor for _, a, b in bounds.terms(variable) for factor in (a, b)}
        least = bounds.image(variable, lower)
        is_exact = all(lower.get(factor) == upper.get(factor) for factor in factors)
        most = least if is_exact else bounds.image(variable, upper)
        if least is not None:
            lower[variable] = least.rounded(bits, 1)
        if most is not None:
            upper[variable] = most.rounded(bits, -1)


def upper(bounds: SeriesBounds, u: dict[int, Polynomial], tick: Callable[[], None]) -> None:
    """mu(0) <= u(0), and f(u) <= u in all further coefficients, give mu <= u."""
    x = ChainMap(u, bounds.upper)
    for variable, witness in u.items():
        tick()
        if not bounds.origin[variable].upper <= witness.at_zero():
            raise InvalidProof(f"Upper: mu(0) <= u(0) fails for variable {variable}")
        image = bounds.image(variable, x)
        if image is None or not image.is_below(witness):
            raise InvalidProof(f"Upper: f(u) <= u fails for variable {variable}")
    bounds.upper |= u


def lower(
    bounds: SeriesBounds,
    low: dict[int, Polynomial],
    v: Mapping[int, Rational],
    tick: Callable[[], None],
) -> None:
    """l(0) <= mu(0), l <= f(l) in all further coefficients, and J(l(0)) v < v give l <= mu."""
    x = ChainMap(low, bounds.lower)
    for variable, witness in low.items():
        tick()
        if not witness.at_zero() <= bounds.origin[variable].lower:
            raise InvalidProof(f"Lower: l(0) <= mu(0) fails for variable {variable}")
        image = bounds.image(variable, x)
        if image is None or not witness.is_below(image):
            raise InvalidProof(f"Lower: l <= f(l) fails for variable {variable}")
        slope = ZERO
        for c, a, b in () if bounds.system.shifts[variable] else bounds.terms(variable):
            slope += c * (v.get(a, ZERO) * x[b].at_zero() + x[a].at_zero() * v.get(b, ZERO))
        if not slope < v[variable]:
            raise InvalidProof(f"Lower: J(l(0)) v < v fails for variable {variable}")
    bounds.lower |= low
