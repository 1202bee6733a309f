"""Loads the native libraries while there is room, since they abort or hang when there is none."""

import math
import os
from functools import cache

import numpy as np

from ...compiler.budget import OutOfMemory
from ...compiler.memory import LEAST_SPARE, free_under_rlimits
from .jit import kernels
from .jit.native import native

# In address space, of which little becomes resident.
FOR_SCIPY, FOR_A_BLAS_THREAD = 130 << 20, 40 << 20
BUFFERED_SIZE = 200  # OpenBLAS takes its buffer for a product of this size, and then keeps it


def load_kernels() -> None:
    if min(free_under_rlimits()) < LEAST_SPARE:
        raise OutOfMemory
    native(kernels.multiply)


@cache
def load_scipy() -> None:
    free = min(free_under_rlimits())
    if free == math.inf:
        return
    asked = os.environ.get("OPENBLAS_NUM_THREADS", "")
    threads = int(asked) if asked.isdecimal() else os.cpu_count() or 1
    if free < FOR_SCIPY + FOR_A_BLAS_THREAD * threads + LEAST_SPARE:
        raise OutOfMemory
    import scipy.sparse.csgraph
    import scipy.sparse.linalg

    square = np.ones((BUFFERED_SIZE, BUFFERED_SIZE))
    np.dot(square, square)  # NumPy and SciPy each have an OpenBLAS of their own
    scipy.linalg.blas.dgemm(1.0, square, square)
