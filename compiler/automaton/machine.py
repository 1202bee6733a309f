"""The transition function of a pushdown automaton, given as code so that it can be explored."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

from ...checker.model import Weights
from ...checker.rationals import Rational
from ...lang.source.text import Span
from ...lang.types.values import Value
from ..flow.cfg import Site

# A configuration is a control state with the symbol on top of the stack. Its first item is
# the index of its Point; what follows is up to the machine.
Configuration: TypeAlias = tuple[Any, ...]
Cost: TypeAlias = Any  # hashable, and decoded by the Legend
Arrival: TypeAlias = tuple[Configuration, Cost]


class Result(NamedTuple):
    """What an exit of the start means to the user."""

    kind: str
    value: "Value | str" = None
    span: Span | None = None


class Place(NamedTuple):
    """A configuration in source terms."""

    procedure: str
    span: Span | None
    values: tuple[tuple[str, str], ...] = ()


class Legend(Protocol):
    """Decodes the configurations and costs of one automaton."""

    @property
    def sites(self) -> Sequence[Site]:
        """Every place where something can be earned, whether or not a run gets there."""

    def place(self, configuration: Configuration) -> Place: ...

    def result(self, exit: Configuration) -> Result: ...

    def earnings(self, cost: Cost) -> Mapping[Site, Rational]: ...


class Point(NamedTuple):
    """How the configurations at one point go on. A point with no function but `size` is an exit.

    An entry has `enter`. A step has `draw`, which gives the successors with their positive
    probabilities. A call has `callee`, which gives an entry, and `resume`, which also takes
    the exit of that entry. `size` is the bit length of the largest number held.
    """

    size: Callable[[Configuration], int]
    enter: Callable[[Configuration], Arrival] | None = None
    draw: Callable[[Configuration], Iterable[tuple[Rational, Arrival]]] | None = None
    callee: Callable[[Configuration], Configuration] | None = None
    resume: Callable[[Configuration, Configuration], Arrival] | None = None


class Traits(NamedTuple):
    """Facts about all runs, which the checker's Model takes over."""

    weights: Weights = "stochastic"
    has_procedures: bool = False  # entries are calls with arguments, not bare symbols
    observes: bool = False
    result_range: tuple[int, int] | None = None
    lacks_checks: bool = False
    watched: tuple[str, ...] = ()  # the kinds of outcome that --reach and --avoid ask about


class Code(NamedTuple):
    """The Python source of a machine's points, from which native code can be made."""

    source: str
    namespace: dict[str, Any]  # in which it was run
    layouts: Sequence[Sequence[str]]  # per point, the variables of its configurations
    widest_draw: int  # in edges


class Machine(NamedTuple):
    start: Configuration  # an entry
    points: Sequence[Point]
    legend: Legend
    traits: Traits = Traits()
    state_weight: int = 1  # how many states of the budget one configuration can take up
    call_depth: int = 0  # how deep the functions of the points may nest
    code: Code | None = None
