"""Kernels that take the steps of `automaton/plain_walk.py`, in the same order.

They share the `frame` with the program's own code. A step that does not end as DONE leaves
nothing behind, so it can be taken again once Python has answered what it ASKS.
"""

from typing import NamedTuple

from .tables import (
    COUNT,
    SHIFT,
    Ints,
    Longs,
    Table,
    bits,
    copy,
    digest,
    found,
    number_in,
    numbered,
    pack,
    prefetch,
    unpack,
)

DONE, ASKS, UNFIT = range(3)
BATCH = 48  # edges whose targets are looked up together, so that the waits for memory overlap
SIZE_BITS = 24  # the low bits of an object's handle are its size
ALWAYS_INLINED = ("digest", "are_equal", "slot_of", "numbered", "pack", "unpack", "bits", "packed")

# Places in the frame: of counts, of the edge in the making, and of a question to Python.
EXPANDED, QUEUED, WAITING, EDGES, SETTLED, BATCHED, CALLS, EXITS, CAP, HEAD = range(10)
NODE, PARTNER, IS_CALL, SOURCE, VIA, ENTRY, SIZE = range(10, 17)
LABEL, CHANCE, COST, OWED, ASKED, ASKED_LENGTH, ANSWER = range(17, 24)
# And of configurations: a point, its objects, its other cells, and room for an entry's number.
MAX_CELLS = 4000
HELD, EXIT, OUT, KEY, FREE = range(24, 5 * MAX_CELLS, MAX_CELLS)

ENTER, DRAW, CALLEE, RESUME, OBJECTS, COLUMNS = range(6)


class Memory(NamedTuple):
    frame: Longs
    points: Longs  # COLUMNS per point: the addresses of its functions, and its number of objects
    lengths: Ints  # per point, in cells, with the point itself and the entry
    nodes: Table
    entries: Table
    questions: Table
    answers: Longs
    batch: Longs  # per edge that is not SETTLED: the length, hash, entry and size of a key; the key
    source: Ints
    via: Ints
    target: Ints
    probability: Ints
    cost: Ints
    entry_of: Ints
    queue: Ints  # the nodes that are EXPANDED, and then those that are ready
    waiting: Ints  # pairs of a node and its size, which is above the CAP
    calls: Ints
    callees: Ints
    exits: Ints
    lists: Ints  # per entry, the first and last member among its callers, and among its exits
    members: Ints  # pairs of a node and the next member, or 0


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
    at = s.frame[ASKED]
    length = s.frame[ASKED_LENGTH]
    s.answers[numbered(s.questions, s.frame, at, length, digest(s.frame, at, length))] = answer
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
    at = f[BATCHED]
    length = packed(s, f[ENTRY], s.batch, at + 4)
    if length == 0:
        return UNFIT
    if recall(s, LABEL, 4) != DONE:
        return ASKS
    s.batch[at] = length
    s.batch[at + 1] = digest(s.batch, at + 4, length)
    s.batch[at + 2] = f[ENTRY]
    s.batch[at + 3] = f[SIZE]
    f[BATCHED] = at + 4 + length
    edge = f[EDGES]
    s.source[edge] = f[SOURCE]
    s.via[edge] = f[VIA]
    s.probability[edge] = f[ANSWER] >> 32
    s.cost[edge] = f[ANSWER] & 0xFFFFFFFF
    f[EDGES] = edge + 1
    return DONE


def look_ahead(s: Memory) -> int:
    """Has the processor fetch what `settle` is likely to read. It changes nothing."""
    for stage in range(3):
        at = 0
        while at < s.frame[BATCHED]:
            slot = s.batch[at + 1] >> s.nodes.sizes[SHIFT]
            if stage == 0:
                prefetch(s.nodes.slots[slot])
            else:
                is_likely = s.nodes.slots[slot] >> 32 == s.batch[at + 1]
                node = max(number_in(s.nodes, slot), 0) if is_likely else 0
                if stage == 1:
                    prefetch(s.nodes.starts[node])
                else:
                    prefetch(s.nodes.words[s.nodes.starts[node]])
            at += 4 + s.batch[at]
    return DONE


def settle(s: Memory) -> int:
    f = s.frame
    look_ahead(s)
    at = 0
    for edge in range(f[SETTLED], f[EDGES]):
        fresh = s.nodes.sizes[COUNT]
        node = numbered(s.nodes, s.batch, at + 4, s.batch[at], s.batch[at + 1])
        s.target[edge] = node
        if node == fresh:
            s.entry_of[node] = s.batch[at + 2]
            if s.batch[at + 3] <= f[CAP]:
                s.queue[f[QUEUED]] = node
                f[QUEUED] += 1
            else:
                s.waiting[2 * f[WAITING]] = node
                s.waiting[2 * f[WAITING] + 1] = s.batch[at + 3]
                f[WAITING] += 1
        at += 4 + s.batch[at]
    f[SETTLED] = f[EDGES]
    f[BATCHED] = 0
    return DONE


def load(s: Memory, node: int, to: int) -> int:
    return unpack(s.nodes.words, s.nodes.starts[node], s.frame[HEAD], s.lengths, s.frame, to)


def run(s: Memory, role: int, source: int, via: int, entry: int) -> int:
    """A function of the point in HELD. Each calls `link` for its edges."""
    f = s.frame
    f[SOURCE] = source
    f[VIA] = via
    f[ENTRY] = entry
    edges = f[EDGES]
    batched = f[BATCHED]
    function = s.points[COLUMNS * f[HELD] + role]
    status: int = function(s, f)
    if status != DONE:
        f[EDGES] = edges
        f[BATCHED] = batched
    return status


def begin(s: Memory) -> int:
    """Sets ENTRY to the number of the entry in OUT, and takes its first step if it is new."""
    f = s.frame
    length = packed(s, 0, f, KEY)
    if length == 0:
        return UNFIT
    f[ENTRY] = found(s.entries, f, KEY, length)
    if f[ENTRY] >= 0:
        return DONE
    copy(f, HELD, OUT, s.lengths[f[OUT]])
    status = run(s, ENTER, 0, 0, s.entries.sizes[COUNT])
    if status == DONE:
        numbered(s.entries, f, KEY, length, digest(f, KEY, length))
        s.lists[4 * f[ENTRY]] = 0
        s.lists[4 * f[ENTRY] + 2] = 0
    return status


def enlist(s: Memory, node: int, entry: int, is_call: int) -> int:
    """Lists a call or an exit of the entry, and makes the first of the other sort its PARTNER."""
    f = s.frame
    member = 2 * (f[CALLS] + f[EXITS])
    s.members[member] = node
    s.members[member + 1] = 0
    own = 4 * entry + 2 - 2 * is_call
    if s.lists[own] == 0:
        s.lists[own] = member
    else:
        s.members[s.lists[own + 1] + 1] = member
    s.lists[own + 1] = member
    f[NODE] = node
    f[IS_CALL] = is_call
    f[PARTNER] = s.lists[4 * entry + 2 * is_call]
    return DONE


def expand_next(s: Memory) -> int:
    f = s.frame
    node = s.queue[f[EXPANDED]]
    row = COLUMNS * load(s, node, HELD)
    if s.points[row + DRAW] != 0:
        return run(s, DRAW, node, 0, s.entry_of[node])
    if s.points[row + CALLEE] == 0:
        s.exits[f[EXITS]] = node
        f[EXITS] += 1
        return enlist(s, node, s.entry_of[node], 0)
    status = run(s, CALLEE, 0, 0, 0)
    if status == DONE:
        status = begin(s)
    if status != DONE:
        return status
    s.calls[f[CALLS]] = node
    s.callees[f[CALLS]] = f[ENTRY]
    f[CALLS] += 1
    return enlist(s, node, f[ENTRY], 1)


def resume_next(s: Memory) -> int:
    f = s.frame
    partner = s.members[f[PARTNER]]
    call = f[NODE] if f[IS_CALL] == 1 else partner
    exit = partner if f[IS_CALL] == 1 else f[NODE]
    load(s, call, HELD)
    load(s, exit, EXIT)
    return run(s, RESUME, call, exit, s.entry_of[call])


def expand(s: Memory, edges: int, expansions: int) -> int:
    """Goes on until either limit, or until no node is ready. A PARTNER may be left to resume."""
    f = s.frame
    while f[EDGES] < edges:
        if f[EXPANDED] == f[QUEUED] or f[EDGES] - f[SETTLED] >= BATCH:
            settle(s)
        if f[PARTNER] != 0:
            status = resume_next(s)
            if status != DONE:
                return status
            f[PARTNER] = s.members[f[PARTNER] + 1]
            continue
        if f[EXPANDED] >= min(f[QUEUED], expansions):
            return settle(s)
        status = expand_next(s)
        if status != DONE:
            return status
        f[EXPANDED] += 1
    return settle(s)
