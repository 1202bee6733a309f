"""Compiles for this processor, and makes the machine code callable on NumPy arrays."""

import ctypes
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from ...lang.source.cache import cached

Kernel = TypeVar("Kernel", bound=Callable[..., Any])
ELEMENT_TYPES = np.dtype(np.int32).char + np.dtype(np.int64).char + "id"
SCALARS: dict[type, Any] = {int: ctypes.c_int64, float: ctypes.c_double}


class Library:
    """Modules in the subset of Python that `translation` knows. Their machine code is cached."""

    def __init__(self, name: str, *modules: ModuleType) -> None:
        self.name, self.modules = name, modules
        self.sources = [Path(str(module.__file__)).read_bytes() for module in modules]
        self.functions: dict[Callable[..., Any], Callable[..., Any]] = {}

    def native(self, kernel: Kernel) -> Kernel:
        """The machine code of a kernel, with the same signature."""
        if kernel not in self.functions:
            types = (SCALARS.get(type, ctypes.c_void_p) for type in kernel.__annotations__.values())
            *parameters, result = types
            function = ctypes.CFUNCTYPE(result, *parameters)(self.entry(kernel))
            self.functions[kernel] = lambda *arguments: function(
                *[address(a) if type(a) is np.ndarray else a for a in arguments]
            )
        return cast(Kernel, self.functions[kernel])

    def entry(self, kernel: Callable[..., Any]) -> int:
        return int(self.engine.get_function_address(kernel.__name__))

    def optimised_module(self) -> llvm.ModuleRef:
        from .translation import translate

        machine = _target_machine()
        constants = {name: value for each in self.modules for name, value in vars(each).items()}
        module = _parsed(str(translate(b"\n".join(self.sources).decode(), constants)), machine)
        return _optimised(module, machine)

    @cached_property
    def engine(self) -> llvm.ExecutionEngine:
        machine = _target_machine()
        host = f"{llvmlite.__version__} {machine.triple} {llvm.get_host_cpu_name()} {_features()}"
        own = (Path(__file__).with_name(name) for name in ("translation.py", "engine.py"))
        key = b"".join([host.encode(), *self.sources, *map(Path.read_bytes, own)])
        code = cached(self.name, key, lambda: machine.emit_object(self.optimised_module()))
        return _loaded(code, machine)


class Structure:
    """A kernel's class of arrays as machine code reads it: a table of their addresses."""

    def __init__(self, fields: tuple[str, ...]) -> None:
        addresses = (ctypes.c_void_p * len(fields))()
        pointer = ctypes.c_void_p(ctypes.addressof(addresses))
        vars(self).update(_fields=fields, _addresses=addresses, _as_parameter_=pointer)

    def __setattr__(self, field: str, value: Any) -> None:
        place = value._as_parameter_ if isinstance(value, Structure) else address(value)
        self._addresses[self._fields.index(field)] = place
        vars(self)[field] = value

    def __getattr__(self, field: str) -> Any:
        raise AttributeError(field)


def address(array: Any) -> int:
    """Cheaper than `array.ctypes.data`, and it refuses an array that has gaps."""
    assert array.dtype.char in ELEMENT_TYPES
    return ctypes.addressof(ctypes.c_char.from_buffer(array)) if array.size else 0


def compiled(assembly: str, effort: int) -> llvm.ExecutionEngine:
    """An effort of 0 is quick, and one of 2 optimises."""
    machine = _target_machine(effort)
    module = _parsed(assembly, machine)
    return _loaded(machine.emit_object(_optimised(module, machine) if effort else module), machine)


def _optimised(module: llvm.ModuleRef, machine: llvm.TargetMachine) -> llvm.ModuleRef:
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_unrolling = False  # it is done by hand where it pays, and slows compiling
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def _parsed(assembly: str, machine: llvm.TargetMachine) -> llvm.ModuleRef:
    module = llvm.parse_assembly(assembly, llvm.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    return module


def _loaded(code: bytes, machine: llvm.TargetMachine) -> llvm.ExecutionEngine:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def _target_machine(effort: int = 2) -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(llvm.get_host_cpu_name(), _features(), effort, jit=True)


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot tell on every platform
        return ""
