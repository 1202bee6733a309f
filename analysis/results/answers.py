"""The answers to `--ask` in a report: rounded, tested for narrowness, and warned about."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from gmpy2 import mpq

from ...checker.claims import Claims
from ...compiler.problem import Shape
from ...lang.source.diagnostics import Diagnostic
from ..request.questions import hides_outcomes
from .advice import remedy
from .findings import Answered
from .report import Answer, Interval, Report
from .rounding import digits_for, public, wide_claims, widened
from .tolerance import is_narrow

WHY_WIDE = ("undecided-call", "unexplored-runs")  # notes that a narrow answer does not need


def rounded_answer(answered: Answered, eps: Fraction) -> Answered:
    bounds = answered.bounds
    return answered._replace(bounds=bounds and widened(bounds, digits_for(eps)))


def is_settled(answered: Answered, eps: Fraction) -> bool:
    """A probability has to be narrow relative to its own size."""
    if answered.bounds is None:
        return answered.is_undefined
    lower, upper = answered.bounds
    scale = min(lower, mpq(1)) if answered.question.is_probability else mpq(1)
    return is_narrow(lower, upper, scale * mpq(eps))


def shown_claims(claims: Claims, shape: Shape) -> Claims:
    """With `--ask`, a report has only the answers, and the rewards that were asked for besides."""
    if not hides_outcomes(shape) or shape.visits:
        return claims
    names = {f"E({reward}{given})" for reward in shape.rewards for given in ("", " | termination")}
    return claims._replace(bounds={n: b for n, b in claims.bounds.items() if n in names})


def with_answers(
    report: Report,
    claims: Claims,
    shape: Shape,
    answers: Mapping[str, Answered],
    limit: str | None = None,
) -> Report:
    if not hides_outcomes(shape):
        return report
    asked = [answers[text] for text in shape.ask]
    if any(outcome.kind == "rejected" for outcome in report.outcomes):
        report = replace(report, diagnostics=(*report.diagnostics, *islice(_joint(asked), 1)))
    if not shape.visits:
        rewards = {name: report.rewards[name] for name in shape.rewards}
        report = replace(report, outcomes=(), termination=None, mean=None, variables={})
        kept = [_without_a_table(each) for each in report.diagnostics if each.code != "no-mean"]
        report = replace(report, rewards=rewards, diagnostics=tuple(kept))
    is_wide = any(wide_claims(shown_claims(claims, shape), mpq(report.eps)))
    is_wide = is_wide or not all(is_settled(answered, report.eps) for answered in asked)
    return replace(
        report,
        status="inconclusive" if is_wide else "certified",
        answers=tuple(Answer(a.question.text, public_value(a), a.is_undefined) for a in asked),
        diagnostics=(*report.diagnostics, *dict.fromkeys(_warnings(asked, report.eps, limit))),
    )


def public_value(answered: Answered) -> Interval | None:
    return public(answered.bounds) if answered.bounds else None


def why_undefined(answered: Answered) -> str:
    if answered.notes:
        return answered.notes[0].message
    if answered.question.given or answered.question.function == "posterior":
        return "its condition has probability 0"
    return "no derivation ends" if any(answered.question.rewards()) else "no run returns a number"


def _without_a_table(note: Diagnostic) -> Diagnostic:
    if note.code != "run-may-fail" or not note.help:
        return note
    return replace(note, help=note.help.replace("`error`", "`error` (ask for `P(error)`)", 1))


def _joint(asked: Sequence[Answered]) -> Iterator[Diagnostic]:
    """Whoever writes `observe` mostly wants the posterior, which `--ask` does not show."""
    for question in (answered.question for answered in asked):
        is_a_kind = question.term.span.text in ("rejected", "termination")
        if question.function == "probability" and not question.given and not is_a_kind:
            message = "some runs fail an `observe`, and this probability is of all runs"
            help = "for those that return, add `| return`; or ask for `posterior(VALUE)`"
            yield Diagnostic("note", "not-a-posterior", message, question.span, help)


def _warnings(asked: Sequence[Answered], eps: Fraction, limit: str | None) -> Iterator[Diagnostic]:
    for answered in asked:
        span = answered.question.span
        is_final = is_settled(answered, eps)
        notes = [note for note in answered.notes if not (is_final and note.code in WHY_WIDE)]
        yield from notes
        if notes:
            continue
        if answered.is_undefined:
            message = f"this question has no answer: {why_undefined(answered)}"
            yield Diagnostic("warning", "no-answer", message, span)
        elif not is_settled(answered, eps) and not limit:
            message = "no proof was found for an answer as narrow as asked"
            if answered.bounds is None:
                message = "no proof was found that this question has an answer"
            help = "a value on an edge, such as exactly 0 or just infinite, can be beyond the rules"
            yield Diagnostic("warning", "too-wide", message, span, help)
        elif answered.expression is None and limit:
            message = f"stopped at the limit of {limit}, before this question was answered"
            yield Diagnostic("warning", "out-of-budget", message, span, remedy(limit))
