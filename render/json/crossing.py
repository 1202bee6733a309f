"""The result of `rpp tune` as JSON data."""

from ...analysis.sweep.crossing import Crossing
from ...lang.source.decimals import fraction_text
from .report import SCHEMA, diagnostic_json, digits_for, interval_json


def crossing_json(crossing: Crossing) -> dict[str, object]:
    digits = digits_for(crossing.eps)
    return {
        "schema": SCHEMA,
        "status": crossing.status,
        "goal": crossing.goal,
        "claim": crossing.claim,
        "constants": {crossing.constant: interval_json(crossing.interval, digits)},
        "sides": [
            {
                "value": fraction_text(side.value),
                "holds": side.holds,
                "answer": interval_json(side.answer, digits),
                "verdict": side.verdict,
            }
            for side in crossing.sides
        ],
        "diagnostics": list(map(diagnostic_json, crossing.diagnostics)),
    }
