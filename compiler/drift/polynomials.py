"""Polynomials with exact coefficients, in symbols that stand for integers."""

from collections.abc import Iterable, Mapping
from math import prod
from typing import TypeAlias

from gmpy2 import mpq

from ...checker.rationals import UNIT, ZERO, Rational

Monomial: TypeAlias = tuple[str, ...]  # sorted, with a symbol once per power


class Polynomial:
    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Monomial, Rational]] = ()) -> None:
        summed: dict[Monomial, Rational] = {}
        for monomial, coefficient in terms:
            summed[monomial] = summed.get(monomial, ZERO) + coefficient
        self.terms = {monomial: value for monomial, value in summed.items() if value}

    def __add__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial((*self.terms.items(), *other.terms.items()))

    def __neg__(self) -> "Polynomial":
        return self.times(-UNIT)

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        return Polynomial(
            (tuple(sorted(first + second)), a * b)
            for first, a in self.terms.items()
            for second, b in other.terms.items()
        )

    def times(self, factor: Rational) -> "Polynomial":
        return Polynomial((monomial, value * factor) for monomial, value in self.terms.items())

    @property
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @property
    def is_integral(self) -> bool:
        return all(value.denominator == 1 for value in self.terms.values())

    def at(self, values: Mapping[str, "Polynomial"]) -> "Polynomial":
        """With every symbol replaced by its value, all at once."""
        return total(
            prod(map(values.__getitem__, monomial), start=constant(value))
            for monomial, value in self.terms.items()
        )


def constant(value: Rational | int) -> Polynomial:
    return Polynomial([((), mpq(value))])


def symbol(name: str) -> Polynomial:
    return Polynomial([((name,), UNIT)])


def total(addends: Iterable[Polynomial]) -> Polynomial:
    return Polynomial(term for addend in addends for term in addend.terms.items())
