"""Compiles the kernels for this processor, and makes them callable on NumPy arrays."""

import ctypes
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from ....lang.source.cache import cached
from . import graph_kernels, kernels

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
KERNEL_FILES = ("kernels.py", "graph_kernels.py")
ELEMENT_TYPES = np.dtype(np.int32).char + np.dtype(np.int64).char + "id"
SCALARS: dict[type, Any] = {int: ctypes.c_int64, float: ctypes.c_double}


class Arrays(kernels.Arrays):
    """The kernels' arrays, with the table of their addresses that machine code reads."""

    def __init__(self, *_: Any, **__: Any) -> None:
        self.addresses = (ctypes.c_void_p * len(self))(*map(address, self))
        self._as_parameter_ = ctypes.c_void_p(ctypes.addressof(self.addresses))


def native(kernel: Kernel) -> Kernel:
    """The machine code of a kernel, with the same signature."""
    return cast(Kernel, _native(kernel))


@cache
def _native(kernel: Callable[..., Any]) -> Callable[..., Any]:
    *parameters, result = (SCALARS.get(t, ctypes.c_void_p) for t in kernel.__annotations__.values())
    entry = _engine().get_function_address(kernel.__name__)
    function = ctypes.CFUNCTYPE(result, *parameters)(entry)
    return lambda *arguments: function(
        *[address(a) if type(a) is np.ndarray else a for a in arguments]
    )


def address(array: Any) -> int:
    """Cheaper than `array.ctypes.data`, and it refuses an array that has gaps."""
    assert array.dtype.char in ELEMENT_TYPES
    return ctypes.addressof(ctypes.c_char.from_buffer(array)) if array.size else 0


def optimised_module() -> llvm.ModuleRef:
    from .translation import translate

    machine = _target_machine()
    source = "\n".join(_source(name).decode() for name in KERNEL_FILES)
    module = llvm.parse_assembly(str(translate(source, vars(kernels) | vars(graph_kernels))))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_unrolling = False  # `row` is unrolled by hand, and more only slows compiling
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return module


@cache
def _engine() -> llvm.ExecutionEngine:
    machine = _target_machine()
    host = f"{llvmlite.__version__} {machine.triple} {llvm.get_host_cpu_name()} {_features()}"
    key = b"".join([host.encode(), *map(_source, (*KERNEL_FILES, "translation.py", "native.py"))])
    code = cached("kernels", key, lambda: machine.emit_object(optimised_module()))
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(llvm.get_host_cpu_name(), _features(), jit=True)


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every platform
        return ""


def _source(name: str) -> bytes:
    return Path(__file__).with_name(name).read_bytes()
