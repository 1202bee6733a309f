"""The words of the code lenses. Each says only what the checker has accepted."""

from collections.abc import Iterator, Sequence

from ....analysis.explain.explanation import Case, Procedure
from ....analysis.results.report import Report, Verdict
from ....render.figures import chance, figure
from ....render.notes import procedure_notes
from ....render.wording import NEVER_ENDS, VERDICTS, counted, outcome_label, verdict_text

_MOST_OUTCOMES = 4
_MOST_CASES = 3


def run_lenses(report: Report) -> Iterator[str]:
    """For the main block, or for a procedure that was analysed as the entry."""
    assert report.termination
    probability = report.termination.probability
    is_certain = probability.lower == 1
    is_said = is_certain or probability.upper == 0
    yield verdict_text(report) + ("" if is_said else f"; terminates ({chance(probability)})")
    outcomes = list(report.outcomes)
    if outcomes[_MOST_OUTCOMES:]:
        outcomes.sort(key=lambda outcome: -outcome.probability.lower)
    rejects = any(each.kind == "rejected" for each in outcomes)
    shown = [
        f"{outcome_label(each, report.file)} ({chance(each.probability)}"
        + (f", posterior {chance(each.posterior)})" if rejects and each.posterior else ")")
        for each in outcomes[:_MOST_OUTCOMES]
    ]
    if outcomes[_MOST_OUTCOMES:]:
        shown.append(counted(len(outcomes) - _MOST_OUTCOMES, "more outcome"))
    if shown:
        yield ", ".join(shown)
    if runtime := report.rewards.get("runtime"):
        given = None if is_certain else runtime.given_termination
        yield f"expected runtime {figure(runtime.total)}" + (
            f", {figure(given)} given termination" if given else ""
        )


def procedure_verdict(program: Verdict, cases: Sequence[Case], are_all: bool) -> str:
    """About the calls that the program makes, of which `cases` are some or all.

    Each of them happens with positive probability, so it ends almost surely if the program does,
    and in finite expected time if the program does. Nothing else carries over from the program.
    """
    if program == "past":
        return VERDICTS["past"]
    if lossy := [case for case in cases if case.never_returns.lower > 0]:
        is_every_call = are_all and len(lossy) == len(cases)
        never = all(case.never_returns.lower == 1 for case in lossy)
        return (NEVER_ENDS if never else VERDICTS["non-ast"]) + (
            "" if is_every_call else f" as {lossy[0].call}"
        )
    if program in ("ast", "ast-not-past") or (
        are_all and all(case.never_returns.upper == 0 for case in cases)
    ):
        return "terminates almost surely"
    return VERDICTS["unknown"]


def result_lenses(procedure: Procedure, are_counts_conditioned: bool) -> list[str]:
    cases = sorted(procedure.cases, key=lambda case: -case.calls.lower if case.calls else 0)
    shown = Procedure(
        procedure.name,
        procedure.line,
        procedure.calls,
        tuple(cases[:_MOST_CASES]),
        procedure.case_count,
    )
    notes = [note.removesuffix(", never returns (0)") for note in procedure_notes(shown, True)]
    return notes + ["calls are counted per terminating run"] * are_counts_conditioned
