"""The memory that the kernels, the program's own code and Python share."""

from typing import NamedTuple

from .tables import Ints, Longs, Table

DONE, ASKS, UNFIT = range(3)
BATCH = 48  # edges whose targets are looked up together, so that the waits for memory overlap
SIZE_BITS = 24  # the low bits of an object's handle are its size, which is 0 if it is false
ALWAYS_INLINED: tuple[str, ...] = ("digest", "are_equal", "slot_of", "found", "numbered", "bits")
ALWAYS_INLINED += ("pack", "unpack", "recall", "packed")

# Places in the frame: of counts, of the edge in the making, and of a question to Python.
EXPANDED, QUEUED, WAITING, EDGES, SETTLED, BATCHED, CALLS, EXITS, CAP, HEAD = range(10)
LISTED, PARTNER, IS_CALL, SOURCE, VIA, ENTRY, SIZE = range(10, 17)
LABEL, CHANCE, COST, OWED, ASKED, ASKED_LENGTH, ANSWER = range(17, 24)
# And of configurations: a point, its objects, its other cells, and room for an entry's number.
MAX_CELLS = 4000
HELD, EXIT, OUT, KEY, FREE = range(24, 5 * MAX_CELLS, MAX_CELLS)

ENTER, DRAW, CALLEE, RESUME, OBJECTS, COLUMNS = range(6)
LENGTH, CODE, SLOT, OWNER, BITS, RECORD = range(6)
ITS_NODE, ITS_KEY, ITS_ENTRY, NEXT, MEMBER = range(5)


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
    members: Ints  # a MEMBER for each call and exit; NEXT is 0 at the end of a list
