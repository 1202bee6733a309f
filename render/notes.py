"""What an explanation says at a procedure or a line, in words."""

import math
from collections.abc import Iterator

from ..analysis.explain.explanation import Case, Explanation, Line, Procedure
from ..analysis.results.report import Interval
from .figures import chance, figure, percentage
from .wording import counted

_MOST_RESULTS = 4


def legend(explanation: Explanation) -> str:
    if explanation.reward is None:
        return ""
    if explanation.runs == "none":
        return "There are no terminating runs to average over, so no expected counts are shown."
    runs = "per run" if explanation.runs == "all" else "per terminating run"
    return (
        f"Expected executions of each line {runs}, and its share of {explanation.reward}. "
        "Figures are right to their last digit; --json has the bounds."
    )


def procedure_notes(procedure: Procedure, is_program: bool) -> Iterator[str]:
    """A heading, and a line per case unless there is just one."""
    noun, lost = ("call", "never returns") if is_program else ("use", "is lost")

    def note(case: Case, calls: Interval | None) -> str:
        results = [f"{result} ({chance(bounds)})" for result, bounds in case.results]
        if results[_MOST_RESULTS:]:
            results[_MOST_RESULTS:] = [counted(len(results) - _MOST_RESULTS, "more result")]
        results.append(f"{lost} ({chance(case.never_returns)})")
        return f"{case.call}: {_times(calls, noun, '; ')}{', '.join(results)}"

    if procedure.case_count == 1:
        yield note(procedure.cases[0], procedure.calls)
        return
    if not procedure.case_count:
        yield f"{procedure.name}: {_times(procedure.calls, noun, ', ')}with a count as a series"
        return
    shown, count = len(procedure.cases), procedure.case_count
    cases = f"{count:,} cases" + (f", of which the {shown} most visited" if shown < count else "")
    yield f"{procedure.name}: {_times(procedure.calls, noun, ' in ')}{cases}"
    yield from (note(case, case.calls) for case in procedure.cases)


def share_text(line: Line) -> str:
    if line.share:
        return percentage(line.share)
    return "inf" if line.earned and line.earned.lower == math.inf else ""


def failure_notes(line: Line) -> Iterator[str]:
    for failure in line.failures:
        yield f"fails with probability {chance(failure.probability)}: {failure.value}"


def _times(count: Interval | None, noun: str, ending: str) -> str:
    shown = figure(count) if count else ""
    return shown and f"{shown} {noun}{'' if shown == '1' else 's'}{ending}"
