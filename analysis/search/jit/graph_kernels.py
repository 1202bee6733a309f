"""The inner loops over a system's dependencies, in the same subset of Python as `kernels`."""

from .kernels import Arrays, Ints

UNSEEN, PLACED = 0, 2**31 - 1


def mark_positive(
    size: int, rows: Ints, left: Ints, right: Ints, positive: Ints, waiting: Ints, link: Ints
) -> int:
    """Sets `positive` for the variables with a positive solution, given `size` positive terms.

    `waiting` (all -1) and `link` chain the terms that wait for a factor to turn positive.
    """
    for first in range(size):
        link[first] = -1
        pending = first
        while pending >= 0:
            term = pending
            pending = link[term]
            missing = right[term] if positive[left[term]] == 1 else left[term]
            if positive[missing] == 0:
                link[term] = waiting[missing]
                waiting[missing] = term
            elif positive[rows[term]] == 0:
                positive[rows[term]] = 1
                while waiting[rows[term]] >= 0:
                    woken = waiting[rows[term]]
                    waiting[rows[term]] = link[woken]
                    link[woken] = pending
                    pending = woken
    return 0


def search_from(
    s: Arrays,
    starts: Ints,
    left: Ints,
    right: Ints,
    root: int,
    count: int,
    rank: Ints,
    path: Ints,
    cursor: Ints,
    held: Ints,
) -> int:
    """Appends the components below `root` to the `count` that `order` has; gives the new count.

    This is Tarjan's search with Pearce's single rank. Within a component, variables come
    in the order in which the search leaves them, which suits Gauss-Seidel sweeps.
    """
    if rank[root] != UNSEEN:
        return count
    depth = 0
    holding = 0
    seen = 1
    path[0] = root
    cursor[0] = 2 * starts[root]
    rank[root] = 2
    while depth >= 0:
        variable = path[depth]
        if cursor[depth] < 2 * starts[variable + 1]:
            term = cursor[depth] // 2
            factor = left[term] if cursor[depth] == 2 * term else right[term]
            if rank[factor] == UNSEEN:
                seen += 1
                depth += 1
                path[depth] = factor
                cursor[depth] = 2 * starts[factor]
                rank[factor] = 2 * seen
                continue
            if rank[factor] // 2 < rank[variable] // 2:
                rank[variable] = rank[factor] // 2 * 2 + 1  # odd: not the root of its component
            cursor[depth] += 1
            continue
        depth -= 1
        held[holding] = variable
        holding += 1
        if rank[variable] // 2 * 2 == rank[variable]:
            bottom = holding - 1
            while bottom > 0 and rank[held[bottom - 1]] >= rank[variable]:
                bottom -= 1
            for index in range(bottom, holding):
                position = s.borders[count] + index - bottom
                s.order[position] = held[index]
                s.position[held[index]] = position
                rank[held[index]] = PLACED
            s.borders[count + 1] = s.borders[count] + holding - bottom
            count += 1
            holding = bottom
    return count


def find_components(
    s: Arrays,
    starts: Ints,
    left: Ints,
    right: Ints,
    roots: Ints,
    root_count: int,
    count: int,
    rank: Ints,
    path: Ints,
    cursor: Ints,
    held: Ints,
) -> int:
    for index in range(root_count):
        count = search_from(s, starts, left, right, roots[index], count, rank, path, cursor, held)
    return count


def spread_marks(s: Arrays, start: int, stop: int, marks: Ints) -> int:
    """Marks all variables of each component that has, or depends on, a marked one."""
    for component in range(start, stop):
        mark = marks[s.order[s.borders[component]]]
        for term in range(s.starts[s.borders[component]], s.starts[s.borders[component + 1]]):
            mark = max(mark, max(marks[s.left[term]], marks[s.right[term]]))
        for position in range(s.borders[component], s.borders[component + 1]):
            marks[s.order[position]] = mark
    return 0
