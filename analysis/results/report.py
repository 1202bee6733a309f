"""What an analysis or a verified certificate tells its user."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Literal

from ...lang.source.diagnostics import Diagnostic
from ...lang.types.values import Value

Status = Literal["certified", "refuted", "invalid-input", "inconclusive"]
Verdict = Literal["past", "ast-not-past", "ast", "non-ast", "unknown"]
OutcomeKind = Literal["return", "error", "rejected", "reached", "avoided", "unexplored"]


@dataclass(frozen=True)
class Interval:
    """Proved bounds. Each is a Fraction, or `math.inf`; equal bounds are an exact value."""

    lower: Fraction | float
    upper: Fraction | float

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    def __contains__(self, value: Fraction | float) -> bool:
        return self.lower <= value <= self.upper

    def __float__(self) -> float:
        """The midpoint, which is an estimate and no longer a bound."""
        return float(self._midpoint())

    def __format__(self, specification: str) -> str:
        """`f"{interval:.3f}"` shows the midpoint, also one that is too tiny or huge for a float."""
        if not specification:
            return str(self)
        middle = self._midpoint()
        is_ordinary = not middle.is_finite() or abs(middle.adjusted()) < 300
        return format(float(middle) if is_ordinary else middle, specification)

    def _midpoint(self) -> Decimal:
        if self.upper == math.inf:
            return Decimal("inf")
        middle = (Fraction(self.lower) + Fraction(self.upper)) / 2
        return Context(40, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(
            middle.numerator, middle.denominator
        )


@dataclass(frozen=True)
class Outcome:
    """One way for a run to end. An error's `value` is its message, and it has a position."""

    kind: OutcomeKind
    value: "Value | str"
    probability: Interval
    posterior: Interval | None = None
    file: str | None = None
    line: int | None = None
    column: int | None = None


@dataclass(frozen=True)
class Termination:
    probability: Interval
    verdict: Verdict


@dataclass(frozen=True)
class Reward:
    total: Interval
    given_termination: Interval | None


@dataclass(frozen=True)
class Requirement:
    """A claim of `--require`. `holds` is None if it was neither proved nor refuted."""

    claim: str
    holds: bool | None
    value: Interval | None = None  # of its question


@dataclass(frozen=True)
class Answer:
    """A question of `--ask`. `value` is None if it `is_undefined`, or if nothing was proved."""

    question: str
    value: Interval | None
    is_undefined: bool = False


@dataclass(frozen=True)
class Bin:
    """The values from `first` to `last`. `cumulative` is the probability of at most `last`."""

    first: Fraction
    last: Fraction
    probability: Interval
    cumulative: Interval


@dataclass(frozen=True)
class Distribution:
    """Of a reward or the returned number. `tail` is the probability of more than the last bin.

    All of it is `given` that a run returns or terminates, or is over all runs if that is None.
    """

    given: str | None
    bins: tuple[Bin, ...]
    tail: Interval
    mean: Interval | None
    deviation: Interval | None  # the standard deviation
    quantiles: Mapping[float, Interval | None]


@dataclass(frozen=True)
class Stats:
    """The size of the system and the work done on it. `seconds` has an entry per stage."""

    variables: int = 0
    terms: int = 0
    components: int = 0
    largest_component: int = 0
    guesses: int = 0
    seconds: Mapping[str, float] = field(default_factory=dict)
    nodes: int = 0  # of the automaton that were explored, also past the part that was proved
    filtered: bool = False  # whether the checker could confirm clear inequalities in doubles


class ManyVariables(Mapping[str, Interval]):
    """The `variables` of a report that has too many to look at each."""

    @abstractmethod
    def telling(self, count: int) -> dict[str, Interval]:
        """In their order, some that include the `count` largest."""

    @abstractmethod
    def texts(self) -> Iterator[tuple[str, tuple[str, str] | None]]:
        """Each name, with the decimals of its bounds if they are at hand."""


@dataclass(frozen=True)
class Report:
    """Every bound in a report has passed the exact checker."""

    status: Status
    file: str | None = None
    eps: Fraction = Fraction(1, 10**6)
    outcomes: tuple[Outcome, ...] = ()
    termination: Termination | None = None
    mean: Interval | None = None
    rewards: Mapping[str, Reward] = field(default_factory=dict)
    variables: Mapping[str, Interval] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()
    stats: Stats = Stats()
    requirements: tuple[Requirement, ...] = ()
    answers: tuple[Answer, ...] = ()
    distributions: Mapping[str, Distribution] = field(default_factory=dict)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during an analysis, with the `report` of what was proved by then."""

    def __init__(self, report: Report) -> None:
        self.report = report
