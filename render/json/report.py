"""A report as JSON data, in the schema of docs/reference/json.md."""

import math
from collections.abc import Mapping
from fractions import Fraction
from itertools import repeat

from ...analysis.results.report import Distribution, Interval, ManyVariables, Outcome, Report, Stats
from ...lang.source.decimals import (
    Rounding,
    decimal_text,
    exponent_of,
    fraction_text,
    is_too_long,
    places_of,
    rounded,
)
from ...lang.source.diagnostics import Diagnostic
from ...lang.types.values import Value

SCHEMA = 1
_SPARE_DIGITS = 20  # kept beyond those that eps asks for, where a long value must be rounded


def report_json(report: Report) -> dict[str, object]:
    digits = digits_for(report.eps)
    termination = report.termination
    return {
        "schema": SCHEMA,
        "status": report.status,
        "outcomes": [_outcome(outcome, digits) for outcome in report.outcomes],
        "termination": termination
        and {
            "probability": interval_json(termination.probability, digits),
            "verdict": termination.verdict,
        },
        "mean": interval_json(report.mean, digits),
        "rewards": {
            name: {
                "total": interval_json(reward.total, digits),
                "given_termination": interval_json(reward.given_termination, digits),
            }
            for name, reward in report.rewards.items()
        },
        "variables": _variables(report.variables, digits),
        "answers": [
            {"question": answer.question, "value": interval_json(answer.value, digits)}
            for answer in report.answers
        ],
        "distributions": {
            name: distribution_json(each, digits) for name, each in report.distributions.items()
        },
        "requirements": [
            {"claim": r.claim, "holds": r.holds, "value": interval_json(r.value, digits)}
            for r in report.requirements
        ],
        "diagnostics": [diagnostic_json(diagnostic) for diagnostic in report.diagnostics],
        "stats": _stats(report.stats),
    }


def digits_for(eps: Fraction) -> int:
    return max(0, -exponent_of(eps)) + _SPARE_DIGITS


def _variables(variables: Mapping[str, Interval], digits: int) -> dict[str, object]:
    texts = (
        variables.texts() if isinstance(variables, ManyVariables) else zip(variables, repeat(None))
    )
    return {
        name: {"lower": pair[0], "upper": pair[1]}
        if pair
        else interval_json(variables[name], digits)
        for name, pair in texts
    }


def _outcome(outcome: Outcome, digits: int) -> dict[str, object]:
    place = {"file": outcome.file, "line": outcome.line, "column": outcome.column}
    return {
        "kind": outcome.kind,
        "value": value_json(outcome.value),
        **(place if outcome.kind == "error" else {}),
        "probability": interval_json(outcome.probability, digits),
        "posterior": interval_json(outcome.posterior, digits),
    }


def distribution_json(distribution: Distribution, digits: int) -> dict[str, object]:
    return {
        "given": distribution.given,
        "bins": [
            {
                "first": fraction_text(each.first),
                "last": fraction_text(each.last),
                "probability": interval_json(each.probability, digits),
                "cumulative": interval_json(each.cumulative, digits),
            }
            for each in distribution.bins
        ],
        "tail": interval_json(distribution.tail, digits),
        "mean": interval_json(distribution.mean, digits),
        "deviation": interval_json(distribution.deviation, digits),
        "quantiles": {
            str(level): interval_json(bounds, digits)
            for level, bounds in distribution.quantiles.items()
        },
    }


def value_json(value: "Value | str") -> object:
    match value:
        case Fraction():
            return fraction_text(value)
        case tuple():
            return [value_json(item) for item in value]
        case _:
            return value


def interval_json(interval: Interval | None, digits: int) -> dict[str, str] | None:
    if interval is None:
        return None
    lower, upper = interval.lower, interval.upper
    if interval.is_exact and isinstance(lower, Fraction) and not is_too_long(lower):
        return dict.fromkeys(("lower", "upper"), fraction_text(lower))
    if interval.is_exact and isinstance(lower, Fraction):
        places = digits - exponent_of(lower)
        lower, upper = rounded(lower, places, math.floor), rounded(lower, places, math.ceil)
    return {"lower": _bound(lower, digits, math.floor), "upper": _bound(upper, digits, math.ceil)}


def _bound(bound: Fraction | float, digits: int, outwards: Rounding) -> str:
    if bound in (math.inf, -math.inf):
        return str(bound)
    value = Fraction(bound)
    if places_of(value) is None:
        value = rounded(value, digits - exponent_of(value), outwards)
    return decimal_text(value)


def diagnostic_json(diagnostic: Diagnostic) -> dict[str, object]:
    return {
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "help": diagnostic.help,
        "file": diagnostic.file,
        "line": diagnostic.line,
        "column": diagnostic.column,
        "related": [
            {"message": message, "file": span.source.name, "line": span.line, "column": span.column}
            for span, message in diagnostic.related
        ],
    }


def _stats(stats: Stats) -> dict[str, object]:
    return {
        "variables": stats.variables,
        "terms": stats.terms,
        "components": stats.components,
        "largest_component": stats.largest_component,
        "guesses": stats.guesses,
        "seconds": {stage: round(seconds, 6) for stage, seconds in stats.seconds.items()},
        "nodes": stats.nodes,
        "filtered": stats.filtered,
    }
