"""The recurrence for the coefficients of power series, in the same subset of Python as `kernels`.

It names no float, so that as plain Python it also runs on fractions and on numbers of many digits.
"""

from .kernels import Floats, Longs

# A term is so many entries of `terms`. The factors are places in x, where their series begin.
ROW, SHIFT, LEFT, LEFT_LENGTH, RIGHT, RIGHT_LENGTH, KNOWN, TERM = 0, 1, 2, 3, 4, 5, 6, 7


def crosswise(x: Floats, rising: int, falling: int, count: int, zero: float) -> float:
    """The sum of x[rising + i] * x[falling - i]. Four sums do not wait for each other."""
    first = zero
    second = zero
    third = zero
    fourth = zero
    index = 0
    while index + 3 < count:
        first += x[rising + index] * x[falling - index]
        second += x[rising + index + 1] * x[falling - index - 1]
        third += x[rising + index + 2] * x[falling - index - 2]
        fourth += x[rising + index + 3] * x[falling - index - 3]
        index += 4
    for rest in range(index, count):
        first += x[rising + rest] * x[falling - rest]
    return first + second + (third + fourth)


def substitute(count: int, moves: Longs, factors: Floats, y: Floats) -> int:
    """Solves a linear system that was eliminated. A move from a place to itself is a pivot."""
    for move in range(count):
        target = moves[2 * move]
        if target == moves[2 * move + 1]:
            y[target] = y[target] * factors[move]
        else:
            y[target] += factors[move] * y[moves[2 * move + 1]]
    return 0


def recur(
    size: int,
    places: Longs,
    term_count: int,
    terms: Longs,
    weights: Floats,
    move_count: int,
    moves: Longs,
    factors: Floats,
    x: Floats,
    start: int,
    stop: int,
    ahead: Floats,
    y: Floats,
    slack: float,
    zero: float,
) -> int:
    """Finds the coefficients `start`..`stop` of the `size` series at `places`, which are still 0.

    `ahead` has, for each coefficient and row, the products of coefficients below a term's KNOWN.
    Only a row that is positive gets the `slack`, so that a 0 stays exact.
    """
    for k in range(start, stop):
        base = (k - start) * size
        for term in range(term_count):
            at = term * TERM
            degree = k - terms[at + SHIFT]
            known = terms[at + KNOWN]
            left = terms[at + LEFT]
            right = terms[at + RIGHT] + degree
            low = max(0, degree + 1 - terms[at + RIGHT_LENGTH])
            high = min(degree + 1, terms[at + LEFT_LENGTH])
            late = max(low, known)
            total = crosswise(x, left + late, right - late, high - late, zero)
            if known > 0:
                early = min(min(high, known), degree + 1 - known)
                total += crosswise(x, left + low, right - low, early - low, zero)
            ahead[base + terms[at + ROW]] += weights[term] * total
        for row in range(size):
            y[row] = ahead[base + row]
        substitute(move_count, moves, factors, y)
        if slack != zero:
            for row in range(size):
                y[row] = ahead[base + row] + (slack if y[row] > zero else zero)
            substitute(move_count, moves, factors, y)
        for row in range(size):
            x[places[row] + k] = max(y[row], zero)
    return 0
