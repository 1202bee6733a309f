"""The proof rules. docs/internals/proof-rules.md states each one with its proof.

A proof is a list of steps. Each tightens the bounds on a block of variables, and reads all
other variables at the bounds proved before it. Those start as [0, inf], so no order of
steps can be unsound, and a step that is refused changes nothing.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from operator import eq, ge, gt, le, lt
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .rationals import INF, UNIT, ZERO, Interval, Number, Rational, finite
from .system import ONE, System
from .vectors.columns import Column, Point
from .vectors.doubles import Doubles

if TYPE_CHECKING:
    from .filter import Filter

Block = Sequence[int]
Vector = Sequence[Rational]


class InvalidProof(Exception):
    """A premise does not hold, or the certificate is malformed."""


class Step(NamedTuple):
    rule: str
    block: Block
    witnesses: tuple[Vector, ...] = ()


class Bounds:
    """What is proved so far: lower <= mu <= upper, for the least solution mu of the system.

    `exit_of[i]` is the entry that variable i is an exit of, or -1. It is empty unless the
    weights of the model add up to at most 1. Without a filter, all arithmetic is exact.
    """

    def __init__(
        self, system: System, exit_of: Sequence[int] = (), filter: "Filter | None" = None
    ) -> None:
        if min(system.coefficients.table, default=ZERO) < 0:
            raise InvalidProof("a coefficient is negative")
        self.system, self.exit_of, self.filter = system, exit_of, filter
        self.lower, self.upper = Column(system.size, ZERO), Column(system.size, INF)
        self.lower[ONE] = self.upper[ONE] = UNIT

    def __getitem__(self, variable: int) -> Interval:
        return Interval(self.lower[variable], self.upper[variable])

    def total(self, block: Block) -> Interval:
        return Interval(self.lower.total(block), self.upper.total(block))

    def accept(self, step: Step) -> None:
        """Tighten the bounds by the step, or raise InvalidProof. The only way to a bound."""
        rule, block, witnesses = step
        if (rule, len(witnesses)) not in RULES:
            raise InvalidProof(f"there is no rule {rule[:20]!r} with {len(witnesses)} witnesses")
        ordered = np.sort(block)
        if not len(block) or ordered[0] <= ONE or ordered[-1] >= self.system.size:
            raise InvalidProof(f"{rule}: the block is empty or names an unknown variable")
        if (ordered[1:] == ordered[:-1]).any():
            raise InvalidProof(f"{rule}: the block names a variable twice")
        for witness in witnesses:
            if len(witness) != len(block) or not is_finite(witness):
                raise InvalidProof(f"{rule}: a witness is not one finite fraction per variable")
            if not isinstance(witness, Doubles) and min(witness) < 0:
                raise InvalidProof(f"{rule}: a witness is negative")
        if not self.filter:  # each is read several times
            witnesses = tuple(map(as_fractions, witnesses))
        RULES[rule, len(witnesses)](self, block, *witnesses)


def upper(bounds: Bounds, block: Block, u: Vector) -> None:
    """f(u) <= u gives mu <= u."""
    require_image("Upper: f(u) <= u", bounds, bounds.upper, block, le, u)
    reduce_upper(bounds, block, u)


def lower(bounds: Bounds, block: Block, low: Vector, v: Vector) -> None:
    """l <= f(l) and J(l) v < v give l <= mu."""
    require_image("Lower: l <= f(l)", bounds, bounds.lower, block, ge, low)
    slope = bounds.system.slope(Point(bounds.lower, block, low), dict(zip(block, v, strict=True)))
    require("Lower: J(l) v < v", block, slope, lt, v)
    raise_lower(bounds, block, low)


def bracket(bounds: Bounds, block: Block, low: Vector, u: Vector) -> None:
    """l <= f(l), l <= u and f(u) < u give l <= mu <= u: Upper, and Lower with v = u - l."""
    if not (
        bounds.filter
        and isinstance(low, Doubles)
        and isinstance(u, Doubles)
        and bounds.filter.ordered(low, u).all()
    ):
        require("Bracket: l <= u", block, low, le, u)
    require_image("Bracket: l <= f(l)", bounds, bounds.lower, block, ge, low)
    require_image("Bracket: f(u) < u", bounds, bounds.upper, block, lt, u)
    raise_lower(bounds, block, low)
    reduce_upper(bounds, block, u)


def step(bounds: Bounds, block: Block, low: Vector) -> None:
    """l' <= f(l) for a proved l gives l' <= mu."""
    require("Step: l' <= f(l)", block, low, le, bounds.system.image(block, bounds.lower))
    raise_lower(bounds, block, low)


def mass(bounds: Bounds, block: Block) -> None:
    """The exits of one entry have probabilities that add up to at most 1."""
    entries = {bounds.exit_of[i] if i < len(bounds.exit_of) else -1 for i in block}
    if len(entries) != 1 or -1 in entries:
        raise InvalidProof("Mass: these are not exits of one entry, with weights of at most 1")
    spare = 1 - finite(bounds.total(block).lower)
    reduce_upper(bounds, block, [bounds.lower[variable] + spare for variable in block])


def evaluate(bounds: Bounds, block: Block, q: Vector) -> None:
    """Exact without a cycle: a variable whose terms are all known exactly is their sum."""
    least = bounds.system.image(block, bounds.lower)
    most = bounds.system.image(block, bounds.upper)
    with undone_if_refused(bounds, block):
        for variable, value, low, high in zip(block, q, least, most, strict=True):
            if not low == value == high:
                raise InvalidProof(f"Evaluate: q = f(exact values) fails for variable {variable}")
            bounds.lower[variable] = bounds.upper[variable] = value


def exact(bounds: Bounds, block: Block, q: Vector, v: Vector) -> None:
    """q = f(q), mu > 0 and J(q) v <= v for a v > 0 give mu = q, where the inputs are exact."""
    system = bounds.system
    require_positive("Exact", system, block)
    require("Exact: v > 0", block, v, gt, [ZERO] * len(v))
    above, below = Point(bounds.upper, block, q), Point(bounds.lower, block, q)
    require("Exact: q = f(q) at the upper bounds", block, q, eq, system.image(block, above))
    require("Exact: q = f(q) at the lower bounds", block, q, eq, system.image(block, below))
    slope = system.slope(below, dict(zip(block, v, strict=True)))
    require("Exact: J(q) v <= v", block, slope, le, v)
    raise_lower(bounds, block, q)
    reduce_upper(bounds, block, q)


def infinite(bounds: Bounds, block: Block, w: Vector) -> None:
    """mu > 0 and J(l) w > w for a proved l and a w > 0 give mu = inf; >= does if linear."""
    system = bounds.system
    require_positive("Infinite", system, block)
    require("Infinite: w > 0", block, w, gt, [ZERO] * len(w))
    slope = system.slope(bounds.lower, dict(zip(block, w, strict=True)))
    require("Infinite: J(l) w > w", block, slope, ge if system.is_linear(block) else gt, w)
    raise_lower(bounds, block, [INF] * len(block))


def spread(bounds: Bounds, block: Block) -> None:
    """A variable is infinite if it has a term of positive factors, one of them infinite."""
    system = bounds.system
    with undone_if_refused(bounds, block):
        for variable in block:
            if not any(
                system.coefficients[term] > 0 and bounds.lower[a] is INF and system.is_positive(b)
                for term in system.terms(variable)
                for factors in [(system.left[term], system.right[term])]
                for a, b in (factors, factors[::-1])
            ):
                raise InvalidProof(f"Spread: variable {variable} has no infinite term")
            bounds.lower[variable] = INF


RULES: dict[tuple[str, int], Callable[..., None]] = {
    ("upper", 1): upper,
    ("lower", 2): lower,
    ("bracket", 2): bracket,
    ("step", 1): step,
    ("mass", 0): mass,
    ("evaluate", 1): evaluate,
    ("exact", 2): exact,
    ("infinite", 1): infinite,
    ("spread", 0): spread,
}

Relation = Callable[[Number, Number], bool]


def require(
    premise: str, block: Block, left: Iterable[Number], holds: Relation, right: Iterable[Number]
) -> None:
    for variable, first, second in zip(block, left, right, strict=True):
        if not holds(first, second):
            raise InvalidProof(f"{premise} fails for variable {variable}")


def require_image(
    premise: str, bounds: Bounds, outside: Column, block: Block, holds: Relation, w: Vector
) -> None:
    """`holds(f(w), w)`, with all other variables at `outside`."""
    rows, values = block, w
    if bounds.filter and isinstance(w, Doubles):
        variables = np.asarray(block, np.intp)
        is_open = ~bounds.filter.confirmed(variables, w, holds, outside.rounded())
        rows, values = variables[is_open].tolist(), w.at(is_open)
    if len(rows):
        require(premise, rows, bounds.system.image(rows, Point(outside, block, w)), holds, values)


def is_finite(witness: Vector) -> bool:
    if isinstance(witness, Doubles):
        return witness.is_well_formed()
    return set(map(type, witness)) == {type(ZERO)}


def as_fractions(witness: Vector) -> Vector:
    return list(witness) if isinstance(witness, Doubles) and witness.is_short() else witness


def require_positive(rule: str, system: System, block: Block) -> None:
    for variable in block:
        if not system.is_positive(variable):
            raise InvalidProof(f"{rule}: mu > 0 fails for variable {variable}")


def raise_lower(bounds: Bounds, block: Block, values: Sequence[Number]) -> None:
    bounds.lower.tighten(block, values, gt)


def reduce_upper(bounds: Bounds, block: Block, values: Sequence[Number]) -> None:
    bounds.upper.tighten(block, values, lt)


@contextmanager
def undone_if_refused(bounds: Bounds, block: Block) -> Iterator[None]:
    """A refused step is left out of the proof, so no later step may rest on a part of it."""
    lower, upper = [bounds.lower[i] for i in block], [bounds.upper[i] for i in block]
    try:
        yield
    except InvalidProof:
        for variable, low, high in zip(block, lower, upper, strict=True):
            bounds.lower[variable], bounds.upper[variable] = low, high
        raise
