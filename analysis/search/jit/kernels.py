"""The inner loops, in the subset of Python that `translation` turns into LLVM IR.

Every term is coefficient * x[left] * x[right], so no loop branches on a degree. A block is
a range `first`..`last` of positions in `order`. `side` is -1 for lower and +1 for upper bounds.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Longs: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

ULP = 2.0**-53
FLOOR = 2.0**-500  # of a unit; less is bounded by 0 and FLOOR, whose square is still a double
CEILING = 2.0**500
DENSE_LIMIT = 160
NEWTON_STEPS = 80
ALWAYS_INLINED = ("product", "row")


class Arrays(NamedTuple):
    """The system by variable, and one loaded block by position, so that a sweep reads in order."""

    row_starts: Ints
    codes: Ints  # into `mantissas` and `powers`
    left: Ints
    right: Ints
    mantissas: Floats
    powers: Ints
    starts: Ints  # of the loaded rows, in `coefficients` and `pairs`
    coefficients: Floats
    pairs: Longs  # left and right, as 32 bits each
    order: Ints  # the variables, component by component
    position: Ints  # the inverse of `order`; -1 for a variable that is not in it
    borders: Ints  # component c is borders[c]..borders[c + 1]
    lower: Floats
    upper: Floats
    exponents: Ints  # of the unit in which a variable has `lower` and `upper`
    least_exponent: Ints  # one value: no unit starts out smaller
    twos: Floats  # powers of two
    scratch: Floats  # one value per position
    matrix: Floats  # DENSE_LIMIT squared


def product(s: Arrays, term: int, x: Floats) -> float:
    pair = s.pairs[term]
    value: float = s.coefficients[term] * x[pair & 0xFFFFFFFF] * x[pair >> 32]
    return value


def row(s: Arrays, position: int, x: Floats) -> float:
    """A row has at least one term. Most have at most three, and those take no loop."""
    term = s.starts[position]
    end = s.starts[position + 1]
    total = product(s, term, x)
    if term + 1 < end:
        total += product(s, term + 1, x)
        if term + 2 < end:
            total += product(s, term + 2, x)
            term += 3
            if term < end:
                while term + 3 < end:
                    pair = product(s, term, x) + product(s, term + 1, x)
                    total += pair + (product(s, term + 2, x) + product(s, term + 3, x))
                    term += 4
                for rest in range(term, end):
                    total += product(s, rest, x)
    return total


def evaluate(s: Arrays, first: int, last: int, x: Floats) -> int:
    """Leaves f(x) in `scratch`."""
    for position in range(first, last):
        s.scratch[position] = row(s, position, x)
    return 0


def noise(s: Arrays, position: int) -> float:
    """A bound on the relative rounding error of a row, with that of its inputs."""
    terms: int = s.starts[position + 1] - s.starts[position]
    return (terms + 6) * ULP


def nudged(s: Arrays, position: int, value: float, side: float) -> float:
    """A row's value, moved outwards. A fixed point of that has slack in every row, by its size."""
    return max(value * (1.0 + 4.0 * side * noise(s, position)) + side * FLOOR, 0.0)


def gauss_seidel(s: Arrays, first: int, last: int, x: Floats, side: float) -> float:
    """One sweep, in place. Gives the largest change."""
    change = 0.0
    for position in range(first, last):
        value = nudged(s, position, row(s, position, x), side)
        change = max(change, abs(value - x[s.order[position]]))
        x[s.order[position]] = value
    return change


def kleene(s: Arrays, first: int, last: int, x: Floats, side: float) -> float:
    """One simultaneous update. Gives the largest change."""
    change = 0.0
    evaluate(s, first, last, x)
    for position in range(first, last):
        value = nudged(s, position, s.scratch[position], side)
        change = max(change, abs(value - x[s.order[position]]))
        x[s.order[position]] = value
    return change


def residual(s: Arrays, first: int, last: int, x: Floats, side: float) -> float:
    """Leaves nudged(f(x)) - x in `scratch`. A result of at most 1 means that x is inductive."""
    worst = 0.0
    evaluate(s, first, last, x)
    for position in range(first, last):
        value = nudged(s, position, s.scratch[position], side)
        if not value < CEILING:
            return CEILING
        s.scratch[position] = value - x[s.order[position]]
        tolerance = 2.0 * noise(s, position) * value + min(value, FLOOR) / 4.0
        if abs(s.scratch[position]) > tolerance:
            worst = max(worst, min(abs(s.scratch[position]) / (tolerance + FLOOR * ULP), 1e30))
            worst = max(worst, 2.0)
    return worst


def refine_guess(s: Arrays, first: int, last: int, u: Floats) -> int:
    """Replaces u by min(u, f(u)), as k-induction does. Counts the rows that are not inductive."""
    failing = 0
    for position in range(first, last):
        variable = s.order[position]
        value = nudged(s, position, row(s, position, u), 1.0)
        if value <= u[variable]:
            u[variable] = value
        else:
            failing += 1
    return failing


def jacobian(
    s: Arrays, first: int, last: int, x: Floats, starts: Ints, columns: Ints, values: Floats
) -> int:
    """The block's J(x) in compressed rows, with repeated columns. Gives the number of entries."""
    count = 0
    for position in range(first, last):
        starts[position - first] = count
        for term in range(s.starts[position], s.starts[position + 1]):
            left = s.pairs[term] & 0xFFFFFFFF
            right = s.pairs[term] >> 32
            if s.position[left] >= first:
                columns[count] = s.position[left] - first
                values[count] = s.coefficients[term] * x[right]
                count += 1
            if s.position[right] >= first:
                columns[count] = s.position[right] - first
                values[count] = s.coefficients[term] * x[left]
                count += 1
    starts[last - first] = count
    return count


def multiply(
    size: int, starts: Ints, columns: Ints, values: Floats, v: Floats, result: Floats
) -> int:
    """J v, for a J in compressed rows."""
    for index in range(size):
        total = 0.0
        for entry in range(starts[index], starts[index + 1]):
            total += values[entry] * v[columns[entry]]
        result[index] = total
    return 0


def substitute_forwards(size: int, starts: Ints, columns: Ints, values: Floats, v: Floats) -> int:
    """Replaces v by (I - L)^-1 v, where L is the part of J below its diagonal."""
    for index in range(size):
        total = v[index]
        for entry in range(starts[index], starts[index + 1]):
            if columns[entry] < index:
                total += values[entry] * v[columns[entry]]
        v[index] = total
    return 0


def dense_newton_step(s: Arrays, first: int, last: int, x: Floats) -> int:
    """Adds (I - J)^-1 scratch to x. Gives 0 if the spectral radius of J is not below 1.

    I - J is an M-matrix, so it needs no pivoting, and small values keep their digits.
    """
    size = last - first
    for cell in range(size * size):
        s.matrix[cell] = 0.0
    for index in range(size):
        base = index * size - first
        for term in range(s.starts[first + index], s.starts[first + index + 1]):
            left = s.pairs[term] & 0xFFFFFFFF
            right = s.pairs[term] >> 32
            if s.position[left] >= first:
                s.matrix[base + s.position[left]] += s.coefficients[term] * x[right]
            if s.position[right] >= first:
                s.matrix[base + s.position[right]] += s.coefficients[term] * x[left]
    for index in range(size):
        base = index * size
        for earlier in range(index):
            factor = s.matrix[base + earlier]
            if factor > 0.0:
                s.scratch[first + index] += factor * s.scratch[first + earlier]
                for column in range(earlier + 1, size):
                    s.matrix[base + column] += factor * s.matrix[earlier * size + column]
        pivot = 1.0 - s.matrix[base + index]
        if not pivot > 0.0:
            return 0
        s.scratch[first + index] /= pivot
        for column in range(index + 1, size):
            s.matrix[base + column] /= pivot
    for countdown in range(size):
        index = size - 1 - countdown
        step = s.scratch[first + index]
        for column in range(index + 1, size):
            step += s.matrix[index * size + column] * s.scratch[first + column]
        s.scratch[first + index] = step
        x[s.order[first + index]] = max(x[s.order[first + index]] + step, 0.0)
    return 1


def dense_newton(s: Arrays, first: int, last: int, x: Floats, side: float) -> int:
    """Moves x up to the least fixed point of `nudged`. Gives 0 if it finds none."""
    for _ in range(NEWTON_STEPS):
        gauss_seidel(s, first, last, x, side)
        worst = residual(s, first, last, x, side)
        if worst <= 1.0:
            return 1
        if worst >= CEILING or dense_newton_step(s, first, last, x) == 0:
            return 0
    return 0
