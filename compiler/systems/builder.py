"""Collects terms, whole arrays at a time, into a polynomial system."""

from array import array

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...checker.fractions import Fractions
from ...checker.rationals import UNIT, Rational
from ...checker.system import ONE, System
from ...checker.system import packed as packed
from ..automaton.arrays import Indices

CHUNK_BITS = 15  # terms are sorted so many at a time, which fit the processor's cache
CHUNK = 1 << CHUNK_BITS


class SystemBuilder:
    def __init__(self) -> None:
        self.size = 1
        self.batches: list[tuple[Indices, Fractions, Indices, Indices]] = []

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
        parts = np.broadcast_arrays(row, coefficients.codes, first, second)
        row, codes, first, second = (part.reshape(-1) for part in parts)
        self.batches.append((row, Fractions(coefficients.table, codes), first, second))

    def sum_of(self, addends: list[int]) -> int:
        if len(addends) == 1:
            return addends[0]
        total = int(self.variables(1)[0])
        self.add(total, left=addends)
        return total

    def build(self) -> System:
        """A row has its terms in the order in which they were added."""
        starts = array("i", [0]) * (self.size + 1)
        free = np.zeros(self.size + 1, np.intp)  # where the next term of each row goes
        for rows, _, _, _ in self.batches:
            assert rows.min(initial=0) >= 0
            np.add.at(free[1:], rows, 1)
        np.asarray(starts)[:] = np.cumsum(free, out=free)
        left, right = (array("i", [0]) * starts[-1] for _ in range(2))
        codes = np.empty(starts[-1], np.int32)
        code_of: dict[Rational, int] = {}
        for rows, coefficients, first, second in self.batches:
            renamed = coefficients.codes_in(code_of)
            for start in range(0, len(rows), CHUNK):
                chunk = slice(start, start + CHUNK)
                places = claim_places(free, rows[chunk])
                codes[places] = renamed[chunk]
                np.asarray(left)[places], np.asarray(right)[places] = first[chunk], second[chunk]
        return System(starts, Fractions(list(code_of), codes), left, right)


def claim_places(free: NDArray[np.intp], rows: Indices) -> NDArray[np.intp]:
    """The next free place of each row, in turn."""
    turns = np.arange(len(rows))
    keys = np.sort(rows.astype(np.int64) * CHUNK + turns)
    ordered, places = keys >> CHUNK_BITS, np.empty_like(turns)
    firsts = np.flatnonzero(np.diff(ordered, prepend=-1))
    counts = np.diff(firsts, append=len(rows))
    places[keys & (CHUNK - 1)] = turns + np.repeat(free[ordered[firsts]] - firsts, counts)
    free[ordered[firsts]] += counts
    return places
