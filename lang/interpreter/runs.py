"""The reference interpreter: one run of a typed program, in exact arithmetic.

It shares nothing with the compiler, so that each is a test of the other.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ..source.text import Span
from ..syntax.nesting import deep_recursion
from ..types.members import named
from ..types.typed import Program
from ..types.values import Value
from .run_state import CallStack, Chance, Ended, State, StopAt
from .steps import Code, main_code

__all__ = ["CallStack", "Chance", "Run", "StopAt", "run"]


class Run(NamedTuple):
    kind: str  # return, error, rejected, reached, avoided or cut-off
    value: "Value | str"  # what was returned, or the message of an error
    span: Span | None  # the place of an error
    rewards: Mapping[str, int | Fraction]  # built-in and the program's own, up to the end


def run(program: Program, chance: Chance, step_limit: int, stop_at: StopAt | None = None) -> Run:
    """Run the main block, asking `stop_at` at each label whether to end as `reached` or `avoided`.

    The run is cut off once its `runtime` exceeds `step_limit`, or a fraction MAX_FRACTION_BITS.
    """
    state = State(program, chance, step_limit, stop_at)
    with deep_recursion():
        step, blank_slots = _code(program)
        state.locals = list(blank_slots)
        try:
            while True:
                step = step(state)
        except Ended as end:
            counted = {"runtime": state.runtime, "calls": state.calls, "samples": state.samples}
            assert program.main
            value = named(end.value, program.main.result) if end.kind == "return" else end.value
            return Run(end.kind, value, end.span, {**counted, **state.rewards})


@lru_cache(maxsize=8)
def _code(program: Program) -> Code:
    if program.main is None:
        raise ValueError("a program without a main block needs an entry to run")
    return main_code(program, program.main)
