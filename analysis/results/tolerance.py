"""When bounds are as narrow as asked."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ...checker.rationals import Number, Rational


def is_narrow(
    lower: "Number | Fraction | float",
    upper: "Number | Fraction | float",
    eps: "Rational | Fraction",
) -> bool:
    """At most `eps` apart, relative to their size above 1. It takes checked and public bounds."""
    if lower == upper or lower == -math.inf:
        return bool(lower == upper)
    return bool(upper <= lower + eps * max(1, abs(lower)))
