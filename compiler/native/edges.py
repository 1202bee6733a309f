"""Kernels that record edges, number their targets, and look up Python's answers."""

from .layout import (
    ANSWER,
    ASKED,
    ASKED_LENGTH,
    ASKS,
    BATCHED,
    BITS,
    CAP,
    CODE,
    COLUMNS,
    DONE,
    EDGES,
    ENTRY,
    HEAD,
    LABEL,
    LENGTH,
    OBJECTS,
    OUT,
    OWNER,
    QUEUED,
    RECORD,
    SETTLED,
    SIZE,
    SIZE_BITS,
    SLOT,
    SOURCE,
    UNFIT,
    VIA,
    WAITING,
    Memory,
)
from .tables import (
    COUNT,
    MASK,
    Longs,
    add,
    bits,
    digest,
    first_slot,
    found,
    likely_slot,
    number_in,
    numbered,
    pack,
    prefetch,
)


def recall(s: Memory, at: int, length: int) -> int:
    """Looks up the ANSWER to the question in those cells."""
    number = found(s.questions, s.frame, at, length)
    if number < 0:
        s.frame[ASKED] = at
        s.frame[ASKED_LENGTH] = length
        return ASKS
    s.frame[ANSWER] = s.answers[number]
    return DONE


def remember(s: Memory, answer: int) -> int:
    s.answers[add(s.questions, s.frame, s.frame[ASKED], s.frame[ASKED_LENGTH])] = answer
    return DONE


def packed(s: Memory, entry: int, key: Longs, to: int) -> int:
    """Packs OUT with the entry, and sets its SIZE. Gives the key's length, or 0 if it is unfit."""
    f = s.frame
    length = s.lengths[f[OUT]]
    objects = s.points[COLUMNS * f[OUT] + OBJECTS]
    f[OUT + length - 1] = entry
    size = bits(f, OUT + 1 + objects, length - 2 - objects)
    width = max(size, entry.bit_length()) + 1
    for index in range(OUT + 1, OUT + 1 + objects):
        size = max(size, f[index] & (1 << SIZE_BITS) - 1)
        width = max(width, f[index].bit_length() + 1)
    f[SIZE] = size
    if width > 63:
        return 0
    return pack(f, OUT, length, width, f[HEAD], key, to)


def link(s: Memory) -> int:
    """Adds the edge from SOURCE by VIA to OUT. Its target is left to `settle`."""
    f = s.frame
    length = packed(s, f[ENTRY], s.keys, f[BATCHED])
    if length == 0:
        return UNFIT
    if recall(s, LABEL, 4) != DONE:
        return ASKS
    edge = f[EDGES]
    at = RECORD * (edge - f[SETTLED])
    s.batch[at + LENGTH] = length
    s.batch[at + CODE] = digest(s.keys, f[BATCHED], length)
    s.batch[at + OWNER] = f[ENTRY]
    s.batch[at + BITS] = f[SIZE]
    s.source[edge] = f[SOURCE]
    if f[VIA] != 0:  # zeros that nobody writes take up no memory
        s.via[edge] = f[VIA]
    s.probability[edge] = f[ANSWER] >> 32
    s.cost[edge] = f[ANSWER] & 0xFFFFFFFF
    f[EDGES] = edge + 1
    f[BATCHED] += length
    return DONE


def look_ahead(s: Memory) -> int:
    """Has the processor fetch what `settle` will read, and skips the slots of other hashes."""
    nodes = s.nodes
    batch = s.batch
    count = s.frame[EDGES] - s.frame[SETTLED]
    for index in range(count):
        slot = first_slot(nodes, batch[RECORD * index + CODE])
        prefetch(nodes.slots[slot])
        prefetch(nodes.slots[(slot + 3) & nodes.sizes[MASK]])
    for index in range(count):
        code = batch[RECORD * index + CODE]
        slot = likely_slot(nodes, code, first_slot(nodes, code))
        batch[RECORD * index + SLOT] = slot
        prefetch(nodes.starts[number_in(nodes, slot) + 1])
    for index in range(count):
        node = max(number_in(nodes, batch[RECORD * index + SLOT]), 0)
        prefetch(nodes.words[nodes.starts[node]])
    return DONE


def settle(s: Memory) -> int:
    """Numbers the targets of the edges in the batch."""
    f = s.frame
    batch = s.batch
    look_ahead(s)
    key = 0
    for edge in range(f[SETTLED], f[EDGES]):
        at = RECORD * (edge - f[SETTLED])
        fresh = s.nodes.sizes[COUNT]
        length = batch[at + LENGTH]
        node = numbered(s.nodes, s.keys, key, length, batch[at + CODE], batch[at + SLOT])
        key += length
        s.target[edge] = node
        if node == fresh:
            s.entry_of[node] = batch[at + OWNER]
            if batch[at + BITS] <= f[CAP]:
                s.queue[f[QUEUED]] = node
                f[QUEUED] += 1
            else:
                s.waiting[2 * f[WAITING]] = node
                s.waiting[2 * f[WAITING] + 1] = batch[at + BITS]
                f[WAITING] += 1
    f[SETTLED] = f[EDGES]
    f[BATCHED] = 0
    return DONE
