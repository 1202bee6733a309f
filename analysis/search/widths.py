"""Compares the bounds that are still too wide, from one truncation to the next."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TypeAlias

from gmpy2 import mpq

from ...checker.claims import UNEXPLORED, Claims
from ...checker.rationals import INF, UNIT, ZERO, Interval, Rational
from ..results.rounding import wide_claims
from ..results.tolerance import is_narrow

Wide: TypeAlias = Mapping[str, Interval]


def wide_bounds(claims: Claims, eps: Rational | Fraction) -> Wide:
    wide = {name: claims.bounds[name] for name in wide_claims(claims, mpq(eps))}
    if UNEXPLORED in wide:
        wide[UNEXPLORED] = Interval(ZERO, wide[UNEXPLORED].upper)
    return wide


def widest(wide: Wide) -> Rational:
    """Among the bounded ones. Above 1, a width is relative to the size."""
    bounded = (bounds.finite() for bounds in wide.values() if bounds.upper is not INF)
    return max(((high - low) / max(UNIT, low, -high) for low, high in bounded), default=ZERO)


def only_unbounded(wide: Wide) -> bool:
    return all(bounds.upper is INF for bounds in wide.values())


def is_worse(new: Wide, old: Wide) -> bool:
    """Clearly so, in some bound that both have, and without a gain in any."""
    pairs = [(new[name], old[name]) for name in new.keys() & old.keys()]
    has_gained = old.keys() - new.keys() or not all(was.within(now) for now, was in pairs)
    return not has_gained and (not old or any(now != was for now, was in pairs)) and bool(new)


def has_settled(old: Wide, new: Wide, eps: Rational) -> bool:
    """Whether all that is left to gain is upper bounds, which no truncation gives."""
    return only_unbounded(new) and all(
        name in old and is_narrow(old[name].lower, bounds.lower, eps)
        for name, bounds in new.items()
    )


def doublings_needed(old: Wide, new: Wide, eps: Rational) -> float:
    """How often the states must double, if each time gains twice the digits of the last."""
    if only_unbounded(old) or only_unbounded(new):
        return 0
    gained = bits_of(widest(old)) - bits_of(widest(new))
    missing = max(bits_of(widest(new)) - bits_of(eps), 0)
    return math.log2(1 + missing / gained / 2) if gained > 0 else math.inf


def bits_of(value: Rational) -> float:
    return math.log2(int(value.numerator)) - math.log2(int(value.denominator))
