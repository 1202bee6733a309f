"""One bound per variable, with no Python object for a bound that is a double."""

import math
from collections.abc import Callable, Sequence
from operator import index
from typing import SupportsIndex

import numpy as np

from ..rationals import INF, ZERO, Number, Rational
from .doubles import Doubles, exactly

CACHED_BYTES = 1 << 26
LONG_SUM = 20


class Column:
    """A variable has its bound in `others`, or else exactly in `doubles`."""

    def __init__(self, size: int, start: Number) -> None:
        self.doubles = Doubles(np.zeros(size), np.zeros(size, np.int32))
        if start is INF:
            self.doubles.mantissas[:] = math.inf
        self.others: dict[int, Number] = {}
        self.is_set = np.zeros(size, np.bool_)
        self.unrounded: set[int] = set()

    def __len__(self) -> int:
        return len(self.is_set)

    def __getitem__(self, variable: SupportsIndex) -> Number:
        if (bound := self.others.get(variable := index(variable))) is not None:
            return bound
        if variable < 0:
            raise IndexError(variable)
        mantissa = self.doubles.mantissas.item(variable)
        exponent = self.doubles.exponents.item(variable)
        return INF if mantissa == math.inf else exactly(mantissa, exponent)

    def __setitem__(self, variable: int, bound: Number) -> None:
        self.is_set[variable] = True
        self.others[variable] = bound
        self.unrounded.add(variable)

    def total(self, block: Sequence[int]) -> Number:
        if len(block) < LONG_SUM:
            return sum(map(self.__getitem__, block), ZERO)
        flat = self.doubles.at(np.array([v for v in block if v not in self.others], np.intp))
        if np.isinf(flat.mantissas).any():
            return INF
        return sum((self.others[v] for v in block if v in self.others), ZERO) + flat.total()

    def tighten(
        self,
        block: Sequence[int],
        values: Sequence[Number],
        is_tighter: Callable[[Number, Number], bool],
    ) -> None:
        """Any value is as tight as the bound that a variable starts with."""
        if not isinstance(values, Doubles):
            is_set, others = self.is_set.data, self.others
            for variable, value in zip(block, values, strict=True):
                if not is_set[variable] or is_tighter(value, self[variable]):
                    is_set[variable], others[variable] = True, value
                    self.unrounded.add(variable)
            return
        variables = np.asarray(block, np.intp)
        is_better = ~self.is_set[variables]
        for place in np.flatnonzero(~is_better).tolist():
            if is_tighter(values[place], self[variable := block[place]]):
                is_better[place] = True
                self.others.pop(variable, None)
                self.unrounded.discard(variable)
        self.doubles.put(variables[is_better], values.at(is_better))
        self.is_set[variables] = True

    def rounded(self) -> Doubles:
        """All bounds, as `Doubles.near` gives them."""
        if variables := list(self.unrounded):
            self.doubles.put(
                np.array(variables), Doubles.near(map(self.others.__getitem__, variables))
            )
            self.unrounded.clear()
        return self.doubles


class Point(dict[int, Number]):
    """The bounds of a column, with trial values on a block.

    It remembers the fractions that it makes of doubles, as far as there is room.
    """

    def __init__(self, column: Column, block: Sequence[int], trial: Sequence[Rational]) -> None:
        self.column, self.trial, self.room = column, trial, CACHED_BYTES
        self.places: dict[int, int] = {}
        if isinstance(trial, Doubles):
            self.places.update(zip(block, range(len(trial)), strict=True))
        else:
            self.update(zip(block, trial, strict=True))

    def __missing__(self, variable: int) -> Number:
        if variable in self.places:
            value: Number = self.trial[self.places[variable]]
        elif variable in self.column.others:
            return self.column.others[variable]
        else:
            value = self.column[variable]
        if self.room > 0:
            self.room -= value.__sizeof__()
            self[variable] = value
        return value
