"""A simulation as JSON data."""

from decimal import Decimal
from fractions import Fraction

from ...analysis.simulation.estimates import CONFIDENCE, Estimate
from ...analysis.simulation.summary import SampledOutcome, Simulation
from ...lang.source.decimals import decimal_text, exponent_of, rounded
from .report import SCHEMA, diagnostic_json, value_json

_JSON_DIGITS = 12


def simulation_json(simulation: Simulation) -> dict[str, object]:
    return {
        "schema": SCHEMA,
        "status": "estimated",
        "seed": simulation.seed,
        "runs": simulation.runs,
        "step_limit": simulation.step_limit,
        "cut_off": simulation.cut_off,
        "confidence": CONFIDENCE,
        "outcomes": [_outcome(outcome) for outcome in simulation.outcomes],
        "termination": {"probability": _estimate(simulation.termination)},
        "mean": _estimate(simulation.mean),
        "rewards": {
            name: {
                "total": _estimate(reward.total),
                "given_termination": _estimate(reward.given_termination),
            }
            for name, reward in simulation.rewards.items()
        },
        **_of_a_grammar(simulation),
    }


def _of_a_grammar(simulation: Simulation) -> dict[str, object]:
    if simulation.sentences is None:
        return {}
    return {
        "lost": simulation.lost,
        "sentences": [
            {"words": list(words), "runs": runs, "probability": _estimate(probability)}
            for words, runs, probability in simulation.sentences
        ],
        "diagnostics": list(map(diagnostic_json, simulation.diagnostics)),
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
