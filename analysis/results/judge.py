"""Whether checked bounds decide the claims of `--require`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...checker.rationals import UNIT
from ...lang.source.diagnostics import Diagnostic
from ..request.questions import RELATIONS, Term
from ..request.requirements import VERDICTS, Required
from .advice import remedy
from .answers import WHY_WIDE, public_value, why_undefined
from .findings import Answered
from .report import Report, Requirement


def holds(required: Required, verdict: str, answers: Mapping[str, Answered]) -> bool | None:
    """None if the bounds allow both answers, or if the quantity may not exist."""
    if required.question is None:
        confirming, refuting = VERDICTS[required.span.text]
        return True if verdict in confirming else False if verdict in refuting else None
    answered = answers[required.question.text]
    if answered.bounds is None:
        return None
    bound, (lower, upper) = required.bound, answered.bounds
    # Every value in the interval compares with the bound as one of these does.
    cases = [lower, upper, *([bound] if lower < bound < upper else [])]
    if answered.is_positive:
        cases[0] = min(bound, upper, UNIT) * (UNIT / 2) if bound > 0 else upper
    found = {RELATIONS[required.relation](case, bound) for case in cases}
    return found.pop() if len(found) == 1 else None


def require_no_verdict(required: Sequence[Required]) -> None:
    for each in required:
        if each.question is None:
            raise Term(each.span).fault(
                "equations have no runs", "compare a variable, as in `x <= 2`"
            )


def with_requirements(
    report: Report,
    required: Sequence[Required],
    verdict: str,
    answers: Mapping[str, Answered],
    limit: str | None,
) -> Report:
    requirements, diagnostics = [], list(report.diagnostics)
    decisions = [holds(each, verdict, answers) for each in required]
    for each, decision in zip(required, decisions, strict=True):
        claim, answered = each.span.text, each.question and answers[each.question.text]
        requirements.append(
            Requirement(claim, decision, public_value(answered) if answered else None)
        )
        is_asked = answered and any(a.question == answered.question.text for a in report.answers)
        if answered and not (decision or is_asked or answered.is_undefined):
            diagnostics += (n for n in answered.notes if decision is None or n.code not in WHY_WIDE)
        if decision is False:
            message = f"the required claim `{claim}` is false"
            diagnostics.append(Diagnostic("error", "claim-refuted", message, path=report.file))
        elif decision is None and False not in decisions:
            message = f"the required claim `{claim}` is neither proved nor refuted"
            help = remedy(limit) if limit else "it may lie exactly on the edge, or be undefined"
            if answered and answered.is_undefined:
                help = why_undefined(answered)
            diagnostics.append(
                Diagnostic("warning", "claim-undecided", message, help=help, path=report.file)
            )
    status = report.status
    if False in decisions:
        status = "refuted"
    elif None in decisions:
        status = "inconclusive"
    return replace(
        report, status=status, requirements=tuple(requirements), diagnostics=tuple(diagnostics)
    )
