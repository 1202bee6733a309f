"""Collects terms, whole arrays at a time, into a polynomial system."""

from array import array
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...checker.fractions import Fractions
from ...checker.rationals import UNIT, Rational
from ...checker.system import ONE, System
from ...checker.system import packed as packed
from ..automaton.arrays import Indices

CHUNK_BITS = 15  # terms are sorted so many at a time, which fit the processor's cache
CHUNK = 1 << CHUNK_BITS


class Batch(NamedTuple):
    """Terms in the order of their rows. Those of `rows[i]` are the next `counts[i]`."""

    rows: Indices
    counts: Indices
    codes: Indices
    left: Indices
    right: Indices


class SystemBuilder:
    def __init__(self) -> None:
        self.size = 1
        self.batches: list[Batch] = []
        self.code_of: dict[Rational, int] = {}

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
        if not isinstance(coefficients, Fractions):
            coefficients = Fractions.repeated(coefficients, 1)
        given = (np.asarray(part, np.int32) for part in (rows, coefficients.codes, left, right))
        parts = [part.reshape(-1) for part in np.broadcast_arrays(*given)]
        for start in range(0, len(parts[0]), CHUNK):
            chunk = [part[start : start + CHUNK] for part in parts]
            if (chunk[0][1:] < chunk[0][:-1]).any():
                order = stable_order(chunk[0])
                chunk = [part.take(order) for part in chunk]
            row, codes, first, second = chunk
            self.add_sorted(row, Fractions(coefficients.table, codes), first, second)

    def add_sorted(
        self, rows: Indices, coefficients: Fractions, left: Indices, right: Indices
    ) -> None:
        assert rows[0] >= 0
        firsts = changes(rows)
        counts = np.diff(firsts, append=len(rows)).astype(np.int32)
        codes = coefficients.codes_in(self.code_of)
        self.batches.append(Batch(rows[firsts], counts, codes, left, right))

    def sum_of(self, addends: list[int]) -> int:
        if len(addends) == 1:
            return addends[0]
        total = int(self.variables(1)[0])
        self.add(total, left=addends)
        return total

    def build(self) -> System:
        """A row has its terms in the order in which they were added."""
        free = np.zeros(self.size + 1, np.intp)  # where the next term of each row goes
        for batch in self.batches:
            free[1:][batch.rows] += batch.counts
        starts = packed(np.cumsum(free, out=free))
        left, right = (array("i", [0]) * starts[-1] for _ in range(2))
        codes = np.empty(starts[-1], np.int32)
        for rows, counts, *parts in self.batches:
            ends = free[rows] + counts
            free[rows] = ends
            places = np.arange(len(parts[0])) + np.repeat(ends - np.cumsum(counts), counts)
            codes[places], np.asarray(left)[places], np.asarray(right)[places] = parts
        return System(starts, Fractions(list(self.code_of), codes), left, right)


class MergingBuilder(SystemBuilder):
    """Neighbours in a row that have the same factors become one term, as parallel edges do."""

    def add_sorted(
        self, rows: Indices, coefficients: Fractions, left: Indices, right: Indices
    ) -> None:
        firsts = changes(rows, left, right)
        if len(firsts) < len(rows):
            coefficients = coefficients.sums(np.diff(firsts, append=len(rows)))
            rows, left, right = rows[firsts], left[firsts], right[firsts]
        super().add_sorted(rows, coefficients, left, right)


def stable_order(rows: Indices) -> NDArray[np.intp]:
    """Several times faster than `argsort`."""
    return np.sort(rows.astype(np.int64) << CHUNK_BITS | np.arange(len(rows))) & (CHUNK - 1)


def changes(*columns: Indices) -> NDArray[np.intp]:
    """The first place, and each at which some column differs from the place before."""
    is_new = np.zeros(len(columns[0]), np.bool_)
    is_new[0] = True
    for column in columns:
        is_new[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(is_new)
