"""Sets of integer points: a box, cut by polynomial inequalities."""

from collections.abc import Mapping
from math import lcm
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ...checker.rationals import UNIT, ZERO, Rational
from .polynomials import Polynomial, constant, symbol

Box: TypeAlias = Mapping[str, tuple[Rational | int, Rational | int]]


class Region(NamedTuple):
    """The points of the box at which no fact is negative."""

    box: Box
    facts: tuple[Polynomial, ...] = ()

    def least(self, value: Polynomial) -> Rational:
        """A lower bound on the value."""
        smaller = (value, *(value - fact for fact in self.facts))
        return max(least_on(self.box, each) for each in smaller)

    def most(self, value: Polynomial) -> Rational:
        return -self.least(-value)

    def fixed(self, value: Polynomial | None) -> Rational | None:
        """The one number that the value can be, if that is known."""
        if value is None or (least := self.least(value)) != self.most(value):
            return None
        return least

    def split(self, value: Polynomial) -> list[tuple["Region", bool]]:
        """Parts that cover the region, each with whether the value is at least 0 in it."""
        whole = value.times(mpq(lcm(*(int(c.denominator) for c in value.terms.values()))))
        parts = ((self.where(whole), True), (self.where(-whole - constant(1)), False))
        return [(part, holds) for part, holds in parts if part]

    def where(self, fact: Polynomial) -> "Region | None":
        """The part in which the fact is at least 0. None only if that is empty."""
        if self.least(fact) >= 0:
            return self
        if self.most(fact) < 0:
            return None
        box = dict(self.box)
        for monomial, slope in fact.terms.items():
            if len(monomial) == 1:
                edge = least_on(box, Polynomial([(monomial, slope)]) - fact) / slope
                low, high = box[monomial[0]]
                low, high = (
                    (max(low, -floor(-edge)), high) if slope > 0 else (low, min(high, floor(edge)))
                )
                if low > high:
                    return None
                box[monomial[0]] = low, high
        return Region(box, self.facts if least_on(box, fact) >= 0 else (*self.facts, fact))

    def with_any(self, low: int, high: int) -> tuple["Region", Polynomial]:
        """A new symbol, for some integer between the two."""
        if low == high:
            return self, constant(low)
        name = f"any{len(self.box)}"
        return Region({**self.box, name: (low, high)}, self.facts), symbol(name)

    def sides(self) -> list[Polynomial]:
        """What is nowhere negative: the distances from the box's faces, and the facts."""
        faces = [
            side
            for name, (low, high) in self.box.items()
            for side in (symbol(name) - constant(low), constant(high) - symbol(name))
        ]
        return [*faces, *self.facts]

    def distances(self) -> dict[str, Polynomial]:
        """Each symbol in terms of its distance from its lower end, which takes over its name."""
        return {
            name: constant(low) + symbol(name) if low < high else constant(low)
            for name, (low, high) in self.box.items()
        }


def least_on(box: Box, value: Polynomial) -> Rational:
    least = ZERO
    for monomial, coefficient in value.terms.items():
        low = high = UNIT
        for name in monomial:
            corners = [end * factor for end in (low, high) for factor in box[name]]
            low, high = min(corners), max(corners)
        least += coefficient * (low if coefficient > 0 else high)
    return least


def floor(value: Rational) -> int:
    return int(value.numerator // value.denominator)
