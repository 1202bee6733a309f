"""What the reference interpreter knows during one run, and the ways in which a run ends."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, TypeAlias

from ..source.text import Span
from ..types.typed import Program
from ..types.values import Value


class Chance(Protocol):
    """The source of all randomness."""

    def choose(self, weights: Sequence[Fraction]) -> int:
        """An index, by weights that add up to 1 and may be 0. For `flip`, index 0 is `true`."""

    def pick(self, low: int, high: int) -> int:
        """One of `low`..`high`, both included."""


class Ended(Exception):
    def __init__(self, kind: str, value: "Value | str" = None, span: Span | None = None) -> None:
        self.kind, self.value, self.span = kind, value, span


class CallStack(Sequence[str]):
    """The names of the running procedures, outermost first. It never changes once made."""

    __slots__ = ("below", "depth", "top")

    def __init__(self, below: "CallStack | None" = None, top: str = "") -> None:
        self.below, self.top = below, top
        self.depth: int = 0 if below is None else below.depth + 1

    def __len__(self) -> int:
        return self.depth

    def __reversed__(self) -> Iterator[str]:
        stack = self
        while stack.below is not None:
            yield stack.top
            stack = stack.below

    def __iter__(self) -> Iterator[str]:
        return reversed(list(reversed(self)))

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]


StopAt: TypeAlias = Callable[[str, CallStack], str | None]
Step: TypeAlias = Callable[["State"], "Step"]  # does a bounded piece of work, and gives the next
Getter: TypeAlias = Callable[["State"], Any]


class Query(NamedTuple):
    """A running `query`, with all that another attempt starts from."""

    depth: int
    locals: list[Value]
    globals: tuple[Value, ...]
    stack: CallStack
    attempt: Step


class State:
    def __init__(
        self, program: Program, chance: Chance, step_limit: int, stop_at: StopAt | None
    ) -> None:
        self.chance, self.step_limit, self.stop_at = chance, step_limit, stop_at
        self.globals: list[Value] = list(program.globals.values())
        self.locals: list[Value] = []
        self.stack = CallStack()
        # For each waiting caller: its locals and stack, the slot for the result, its next step.
        self.callers: list[tuple[list[Value], CallStack, int, Step]] = []
        self.queries: list[Query] = []
        self.runtime = self.calls = self.samples = 0
        self.rewards: dict[str, int | Fraction] = dict.fromkeys(program.rewards, 0)
