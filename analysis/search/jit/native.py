"""The solver's kernels as machine code."""

import ctypes
from typing import Any

from ....compiler.llvm.engine import Library, address
from . import graph_kernels, kernels, scale_kernels, series_kernels

KERNELS = Library("kernels", kernels, scale_kernels, graph_kernels, series_kernels)
native, optimised_module = KERNELS.native, KERNELS.optimised_module


class Arrays(kernels.Arrays):
    """The kernels' arrays, with the table of their addresses that machine code reads."""

    def __init__(self, *_: Any, **__: Any) -> None:
        self.addresses = (ctypes.c_void_p * len(self))(*map(address, self))
        self._as_parameter_ = ctypes.c_void_p(ctypes.addressof(self.addresses))
