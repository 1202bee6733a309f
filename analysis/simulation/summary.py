"""What a simulation tells its user, and its JSON in the schema of docs/simulate.md."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ...lang.source.decimals import decimal_text, exponent_of, rounded
from ...lang.source.text import Span
from ...lang.types.values import Value
from ...render.json.report import SCHEMA
from ...render.json.report import value_json as value_json
from ..results.report import OutcomeKind
from .estimates import CONFIDENCE, Estimate

DEFAULT_RUNS = 10_000
DEFAULT_STEPS = 10_000
STEP_BUDGET = 2_000_000  # of all runs together, unless their number is given

_JSON_DIGITS = 12


class SampledOutcome(NamedTuple):
    kind: OutcomeKind
    value: "Value | str"
    span: Span | None
    runs: int
    probability: Estimate
    posterior: Estimate | None


class SampledReward(NamedTuple):
    total: Estimate | None
    given_termination: Estimate | None


@dataclass(frozen=True)
class Simulation:
    """Estimates only. The runs that were cut off count among `runs`, but have no outcome."""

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

    def to_json(self) -> dict[str, object]:
        return {
            "schema": SCHEMA,
            "status": "estimated",
            "seed": self.seed,
            "runs": self.runs,
            "step_limit": self.step_limit,
            "cut_off": self.cut_off,
            "confidence": CONFIDENCE,
            "outcomes": [_outcome(outcome) for outcome in self.outcomes],
            "termination": {"probability": _estimate(self.termination)},
            "mean": _estimate(self.mean),
            "rewards": {
                name: {
                    "total": _estimate(reward.total),
                    "given_termination": _estimate(reward.given_termination),
                }
                for name, reward in self.rewards.items()
            },
        }


def _outcome(outcome: SampledOutcome) -> dict[str, object]:
    span = outcome.span
    return {
        "kind": outcome.kind,
        "value": value_json(outcome.value),
        **({"file": span.source.name, "line": span.line, "column": span.column} if span else {}),
        "runs": outcome.runs,
        "probability": _estimate(outcome.probability),
        "posterior": _estimate(outcome.posterior),
    }


def _estimate(estimate: Estimate | None) -> dict[str, str | None] | None:
    if estimate is None:
        return None
    lower, upper = map(_number, estimate.interval) if estimate.interval else (None, None)
    return {"estimate": _number(estimate.value), "lower": lower, "upper": upper}


def _number(number: Decimal) -> str:
    value = Fraction(number)
    return decimal_text(value and rounded(value, _JSON_DIGITS - 1 - exponent_of(value), round))
