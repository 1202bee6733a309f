"""When bounds are as narrow as asked."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from ...checker.rationals import Number

Bound = TypeVar("Bound", "Number", Fraction | float)


def is_narrow(lower: Bound, upper: Bound, eps: Bound) -> bool:
    """At most `eps` apart, relative to their size above 1. It takes checked and public bounds."""
    if lower == upper or lower == -math.inf:
        return lower == upper
    size = lower if lower >= 0 else -1 * lower  # INF has neither `abs` nor a negative
    return upper <= lower + (eps * size if size > 1 else eps)
