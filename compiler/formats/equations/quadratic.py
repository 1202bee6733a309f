"""Brings equations of any degree into quadratic form, with shared auxiliary variables."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from ....checker.rationals import UNIT, Rational
from ....checker.system import ONE, System
from ...automaton.arrays import indices, rationals
from ...systems.builder import SystemBuilder

# Named variables count up from 1 and auxiliary ones down from -1, so that sorting a product
# puts a named one last, which is the `right` slot of its term.
Monomial: TypeAlias = tuple[int, ...]  # sorted, of at most two factors
Polynomial: TypeAlias = dict[Monomial, Rational]  # with positive coefficients


class QuadraticForm:
    def __init__(self) -> None:
        self.rows: list[int] = []
        self.coefficients: list[Rational] = []
        self.monomials: list[Monomial] = []
        self.products: dict[Monomial, int] = {}
        self.sums: dict[frozenset[tuple[Monomial, Rational]], int] = {}
        self.auxiliaries = 0

    def fresh_variable(self) -> int:
        self.auxiliaries += 1
        return -self.auxiliaries

    def define(self, variable: int, polynomial: Polynomial) -> None:
        self.rows += [variable] * len(polynomial)
        self.monomials += polynomial
        self.coefficients += polynomial.values()

    def monomial(self, factors: Iterable[int]) -> Monomial:
        ordered = sorted(factors)
        if len(ordered) <= 2:
            return tuple(ordered)
        prefix = ordered[0]
        for factor in ordered[1:-1]:
            prefix = self.product_variable((min(prefix, factor), max(prefix, factor)))
        return min(prefix, ordered[-1]), max(prefix, ordered[-1])

    def power(self, base: int, exponent: int) -> Monomial:
        if exponent < 2:
            return (base,) * exponent
        if exponent % 2:
            return self.monomial([self.product_variable(self.power(base, exponent - 1)), base])
        return (self.product_variable(self.power(base, exponent // 2)),) * 2

    def product_variable(self, monomial: Monomial) -> int:
        if len(monomial) == 1:
            return monomial[0]
        if monomial not in self.products:
            self.products[monomial] = variable = self.fresh_variable()
            self.define(variable, {monomial: UNIT})
        return self.products[monomial]

    def sum_variable(self, polynomial: Polynomial) -> int:
        key = frozenset(polynomial.items())
        if key not in self.sums:
            self.sums[key] = variable = self.fresh_variable()
            self.define(variable, polynomial)
        return self.sums[key]

    def star_variable(self, polynomial: Polynomial) -> int:
        """The sum of all powers of the polynomial."""
        star = self.fresh_variable()
        if len(polynomial) > 1:
            polynomial = {(self.sum_variable(polynomial),): UNIT}
        repeated = {self.monomial([star, *factors]): c for factors, c in polynomial.items()}
        self.define(star, {(): UNIT, **repeated})
        return star

    def build(self, order: Sequence[int]) -> System:
        """The named variables come first, in this order."""
        builder = SystemBuilder()
        named, auxiliary = builder.variables(len(order)), builder.variables(self.auxiliaries)
        # A negative index counts from the end, where the auxiliary variables are.
        index = np.concatenate([indices([ONE]), named, auxiliary[::-1]])
        index[indices(order)] = named
        left = indices([factors[0] if len(factors) == 2 else ONE for factors in self.monomials])
        right = indices([factors[-1] if factors else ONE for factors in self.monomials])
        rows = indices(self.rows)
        builder.add(index[rows], rationals(self.coefficients), index[left], index[right])
        return builder.build()
