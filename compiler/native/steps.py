"""Kernels that take the steps of `automaton/plain_walk.py`, in the same order.

A step that does not end as DONE leaves nothing behind, so it can be taken again once Python has
answered what it ASKS.
"""

from .edges import packed, settle
from .layout import (
    BATCH,
    BATCHED,
    CALLEE,
    CALLS,
    COLUMNS,
    DONE,
    DRAW,
    EDGES,
    ENTER,
    ENTRY,
    EXIT,
    EXITS,
    EXPANDED,
    HEAD,
    HELD,
    IS_CALL,
    ITS_ENTRY,
    ITS_KEY,
    ITS_NODE,
    KEY,
    LISTED,
    MEMBER,
    NEXT,
    OUT,
    PARTNER,
    QUEUED,
    RESUME,
    SETTLED,
    SOURCE,
    UNFIT,
    VIA,
    Memory,
)
from .tables import COUNT, add, copy, found, prefetch, unpack


def load(s: Memory, key: int, to: int) -> int:
    return unpack(s.nodes.words, key, s.frame[HEAD], s.lengths, s.frame, to)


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
    member = MEMBER * (f[CALLS] + f[EXITS])
    s.members[member + ITS_NODE] = node
    s.members[member + ITS_KEY] = s.nodes.starts[node]
    s.members[member + ITS_ENTRY] = s.entry_of[node]
    s.members[member + NEXT] = 0
    own = 4 * entry + 2 - 2 * is_call
    if s.lists[own] == 0:
        s.lists[own] = member
    else:
        s.members[s.lists[own + 1] + NEXT] = member
    s.lists[own + 1] = member
    f[LISTED] = member
    f[IS_CALL] = is_call
    f[PARTNER] = s.lists[4 * entry + 2 * is_call]
    load(s, s.nodes.starts[node], HELD if is_call == 1 else EXIT)
    return DONE


def expand_next(s: Memory) -> int:
    f = s.frame
    node = s.queue[f[EXPANDED]]
    row = COLUMNS * load(s, s.nodes.starts[node], HELD)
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
    """Joins the member that was LISTED last, which is still loaded, with its PARTNER."""
    f = s.frame
    members = s.members
    following = members[f[PARTNER] + NEXT]
    prefetch(members[members[following + NEXT]])
    prefetch(s.nodes.words[members[following + ITS_KEY]])
    load(s, members[f[PARTNER] + ITS_KEY], EXIT if f[IS_CALL] == 1 else HELD)
    call = f[LISTED] if f[IS_CALL] == 1 else f[PARTNER]
    exit = f[PARTNER] if f[IS_CALL] == 1 else f[LISTED]
    entry = members[call + ITS_ENTRY]
    return run(s, RESUME, members[call + ITS_NODE], members[exit + ITS_NODE], entry)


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
            f[PARTNER] = s.members[f[PARTNER] + NEXT]
            continue
        if f[EXPANDED] >= min(f[QUEUED], expansions):
            return settle(s)
        status = expand_next(s)
        if status != DONE:
            return status
        f[EXPANDED] += 1
    return settle(s)
