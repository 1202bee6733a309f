"""The loops that give each variable an exponent of its own, in the same subset as `kernels`.

A variable's bounds are `lower` and `upper` times 2 to the power in `exponents`. The other kernels
see one component at a time, with coefficients that are scaled to match.
"""

from ....checker.vectors.doubles import MAX_EXPONENT
from .kernels import CEILING, FLOOR, ULP, Arrays, dense_newton

LEAST_EXPONENT, MOST_EXPONENT = 3000 - MAX_EXPONENT, 1 << 18
ORDINARY = 100  # a component whose constants are within 2^-+ORDINARY is solved unscaled
REACH = 1000  # of the table `twos`, which starts with 0 and ends with infinity
SMALL, LARGE = 2.0**-16, 2.0**16


def power(s: Arrays, exponent: int) -> float:
    value: float = s.twos[min(max(exponent, -REACH), REACH) + REACH]
    return value


def exponent_of(s: Arrays, term: int) -> int:
    exponent: int = s.powers[s.codes[term]] + s.exponents[s.left[term]] + s.exponents[s.right[term]]
    return exponent


def normalise(s: Arrays, variable: int) -> int:
    """Brings the upper bound near 1."""
    while s.upper[variable] < SMALL and s.upper[variable] > 0.0:
        s.lower[variable] *= LARGE
        s.upper[variable] *= LARGE
        s.exponents[variable] -= 16
    while s.upper[variable] > LARGE and s.upper[variable] < CEILING:
        s.lower[variable] *= SMALL
        s.upper[variable] *= SMALL
        s.exponents[variable] += 16
    return 0


def normalise_block(s: Arrays, first: int, last: int) -> int:
    for position in range(first, last):
        normalise(s, s.order[position])
    return 0


def has_cycle(s: Arrays, first: int, last: int) -> int:
    variable = s.order[first]
    if last - first > 1:
        return 1
    for term in range(s.row_starts[variable], s.row_starts[variable + 1]):
        if s.left[term] == variable or s.right[term] == variable:
            return 1
    return 0


def bracket_alone(s: Arrays, variable: int) -> int:
    """For a variable that does not depend on itself. Gives 0 if it may be huge or infinite."""
    start = s.row_starts[variable]
    stop = s.row_starts[variable + 1]
    top = s.least_exponent[0]
    for term in range(start, stop):
        top = max(top, exponent_of(s, term))
    low = 0.0
    high = 0.0
    for term in range(start, stop):
        coefficient = s.mantissas[s.codes[term]] * power(s, exponent_of(s, term) - top)
        low += coefficient * s.lower[s.left[term]] * s.lower[s.right[term]]
        high += coefficient * s.upper[s.left[term]] * s.upper[s.right[term]]
    if top > MOST_EXPONENT or not high < CEILING:
        return 0
    slack = 4.0 * (stop - start + 6) * ULP
    s.lower[variable] = max(low * (1.0 - slack) - FLOOR, 0.0)
    s.upper[variable] = high * (1.0 + slack) + FLOOR
    s.exponents[variable] = top
    normalise(s, variable)
    return 1


def load(s: Arrays, first: int, last: int) -> int:
    """Copies the rows of a block to where the other kernels read them."""
    count = 0
    for position in range(first, last):
        variable = s.order[position]
        s.starts[position] = count
        for term in range(s.row_starts[variable], s.row_starts[variable + 1]):
            scale = power(s, exponent_of(s, term) - s.exponents[variable])
            s.coefficients[count] = s.mantissas[s.codes[term]] * scale
            s.pairs[count] = s.right[term] << 32 | s.left[term]
            count += 1
    s.starts[last] = count
    return 0


def begin(s: Arrays, first: int, last: int) -> int:
    """Loads a component at 0, in the unit of its largest constant. Gives 0 if that is huge."""
    top = s.least_exponent[0]
    for position in range(first, last):
        variable = s.order[position]
        for term in range(s.row_starts[variable], s.row_starts[variable + 1]):
            if max(s.position[s.left[term]], s.position[s.right[term]]) < first:
                top = max(top, exponent_of(s, term))
    for position in range(first, last):
        s.lower[s.order[position]] = 0.0
        s.exponents[s.order[position]] = 0 if max(top, -top) <= ORDINARY else top
    load(s, first, last)
    return 1 if top <= MOST_EXPONENT else 0


def bracket_components(s: Arrays, start: int, stop: int, largest: int, least: float) -> int:
    """Bounds components from both sides. Gives `stop`, or the first that it leaves undone.

    That one fails, or has a cycle and either more than `largest` members or one below `least`.
    """
    for component in range(start, stop):
        first = s.borders[component]
        last = s.borders[component + 1]
        if has_cycle(s, first, last) == 0:
            if bracket_alone(s, s.order[first]) == 0:
                return component
            continue
        if last - first > largest or begin(s, first, last) == 0:
            return component
        if dense_newton(s, first, last, s.lower, -1.0) == 0:
            return component
        for position in range(first, last):
            s.upper[s.order[position]] = s.lower[s.order[position]]
        if dense_newton(s, first, last, s.upper, 1.0) == 0:
            return component
        for position in range(first, last):
            if s.upper[s.order[position]] < least:
                return component
        normalise_block(s, first, last)
    return stop
