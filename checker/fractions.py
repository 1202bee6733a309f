"""Many fractions, of which few differ: a table of those, and an array of indices into it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import add, mul
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from .rationals import ZERO, Rational

Indices: TypeAlias = NDArray[np.int32]


class Fractions(Sequence[Rational]):
    """Item i is `table[codes[i]]`. Neither is ever changed, so both may be shared."""

    def __init__(self, table: Sequence[Rational], codes: NDArray[np.integer]) -> None:
        self.table, self.codes = table, np.ascontiguousarray(codes, np.int32)

    @staticmethod
    def of(values: Sequence[Rational]) -> "Fractions":
        if isinstance(values, Fractions):
            return values
        code_of = {value: code for code, value in enumerate(dict.fromkeys(values))}
        codes = np.fromiter(map(code_of.__getitem__, values), np.int32, len(values))
        return Fractions(list(code_of), codes)

    @staticmethod
    def repeated(value: Rational, count: int) -> "Fractions":
        return Fractions([value], np.zeros(count, np.int32))

    @staticmethod
    def joined(parts: Iterable["Fractions"]) -> "Fractions":
        """One part after the other, with a table that has each of their values once."""
        code_of: dict[Rational, int] = {}
        codes = [np.empty(0, np.int32), *(part.codes_in(code_of) for part in parts)]
        return Fractions(list(code_of), np.concatenate(codes))

    def codes_in(self, code_of: dict[Rational, int]) -> Indices:
        """The items as codes of another table, which gains the values that it lacks."""
        used, places = renumbered(self.codes, len(self.table))
        renamed = [code_of.setdefault(self.table[code], len(code_of)) for code in used]
        return np.array(renamed, np.int32)[places]

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[Rational]:
        return map(self.table.__getitem__, self.codes.data)

    @overload
    def __getitem__(self, index: int | np.integer) -> Rational: ...
    @overload
    def __getitem__(self, index: slice | NDArray[np.integer | np.bool_]) -> "Fractions": ...
    def __getitem__(self, index: Any) -> "Rational | Fractions":
        codes = self.codes[index]
        return Fractions(self.table, codes) if codes.ndim else self.table[codes]

    def __mul__(self, other: "Fractions | Rational | int") -> "Fractions":
        """Item by item. Each product that occurs is computed once."""
        if not isinstance(other, Fractions):
            used, places = renumbered(self.codes, len(self.table))
            return Fractions([self.table[code] * other for code in used], places)
        return self.combined(other, mul)

    def combined(
        self, other: "Fractions", operation: Callable[[Rational, Rational], Rational]
    ) -> "Fractions":
        if len(other) != len(self):
            raise ValueError("the operands differ in length")
        width = len(other.table)
        pairs = self.codes.astype(np.int64) * width + other.codes
        used, places = renumbered(pairs, len(self.table) * width)
        table = [operation(self.table[pair // width], other.table[pair % width]) for pair in used]
        return Fractions(table, places)

    def sums(self, counts: NDArray[np.intp]) -> "Fractions":
        """Of consecutive runs of these positive lengths. Each round adds up neighbours."""
        items = self
        while len(items) > len(counts):
            code_of, odd_ends = {ZERO: 0}, np.cumsum(counts)[counts & 1 == 1]
            codes = np.insert(items.codes_in(code_of), odd_ends, 0)
            padded = Fractions(list(code_of), codes)
            items, counts = padded[::2].combined(padded[1::2], add), (counts + 1) >> 1
        return items

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Fractions):
            return NotImplemented
        code_of: dict[Rational, int] = {}
        return np.array_equal(self.codes_in(code_of), other.codes_in(code_of))

    def __repr__(self) -> str:
        return f"Fractions({self.table!r}, {self.codes!r})"

    def signs(self) -> NDArray[np.int8]:
        return np.array([(value > 0) - (value < 0) for value in self.table], np.int8)[self.codes]


def renumbered(keys: NDArray[np.integer], limit: int) -> tuple[list[int], Indices]:
    """The distinct keys, which are all below the limit, and the place of each key among them."""
    if limit > 4 * len(keys):
        distinct, places = np.unique(keys, return_inverse=True)
        return distinct.tolist(), places.astype(np.int32)
    occurs = np.zeros(limit, np.bool_)
    occurs[keys] = True
    return np.flatnonzero(occurs).tolist(), (np.cumsum(occurs, dtype=np.int32) - 1)[keys]
