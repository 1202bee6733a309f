"""Kernels that pack cells into keys, and number the keys. `llvm/translation.py` compiles them."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Longs: TypeAlias = NDArray[np.int64]

COUNT, SHIFT, MASK = range(3)
HASH_BITS, MIXER = 31, 0x2545F4914F6CDD1D
WIDTH_BITS = 6


class Table(NamedTuple):
    """Numbers keys in the order of their arrival. Whoever adds to it has made room first."""

    slots: Longs  # 0, or the hash of a key in the high half and its number + 1 in the low
    words: Longs  # the keys, one after the other
    starts: Ints  # key i is words[starts[i] : starts[i + 1]]
    sizes: Longs  # COUNT keys; a hash >> SHIFT is its first slot, and MASK the last slot


def prefetch(_element: int) -> int:
    """A hint to the processor, which the translation puts in the place of each call."""
    return 0


def digest(key: Longs, at: int, length: int) -> int:
    mixed = 0
    for index in range(at, at + length):
        mixed = (mixed ^ key[index]) * MIXER
        mixed ^= mixed >> 32
    return mixed * MIXER >> 64 - HASH_BITS


def are_equal(one: Longs, at: int, other: Longs, other_at: int, length: int) -> int:
    for index in range(length):
        if one[at + index] != other[other_at + index]:
            return 0
    return 1


def number_in(table: Table, slot: int) -> int:
    number: int = (table.slots[slot] & 0xFFFFFFFF) - 1
    return number


def first_slot(table: Table, code: int) -> int:
    slot: int = code >> table.sizes[SHIFT]
    return slot


def likely_slot(table: Table, code: int, slot: int) -> int:
    """From this one on, the first that is empty or has the hash."""
    while table.slots[slot] != 0 and table.slots[slot] >> 32 != code:
        slot = (slot + 1) & table.sizes[MASK]
    return slot


def slot_of(table: Table, key: Longs, at: int, length: int, code: int, slot: int) -> int:
    """From this one on, the slot that has the key, or else the empty one where it belongs."""
    slot = likely_slot(table, code, slot)
    while table.slots[slot] != 0:
        number = number_in(table, slot)
        start = table.starts[number]
        is_as_long = table.starts[number + 1] - start == length
        if is_as_long and are_equal(table.words, start, key, at, length) == 1:
            return slot
        slot = likely_slot(table, code, (slot + 1) & table.sizes[MASK])
    return slot


def found(table: Table, key: Longs, at: int, length: int) -> int:
    """The number of the key, or -1."""
    code = digest(key, at, length)
    return number_in(table, slot_of(table, key, at, length, code, first_slot(table, code)))


def numbered(table: Table, key: Longs, at: int, length: int, code: int, slot: int) -> int:
    """The number of the key, which is added if it is new."""
    slot = slot_of(table, key, at, length, code, slot)
    if table.slots[slot] == 0:
        count = table.sizes[COUNT]
        start = table.starts[count]
        for index in range(length):
            table.words[start + index] = key[at + index]
        table.starts[count + 1] = start + length
        table.sizes[COUNT] = count + 1
        table.slots[slot] = code << 32 | count + 1
    return number_in(table, slot)


def add(table: Table, key: Longs, at: int, length: int) -> int:
    code = digest(key, at, length)
    return numbered(table, key, at, length, code, first_slot(table, code))


def rehash(table: Table, old: Longs, length: int) -> int:
    for index in range(length):
        if old[index] != 0:
            slot = first_slot(table, old[index] >> 32)
            while table.slots[slot] != 0:
                slot = (slot + 1) & table.sizes[MASK]
            table.slots[slot] = old[index]
    return 0


def bits(cells: Longs, at: int, length: int) -> int:
    """The bit length of the largest magnitude, and at least 1."""
    magnitudes = 1
    for index in range(at, at + length):
        magnitudes |= max(cells[index], -cells[index])
    return magnitudes.bit_length()


def pack(cells: Longs, at: int, length: int, width: int, head: int, key: Longs, to: int) -> int:
    """Writes the width and the first cell in `head` bits, then each further cell in `width` bits.

    These hold it with its sign. No cell straddles two words. Gives the number of words.
    """
    word = width | cells[at] << WIDTH_BITS
    used = head
    count = 0
    for index in range(at + 1, at + length):
        if used + width > 64:
            key[to + count] = word
            count += 1
            word = 0
            used = 0
        word |= cells[index] + (1 << width - 1) << used
        used += width
    key[to + count] = word
    return count + 1


def unpack(key: Longs, at: int, head: int, lengths: Ints, cells: Longs, to: int) -> int:
    """Undoes `pack`. The first cell, which it gives, says how many there are in `lengths`."""
    word = key[at]
    width = word & (1 << WIDTH_BITS) - 1
    first: int = (word & (1 << head) - 1) >> WIDTH_BITS
    cells[to] = first
    used = head
    for index in range(to + 1, to + lengths[first]):
        if used + width > 64:
            at += 1
            word = key[at]
            used = 0
        cells[index] = (word >> used & (1 << width) - 1) - (1 << width - 1)
        used += width
    return first


def least(cells: Longs, at: int, length: int) -> int:
    extreme: int = cells[at]
    for index in range(at, at + length):
        extreme = min(extreme, cells[index])
    return extreme


def greatest(cells: Longs, at: int, length: int) -> int:
    extreme: int = cells[at]
    for index in range(at, at + length):
        extreme = max(extreme, cells[index])
    return extreme


def copy(cells: Longs, to: int, at: int, length: int) -> int:
    """The two ranges are the same, or apart."""
    for index in range(length):
        cells[to + index] = cells[at + index]
    return 0


def copy_listed(cells: Longs, at: int, count: int) -> int:
    """Copies single cells by a list of pairs: where to, and where from."""
    for index in range(count):
        cells[cells[at + 2 * index]] = cells[cells[at + 2 * index + 1]]
    return 0
