"""What an explanation says at a procedure or a line, in words."""

import math
from collections.abc import Iterator

from ..analysis.explain.explanation import Case, Explanation, Line, Procedure
from ..analysis.report import Interval
from .figures import chance, figure, percentage
from .wording import counted

_MOST_RESULTS = 4


def legend(explanation: Explanation) -> str:
    if explanation.reward is None:
        return ""
    if explanation.runs == "none":
        return "No run terminates, so there are no expected counts to show."
    runs = "per run" if explanation.runs == "all" else "per terminating run"
    return (
        f"Expected executions of each line {runs}, and its share of {explanation.reward}. "
        "Figures are right to their last digit; --json has the bounds."
    )


def procedure_notes(procedure: Procedure) -> Iterator[str]:
    """A heading, and a line per case unless there is just one."""
    if procedure.case_count == 1:
        yield _case(procedure.cases[0], procedure.calls)
        return
    shown, count = len(procedure.cases), procedure.case_count
    cases = f"{count:,} cases" + (f", of which the {shown} most visited" if shown < count else "")
    yield f"{procedure.name}: {_calls(procedure.calls)}{' in ' if procedure.calls else ''}{cases}"
    yield from (_case(case, case.calls) for case in procedure.cases)


def share_text(line: Line) -> str:
    if line.share:
        return percentage(line.share)
    return "inf" if line.earned and line.earned.lower == math.inf else ""


def failure_notes(line: Line) -> Iterator[str]:
    for failure in line.failures:
        yield f"fails with probability {chance(failure.probability)}: {failure.value}"


def distribution(case: Case) -> str:
    results = [f"{result} ({chance(bounds)})" for result, bounds in case.results[:_MOST_RESULTS]]
    if case.results[_MOST_RESULTS:]:
        results.append(counted(len(case.results) - _MOST_RESULTS, "more result"))
    return ", ".join([*results, f"never returns ({chance(case.never_returns)})"])


def _case(case: Case, calls: Interval | None) -> str:
    return f"{case.call}: {_calls(calls)}{'; ' if calls else ''}{distribution(case)}"


def _calls(calls: Interval | None) -> str:
    count = figure(calls) if calls else ""
    return count and f"{count} call{'' if count == '1' else 's'}"
