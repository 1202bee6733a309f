"""Collects terms, whole arrays at a time, into a polynomial system."""

from array import array

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...checker.fractions import Fractions
from ...checker.rationals import UNIT, Rational
from ...checker.system import ONE, System
from ..automaton.arrays import Indices


class SystemBuilder:
    def __init__(self) -> None:
        self.size = 1
        self.batches: list[tuple[Indices, Indices, Indices]] = []
        self.coefficients: list[Fractions] = []
        self.add([])

    def variables(self, count: int) -> Indices:
        self.size += count
        return np.arange(self.size - count, self.size, dtype=np.int32)

    def add(
        self,
        rows: ArrayLike,
        coefficients: Fractions | Rational = UNIT,
        left: ArrayLike = ONE,
        right: ArrayLike = ONE,
    ) -> None:
        """Adds coefficient * left * right to each row. Any of them may be one value for all."""
        row, first, second = (np.asarray(part, dtype=np.int32) for part in (rows, left, right))
        if not isinstance(coefficients, Fractions):
            coefficients = Fractions.repeated(coefficients, 1)
        row, codes, first, second = map(
            np.ravel, np.broadcast_arrays(row, coefficients.codes, first, second)
        )
        self.batches.append((row, first, second))
        self.coefficients.append(Fractions(coefficients.table, codes))

    def sum_of(self, addends: list[int]) -> int:
        if len(addends) == 1:
            return addends[0]
        total = int(self.variables(1)[0])
        self.add(total, left=addends)
        return total

    def build(self) -> System:
        rows, left, right = map(np.concatenate, zip(*self.batches, strict=True))
        coefficients = Fractions.joined(self.coefficients)
        order = np.argsort(rows, kind="stable")
        starts = np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=self.size))])
        return System(
            packed(starts), coefficients[order], packed(left[order]), packed(right[order])
        )


def packed(values: NDArray[np.integer]) -> "array[int]":
    return array("i", values.astype(np.intc).tobytes())
