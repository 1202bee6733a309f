"""Positive polynomial systems x = f(x), in quadratic normal form."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from .fractions import Fractions, Indices
from .rationals import ZERO, Number, Rational
from .vectors.doubles import Doubles

ONE = 0  # not a variable: the factor that stands for the constant 1
CHUNK = 1 << 16  # rows at a time


class Values(Protocol):
    def __getitem__(self, variable: int, /) -> Number: ...


class System:
    """f[i] is the sum of coefficients[t] * x[left[t]] * x[right[t]] over t in terms(i)."""

    def __init__(
        self,
        starts: Sequence[int],
        coefficients: Sequence[Rational],
        left: Sequence[int],
        right: Sequence[int],
    ) -> None:
        self.starts, self.left, self.right = starts, left, right
        self.coefficients = Fractions.of(coefficients)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, System)
            and all(map(np.array_equal, self.arrays, other.arrays))
            and self.coefficients == other.coefficients
        )

    @cached_property
    def arrays(self) -> tuple[Indices, Indices, Indices]:
        """`starts`, `left` and `right` for NumPy. Those that `packed` gave are not copied."""
        starts, left, right = (
            np.asarray(p, np.int32) for p in (self.starts, self.left, self.right)
        )
        return starts, left, right

    @cached_property
    def rounded_table(self) -> Doubles:
        return Doubles.near(self.coefficients.table)

    @property
    def size(self) -> int:
        """The number of variables, with ONE."""
        return len(self.starts) - 1

    def terms(self, variable: int) -> range:
        return range(self.starts[variable], self.starts[variable + 1])

    def image(self, block: Iterable[int], x: Values) -> Iterator[Number]:
        """f(x) on the block. Lazy: each row sees `x` as it is when that row is asked for."""
        starts, left, right = self.starts, self.left, self.right
        table, codes = self.coefficients.table, self.coefficients.codes.data
        for variable in block:
            total: Number = ZERO
            for term in range(starts[variable], starts[variable + 1]):
                product: Number = table[codes[term]]
                if factor := left[term]:  # unless it is ONE
                    product *= x[factor]
                if factor := right[term]:
                    product *= x[factor]
                total = product if total is ZERO else total + product
            yield total

    def slope(self, x: Values, direction: Mapping[int, Rational]) -> Iterator[Number]:
        """J(x) * direction, on the block of the variables that `direction` has."""
        for variable in direction:
            total: Number = ZERO
            for term in self.terms(variable):
                left, right = self.left[term], self.right[term]
                if left in direction:
                    total += self.coefficients[term] * direction[left] * x[right]
                if right in direction:
                    total += self.coefficients[term] * x[left] * direction[right]
            yield total

    def is_linear(self, block: Iterable[int]) -> bool:
        """Whether no term of the block has both its factors in the block."""
        inside = set(block)
        terms = (term for variable in inside for term in self.terms(variable))
        return not any(self.left[term] in inside and self.right[term] in inside for term in terms)

    def is_positive(self, variable: int) -> bool:
        return variable < self.founded or bool(self.positive[variable])

    @cached_property
    def founded(self) -> int:
        """The first variable that has no positive term of earlier ones. Those before are positive.

        An explorer numbers each node after the one that leads to it, so it comes after them all.
        """
        (starts, left, right), signs = self.arrays, self.coefficients.signs()
        for first in range(1, self.size, CHUNK):
            borders = starts[first : first + CHUNK + 1]
            rows = np.repeat(np.arange(len(borders) - 1, dtype=np.int32), np.diff(borders))
            terms = slice(borders[0], borders[-1])
            founds = (np.maximum(left[terms], right[terms]) - first < rows) & (signs[terms] > 0)
            is_founded = np.zeros(len(borders) - 1, np.bool_)
            is_founded[rows[founds]] = True
            if not is_founded.all():
                return first + int(is_founded.argmin())
        return self.size

    @cached_property
    def positive(self) -> NDArray[np.bool_]:
        """The least set closed under "has a positive term whose factors are all in the set"."""
        known = bytearray(b"\1" * self.founded).ljust(self.size, b"\0")
        waiting: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        left, right, signs = self.left, self.right, self.coefficients.signs().data
        for first in range(self.founded, self.size):
            for candidate in self.terms(first):
                pending = [(first, candidate)] if signs[candidate] > 0 else []
                while pending:
                    variable, term = pending.pop()
                    missing = right[term] if known[left[term]] else left[term]
                    if not known[missing]:
                        waiting[missing].append((variable, term))
                    elif not known[variable]:
                        known[variable] = True
                        pending += waiting.pop(variable, ())
                if known[first]:
                    break
        return np.frombuffer(known, np.bool_)


def packed(values: NDArray[np.integer]) -> "array[int]":
    """Indices that both NumPy and a loop in Python read quickly."""
    indices = array("i")
    indices.frombytes(np.ascontiguousarray(values, np.intc).view(np.uint8).data)
    return indices


def exits_by_entry(exit_of: Sequence[int]) -> dict[int, list[int]]:
    exits = defaultdict(list)
    for variable in np.flatnonzero(np.asarray(exit_of) != -1).tolist():
        exits[exit_of[variable]].append(variable)
    return exits
