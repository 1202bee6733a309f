"""Kernels that take the steps of `automaton/plain_walk.py`, in the same order.

They share the `frame` with the program's own code. A step that does not end as DONE leaves
nothing behind, so it can be taken again once Python has answered what it ASKS.
"""

from typing import NamedTuple

from .tables import (
    COUNT,
    MASK,
    Ints,
    Longs,
    Table,
    add,
    bits,
    copy,
    digest,
    first_slot,
    found,
    likely_slot,
    number_in,
    numbered,
    pack,
    prefetch,
    unpack,
)

DONE, ASKS, UNFIT = range(3)
BATCH = 48  # edges whose targets are looked up together, so that the waits for memory overlap
SIZE_BITS = 24  # the low bits of an object's handle are its size, which is 0 if it is false
ALWAYS_INLINED: tuple[str, ...] = ("digest", "are_equal", "slot_of", "found", "numbered", "bits")
ALWAYS_INLINED += ("pack", "unpack", "recall", "packed")

# Places in the frame: of counts, of the edge in the making, and of a question to Python.
EXPANDED, QUEUED, WAITING, EDGES, SETTLED, BATCHED, CALLS, EXITS, CAP, HEAD = range(10)
NODE, PARTNER, IS_CALL, SOURCE, VIA, ENTRY, SIZE = range(10, 17)
LABEL, CHANCE, COST, OWED, ASKED, ASKED_LENGTH, ANSWER = range(17, 24)
# And of configurations: a point, its objects, its other cells, and room for an entry's number.
MAX_CELLS = 4000
HELD, EXIT, OUT, KEY, FREE = range(24, 5 * MAX_CELLS, MAX_CELLS)

ENTER, DRAW, CALLEE, RESUME, OBJECTS, COLUMNS = range(6)
LENGTH, CODE, SLOT, OWNER, BITS, RECORD = range(6)


class Memory(NamedTuple):
    frame: Longs
    points: Longs  # COLUMNS per point: the addresses of its functions, and its number of objects
    lengths: Ints  # per point, in cells, with the point itself and the entry
    nodes: Table
    entries: Table
    questions: Table
    answers: Longs
    batch: Longs  # a RECORD on the target of each edge that is not SETTLED
    keys: Longs  # of those targets, in BATCHED words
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
        add(s.entries, f, KEY, length)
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
    load(s, node, HELD if is_call == 1 else EXIT)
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
    following = s.members[s.members[f[PARTNER] + 1]]
    prefetch(s.entry_of[following])
    prefetch(s.nodes.words[s.nodes.starts[following]])
    load(s, partner, EXIT if f[IS_CALL] == 1 else HELD)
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
