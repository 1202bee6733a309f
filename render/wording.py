"""What a report says, in words."""

from collections.abc import Iterator, Mapping

from ..analysis.results.report import Interval, ManyVariables, Outcome, Report, Verdict
from ..lang.types.text import value_text
from .intervals import is_shown_as_bounds, tolerance_text

VERDICTS: dict[Verdict, str] = {
    "past": "terminates almost surely, in finite expected time",
    "ast-not-past": "terminates almost surely, but in infinite expected time",
    "ast": "terminates almost surely; the expected time is undecided",
    "non-ast": "runs forever with positive probability",
    "unknown": "almost-sure termination is neither proved nor refuted",
}
NEVER_ENDS = "never terminates"
ANSWERS = {True: ("holds", "green"), False: ("false", "red"), None: ("undecided", "yellow")}
_GRAMMAR_VERDICTS: dict[Verdict, str] = {
    "past": "consistent: derivations end almost surely, and have finite expected size",
    "ast-not-past": "consistent: derivations end almost surely, but have infinite expected size",
    "ast": "consistent: derivations end almost surely; their expected size is undecided",
    "non-ast": "inconsistent: the probabilities of the sentences add up to less than 1",
    "unknown": "consistency is neither proved nor refuted",
}


def is_grammar(report: Report) -> bool:
    return bool(report.variables and report.termination and len(report.outcomes) <= 1)


def telling_variables(report: Report, count: int | None) -> Mapping[str, Interval]:
    """At least the `count` largest. Without a count, all."""
    variables = report.variables
    return variables.telling(count) if count and isinstance(variables, ManyVariables) else variables


def verdict_text(report: Report) -> str:
    if report.termination is None:
        return ""
    verdict, never_ends = report.termination.verdict, report.termination.probability.upper == 0
    if is_grammar(report):
        return "inconsistent: no derivation ends" if never_ends else _GRAMMAR_VERDICTS[verdict]
    if never_ends:
        return NEVER_ENDS
    if verdict == "non-ast" and any(d.code == "weights-miss-one" for d in report.diagnostics):
        return "runs forever, or is lost to missing weights, with positive probability"
    return VERDICTS[verdict]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def outcome_label(outcome: Outcome, main_file: str | None) -> str:
    """`return true`, `rejected`, `error at line 3: division by zero`."""
    value = "" if outcome.value is None else value_text(outcome.value)
    if outcome.kind != "error":
        return f"{outcome.kind} {value}".rstrip()
    if outcome.line is None:
        return f"error: {value}"
    file = "line " if outcome.file in (None, main_file) else f"{outcome.file}:"
    return f"error at {file}{outcome.line}: {value}"


def analysis_conclusion(report: Report) -> str:
    if report.status == "refuted":
        return "Refuted: a required claim is false."
    if not any(_intervals(report)) and report.status == "certified":
        if report.requirements:
            return "Certified: every required claim is proved."
        return "Certified: there is no answer, and that is proved."
    if not any(_intervals(report)):
        return "Inconclusive: nothing was proved."
    return f"{report.status.capitalize()}: {_what_was_proved(report)}"


def verification_conclusion(report: Report) -> str:
    if report.status == "refuted":
        return "Invalid certificate: it proves nothing."
    return f"Valid certificate: {_what_was_proved(report)}"


def _what_was_proved(report: Report) -> str:
    eps = tolerance_text(report.eps)
    if report.status != "certified":
        return f"these bounds are proved, but they do not settle everything to within {eps}."
    inexact = [interval for interval in _intervals(report) if not interval.is_exact]
    if not inexact and any(is_shown_as_bounds(each, report.eps) for each in _intervals(report)):
        return (
            "every result is proved exactly. Long fractions are shown as bounds; --json has them."
        )
    if not inexact:
        if report.stats.filtered:
            return "every result is proved, and exact."
        return "every result is exact, and proved in rational arithmetic."
    relative = " (relative above 1)" if any(interval.lower > 1 for interval in inexact) else ""
    how = ", rounding errors included" if report.stats.filtered else " in exact arithmetic"
    return f"every bound is proved{how}, to within {eps}{relative}."


def _intervals(report: Report) -> Iterator[Interval]:
    for outcome in report.outcomes:
        yield from filter(None, (outcome.probability, outcome.posterior))
    if report.termination:
        yield report.termination.probability
    if report.mean:
        yield report.mean
    for reward in report.rewards.values():
        yield from filter(None, (reward.total, reward.given_termination))
    yield from telling_variables(report, 1).values()
    for distribution in report.distributions.values():
        yield from (distribution.tail, *(each.probability for each in distribution.bins))
    yield from filter(None, (answer.value for answer in report.answers))
