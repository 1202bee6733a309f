"""The parts of an instruction or a terminator, whatever its kind."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

from ...flow import cfg
from ...flow.formulas import Formula, Range
from .terms import Term, formula_of

Step: TypeAlias = cfg.Instruction | cfg.Terminator
S = TypeVar("S", bound=Step)

IMPOSSIBLE = cfg.Ending("error", "a draw failed that was proved not to")  # the fault of a safe draw


def assignment(target: str, term: Term, range: Range | None = None) -> cfg.Set:
    return cfg.Set(target, formula_of(term, range))


def steps_of(block: cfg.Block) -> tuple[Step, ...]:
    return *block.instructions, block.terminator


def formulas_in(step: Step) -> Iterator[Formula]:
    match step:
        case cfg.Draw():
            yield from filter(None, step.weights)
        case cfg.Invoke():
            yield from (argument.value for argument in step.arguments)
        case _:
            yield from (part for part in step if isinstance(part, Formula))


def rewritten(step: S, change: Callable[[Formula], Formula]) -> S:
    """With each of its formulas changed. The bounds of a Pick are variables, and no formulas."""
    new: Any
    match step:
        case cfg.Draw():
            new = step._replace(weights=tuple(weight and change(weight) for weight in step.weights))
        case cfg.Invoke():
            new = step._replace(arguments=tuple(rewritten(a, change) for a in step.arguments))
        case _:
            parts: list[Any] = [change(p) if isinstance(p, Formula) else p for p in step]
            new = type(step)(*parts)
    result: S = new
    return result


def leading_to(terminator: cfg.Terminator, targets: Sequence[int]) -> cfg.Terminator:
    """With these successors, in their order."""
    match terminator:
        case cfg.Branch():
            return cfg.Branch(terminator.condition, *targets)
        case cfg.Draw():
            return terminator._replace(arms=tuple(targets))
        case cfg.Leave():
            return terminator
        case _:
            return terminator._replace(next=targets[0])


def redirected(terminator: cfg.Terminator, targets: Mapping[int, int]) -> cfg.Terminator:
    return leading_to(terminator, [targets.get(old, old) for old in cfg.successors(terminator)])
