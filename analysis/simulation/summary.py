"""What a simulation tells its user."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ...lang.source.diagnostics import Diagnostic
from ...lang.source.text import Span
from ...lang.types.values import Value
from ..results.report import OutcomeKind
from .estimates import Estimate

DEFAULT_RUNS = 10_000
DEFAULT_STEPS = 10_000
STEP_BUDGET = 2_000_000  # of all runs together, unless their number is given


class SampledOutcome(NamedTuple):
    kind: OutcomeKind
    value: "Value | str"
    span: Span | None
    runs: int
    probability: Estimate
    posterior: Estimate | None


class SampledSentence(NamedTuple):
    words: tuple[str, ...]
    runs: int
    probability: Estimate


class SampledReward(NamedTuple):
    total: Estimate | None
    given_termination: Estimate | None


@dataclass(frozen=True)
class Simulation:
    """Estimates only. Runs that were cut off or lost count among `runs`, but have no outcome."""

    file: str
    seed: int
    runs: int
    step_limit: int
    cut_off: int
    is_out_of_budget: bool
    outcomes: tuple[SampledOutcome, ...]
    termination: Estimate
    mean: Estimate | None
    rewards: Mapping[str, SampledReward]
    lost: int = 0  # to a grammar's weights that add up to less than 1
    sentences: tuple[SampledSentence, ...] | None = None  # of a grammar, in the order first drawn
    diagnostics: tuple[Diagnostic, ...] = ()
