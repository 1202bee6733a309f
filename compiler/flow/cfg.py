"""The control-flow graph of a whole program, over a few instructions."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ...lang.source.text import Span
from ...lang.types.values import Type
from .formulas import Formula, Range


class Ending(NamedTuple):
    """An outcome other than a return. It unwinds the whole stack."""

    kind: str
    message: str | None = None
    span: Span | None = None


class Site(NamedTuple):
    """Where a reward is earned. The span is None where all places are counted together."""

    reward: str
    span: Span | None = None
    label: str | None = None  # for LABELS
    position: int = 0  # of a label: it rises in the order in which one step passes them


EXECUTIONS = "<executions>"  # counted like a reward, once per statement
LABELS = "<labels>"  # paid like a reward, but their order matters: never merge, move or drop one
REJECTED, UNEXPLORED = Ending("rejected"), Ending("unexplored")


class Set(NamedTuple):
    target: str
    value: Formula


class Check(NamedTuple):
    """Ends the run unless the condition holds."""

    condition: Formula
    otherwise: Ending


class Pay(NamedTuple):
    """Earns the amount, or 1."""

    site: Site
    amount: Formula | None = None


class Jump(NamedTuple):
    next: int


class Branch(NamedTuple):
    condition: Formula
    then: int
    otherwise: int


class Draw(NamedTuple):
    """A last weight of None is the remainder. Weights that are no distribution are a `fault`."""

    weights: tuple[Formula | None, ...]
    arms: tuple[int, ...]
    fault: Ending
    span: Span


class Pick(NamedTuple):
    """Sets `target` uniformly. Its bounds are variables of its own, which it may narrow."""

    target: str
    low: str
    high: str
    next: int
    fault: Ending
    span: Span


class Invoke(NamedTuple):
    """Calls, and then takes over the callee's outputs. A query pays for a `retry` there."""

    procedure: str
    arguments: tuple[Set, ...]
    retry: Site | None
    next: int
    span: Span


class Leave(NamedTuple):
    pass


Instruction: TypeAlias = Set | Check | Pay
Terminator: TypeAlias = Jump | Branch | Draw | Pick | Invoke | Leave


class Block(NamedTuple):
    procedure: str
    instructions: tuple[Instruction, ...]
    terminator: Terminator
    loop: Span | None  # set on the head of a loop; every cycle passes through one


class Routine(NamedTuple):
    """`outputs` are the result, if any, and the globals that a call may change.

    If `explain` lists its calls, they must stay, and `shown` are the inputs that tell them apart.
    """

    entry: int
    parameters: tuple[str, ...]
    outputs: tuple[str, ...]
    span: Span | None  # None for a region, which is no procedure of the source
    shown: frozenset[str] | None = None


MAIN = "<main>"
RESULT = "<result>"  # the name of the variable in which a procedure leaves its result


@dataclass(frozen=True)
class Graph:
    blocks: Sequence[Block]
    routines: Mapping[str, Routine]
    names: Mapping[str, str]  # of each variable, in source terms
    integers: Collection[str]  # variables that are known to hold one integer or bool
    constants: Mapping[str, object]  # what formulas name besides variables
    result_range: Range | None  # of what the main block returns, if that is an integer
    observes: bool
    array_cells: int  # of all array variables together
    lacks_checks: bool = False
    types: Mapping[str, Type] = field(default_factory=dict)  # of those with enums or rows to show
    answers: frozenset[str] = frozenset()  # variables that a pass put in place of a comparison
    needs_runtime: bool = True  # if not, all that matters is whether its mean is finite


def successors(terminator: Terminator) -> tuple[int, ...]:
    match terminator:
        case Branch():
            return terminator.then, terminator.otherwise
        case Draw():
            return terminator.arms
        case Leave():
            return ()
        case _:
            return (terminator.next,)


def reads(step: Instruction | Terminator) -> frozenset[str]:
    """The variables that a step itself reads. Those of a call depend on the callee."""
    match step:
        case Set():
            return step.value.reads
        case Check() | Branch():
            return step.condition.reads
        case Pay() if step.amount:
            return step.amount.reads
        case Draw():
            return frozenset().union(*(weight.reads for weight in step.weights if weight))
        case Pick():
            return frozenset((step.low, step.high))
        case _:
            return frozenset()
