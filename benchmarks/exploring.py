"""The nodes that each walk builds in a second, on whole models to which no pass is applied."""

import gc
import sys
from collections.abc import Iterator
from time import process_time

from chains import CHAINS
from rpp.compiler.automaton.explorer import Explorer
from rpp.compiler.automaton.machine import Machine
from rpp.compiler.budget import Budget
from rpp.compiler.problem import Shape
from rpp.compiler.reading import read_problem
from rpp.lang.source.imports import read_import_from_disk
from rpp.lang.source.text import Source
from timing import duration

SEARCH_TREE = """
int leaves(int keys) {
  if keys < 2 return keys;
  int smaller = uniform(keys);
  return leaves(smaller) + leaves(keys - 1 - smaller);
}
{ return leaves(90); }"""


def machine_of(program: str) -> Machine:
    machine = read_problem(Source("model.rpp", program), Shape(), read_import_from_disk).subject
    assert isinstance(machine, Machine)
    return machine


def measured(machine: Machine, optimize: str) -> tuple[int, float, float]:
    """The nodes, the seconds up to the first step, which include compiling, and the rest."""
    gc.collect()
    gc.disable()  # as the command does
    start, explorer = process_time(), Explorer(machine, Budget(), optimize)
    explorer.advance(sys.maxsize, expansions=1)
    begun = process_time()
    explorer.advance(sys.maxsize)
    assert explorer.unfit is None
    end = process_time()
    gc.enable()
    return explorer.mark().nodes - 1, begun - start, end - begun


def table() -> Iterator[str]:
    yield "| Model | Nodes | In Python, a second | Native, a second | Ratio | Compiling |"
    yield "| --- | --- | --- | --- | --- | --- |"
    measured(machine_of("{ return flip(0.5); }"), "always")  # loads LLVM and the kernels
    programs = {chain.name: chain.program for chain in CHAINS} | {"search tree 90": SEARCH_TREE}
    for name, program in programs.items():
        nodes, compiling, native = measured(machine_of(program), "always")
        _, _, plain = measured(machine_of(program), "never")
        rates = f"{nodes / plain:,.0f} | {nodes / native:,.0f} | {plain / native:.1f}×"
        yield f"| {name} | {nodes:,} | {rates} | {duration(compiling)} |"


if __name__ == "__main__":
    for line in table():
        print(line, flush=True)
