"""The inner loops over a system's dependencies, in the same subset of Python as `kernels`."""

from .kernels import Arrays, Ints

UNSEEN, PLACED = 0, 2**31 - 1


def mark_positive(
    s: Arrays, size: int, positive: Ints, waiting: Ints, link: Ints, rows: Ints
) -> int:
    """Sets `positive` for the variables with a positive solution.

    `waiting` (all -1) and `link` chain the terms that wait for a factor to turn positive.
    """
    for variable in range(size):
        first = s.row_starts[variable]
        while first < s.row_starts[variable + 1] and positive[variable] == 0:
            link[first] = -1
            rows[first] = variable
            pending = first if s.mantissas[s.codes[first]] > 0.0 else -1
            first += 1
            while pending >= 0:
                term = pending
                pending = link[term]
                missing = s.right[term] if positive[s.left[term]] == 1 else s.left[term]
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
    s: Arrays, root: int, count: int, rank: Ints, path: Ints, cursor: Ints, held: Ints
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
    cursor[0] = 2 * s.row_starts[root]
    rank[root] = 2
    while depth >= 0:
        variable = path[depth]
        if cursor[depth] < 2 * s.row_starts[variable + 1]:
            term = cursor[depth] // 2
            factor = s.left[term] if cursor[depth] == 2 * term else s.right[term]
            if rank[factor] == UNSEEN:
                seen += 1
                depth += 1
                path[depth] = factor
                cursor[depth] = 2 * s.row_starts[factor]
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
    s: Arrays, size: int, wanted: Ints, count: int, rank: Ints, path: Ints, cursor: Ints, held: Ints
) -> int:
    """Appends the components below the `wanted` variables.

    Most factors come before their rows. So it starts from the earliest that it finds to be
    wanted, and then reads memory in order.
    """
    for countdown in range(size):
        variable = size - 1 - countdown
        if wanted[variable] == 1 and rank[variable] == UNSEEN:
            for term in range(s.row_starts[variable], s.row_starts[variable + 1]):
                wanted[s.left[term]] = 1
                wanted[s.right[term]] = 1
    for variable in range(size):
        if wanted[variable] == 1:
            count = search_from(s, variable, count, rank, path, cursor, held)
    return count


def nonlinear_factor(s: Arrays, first: int, last: int) -> int:
    """The right factor of a term that has both factors in the component, or 0."""
    for position in range(first, last):
        variable = s.order[position]
        for term in range(s.row_starts[variable], s.row_starts[variable + 1]):
            if min(s.position[s.left[term]], s.position[s.right[term]]) >= first:
                factor: int = s.right[term]
                return factor
    return 0


def spread_marks(s: Arrays, start: int, stop: int, marks: Ints, allowance: int, bits: int) -> int:
    """Marks each component that has or uses a marked variable, or that costs too much.

    It does if its exponent alone takes so many bits, or if its terms exceed what those before it
    have left of the allowance.
    """
    for component in range(start, stop):
        mark = 1 if allowance < 0 else 0
        cost = 2
        for position in range(s.borders[component], s.borders[component + 1]):
            variable = s.order[position]
            if marks[variable] == 1 or max(s.exponents[variable], -s.exponents[variable]) > bits:
                mark = 1
            term = s.row_starts[variable]
            while mark == 0 and term < s.row_starts[variable + 1]:
                mark = max(marks[s.left[term]], marks[s.right[term]])
                term += 1
                cost += 1
        if mark == 0:
            allowance -= cost
            mark = 1 if allowance < 0 else 0
        for position in range(s.borders[component], s.borders[component + 1]):
            marks[s.order[position]] = mark
    return 0
