"""What the variables of a system mean. This comes from the compiler, never from a certificate."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from .rationals import Interval, Rational

if TYPE_CHECKING:  # `rpp check` reads this file, and loads no NumPy
    from .system import System

Weights = Literal["stochastic", "deficient", "excessive"]
ALMOST_SURE = ("past", "ast-not-past", "ast")


class Exit(NamedTuple):
    """An outcome of the whole run. `number` is the returned value, if that is a number."""

    name: str
    kind: str
    variable: int
    number: Rational | None = None


class Remainder(NamedTuple):
    """Upper bounds on the expectation of one reward, whatever a truncation leaves out."""

    total: Rational  # for a whole run
    left: Rational  # from any state of a run on; with recursion, for each call that is open then
    is_recursive: bool


@dataclass(frozen=True)
class Model:
    """`weights` says whether those of every node add up to 1, to at most 1, or not even that."""

    system: "System"
    weights: Weights = "excessive"
    exit_of: Sequence[int] = ()  # as Bounds takes it
    outcomes: Sequence[Exit] | None = None  # None for bare equations, which have no runs
    unexplored: int | None = None  # the probability of leaving a truncated model
    result_range: Interval | None = None  # of any number that an unexplored run may return
    observes: bool = False
    totals: Mapping[str, int] = field(default_factory=dict)  # per reward; always has `runtime`
    on_termination: Mapping[str, int] = field(default_factory=dict)  # per reward asked for
    earned_forever: Container[str] = ()  # rewards that almost every endless run earns without bound
    variables: Mapping[str, int] = field(default_factory=dict)
    ends_later: bool = False  # in a slice: some run-time checks of the program are missing
    remainders: Mapping[str, Remainder] = field(default_factory=dict)  # per reward, if known
    open_calls: int | None = None  # their expected number on leaving a truncated model
