"""From exact numbers to doubles."""

import math

from ....checker.rationals import INF, Number


def to_double(value: Number) -> float:
    try:
        return math.inf if value is INF else float(value)
    except OverflowError:
        return math.inf
