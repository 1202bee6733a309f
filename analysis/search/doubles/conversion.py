"""Conversions between exact numbers and doubles."""

import math
from collections.abc import Sequence

import numpy as np
from gmpy2 import mpq, mpz

from ....checker.rationals import INF, Number, Rational
from ..jit.kernels import Floats

MANTISSA_BITS = 53
POWERS_OF_TWO = [mpz(1) << shift for shift in range(1200)]


def to_double(value: Number) -> float:
    try:
        return math.inf if value is INF else float(value)
    except OverflowError:
        return math.inf


def to_doubles(values: Sequence[Number]) -> Floats:
    # Most coefficients are the same few objects, and converting one is slower than finding it.
    identities = np.fromiter(map(id, values), np.uintp, len(values))
    _, first, inverse = np.unique(identities, return_index=True, return_inverse=True)
    distinct = [values[index] for index in first.tolist()]
    try:
        return np.array(distinct, np.float64)[inverse]
    except OverflowError:
        return np.array(list(map(to_double, distinct)))[inverse]


def to_rationals(values: Floats) -> list[Rational]:
    """The exact values of finite doubles. This is much faster than `mpq` on each."""
    fractions, exponents = np.frexp(values)
    if len(values) and exponents.max() > MANTISSA_BITS:
        return list(map(mpq, values.tolist()))
    mantissas = np.ldexp(fractions, MANTISSA_BITS).astype(np.int64).tolist()
    shifts = (MANTISSA_BITS - exponents).tolist()
    return list(map(mpq, mantissas, map(POWERS_OF_TWO.__getitem__, shifts)))
