"""The arrays that the kernels fill. These check no index, so room is made before each call."""

import math
from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from ..automaton.machine import Configuration
from ..llvm.engine import Structure
from ..memory import free_under_rlimits
from . import tables
from .assembly import KERNELS
from .functions import Translation
from .layout import MAX_CELLS
from .tables import COUNT, HASH_BITS, MASK, SHIFT

LONGEST = 2**30  # an index into any array must fit 32 bits
GROWTH, MOST_SPARE = 15, 2**26  # in items, where address space is free
SPARSE_UP_TO = 2**22  # slots; a small table grows fourfold, which saves time


def make_room(holder: Any, field: str, used: int, more: int) -> None:
    """What was handed out of the old array stays valid. Unused room takes up no memory."""
    old = getattr(holder, field)
    if used + more > len(old):
        if used + more > LONGEST:
            raise MemoryError
        is_free = min(free_under_rlimits()) == math.inf
        spare = max(used, min(GROWTH * (used + more), MOST_SPARE) if is_free else more)
        new = np.zeros(used + more + spare, old.dtype)
        new[:used] = old[:used]
        setattr(holder, field, new)


def new_table() -> Any:
    table = Structure(tables.Table._fields)
    table.slots, table.words = np.zeros(1, np.int64), np.zeros(0, np.int64)
    table.starts, table.sizes = np.zeros(2, np.int32), np.array([0, HASH_BITS, 0], np.int64)
    return table


def make_room_for_keys(table: Any, keys: int, words_each: int) -> None:
    count, old = int(table.sizes[COUNT]), table.slots
    make_room(table, "starts", count + 1, keys)
    make_room(table, "words", int(table.starts[count]), keys * words_each)
    if (wanted := (count + keys) * 3 // 2) >= len(old):
        wanted *= 2 if wanted < SPARSE_UP_TO else 1
        table.slots = np.full(1 << wanted.bit_length(), 0, np.int64)
        table.sizes[SHIFT], table.sizes[MASK] = (
            HASH_BITS - wanted.bit_length(),
            len(table.slots) - 1,
        )
        KERNELS.native(tables.rehash)(table, old, len(old))


def head_bits(program: Translation) -> int:
    return tables.WIDTH_BITS + len(program.lengths).bit_length()


class Decoding:
    """The keys that a table has now, as configurations."""

    def __init__(self, table: Any, program: Translation) -> None:
        self.words, self.starts, self.head = table.words, table.starts, head_bits(program)
        self.frame, self.held = program.frame, program.held
        self.lengths, self.cells = (
            np.array(program.lengths, np.int32),
            np.zeros(MAX_CELLS, np.int64),
        )

    def configuration(self, number: int) -> Configuration:
        start, unpack = int(self.starts[number]), KERNELS.native(tables.unpack)
        if start == self.starts[number + 1]:
            return ()
        point = unpack(self.words, start, self.head, self.lengths, self.cells, 0)
        return self.frame.configuration(
            self.cells[: self.lengths[point]].tolist(), self.held[point]
        )


class Configurations(Sequence[Configuration]):
    """Each is decoded when it is asked for."""

    def __init__(self, decoding: Decoding, numbers: range) -> None:
        self.decoding, self.numbers = decoding, numbers

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> Configuration: ...
    @overload
    def __getitem__(self, index: slice) -> "Configurations": ...
    def __getitem__(self, index: int | slice) -> "Configuration | Configurations":
        if isinstance(index, slice):
            return Configurations(self.decoding, self.numbers[index])
        return self.decoding.configuration(self.numbers[index])
