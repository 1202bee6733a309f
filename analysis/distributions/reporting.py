"""Adds distributions to a report: the one that was asked for, and that of many returned numbers."""

from dataclasses import replace

from gmpy2 import mpq

from ...checker.claims import Claims
from ...compiler.problem import Shape
from ...lang.source.diagnostics import Diagnostic
from ..results.findings import Finding
from ..results.report import Report
from ..results.tolerance import is_narrow
from .assembly import Figures
from .returned import LONG_TABLE, figures_of_return, numbers_in


def with_distributions(
    report: Report, finding: Finding, claims: Claims, shape: Shape, asked: Figures | None
) -> Report:
    found = [asked] if asked else []
    is_long = len(report.outcomes) > LONG_TABLE and numbers_in(finding.whole.proved) > LONG_TABLE
    if is_long and shape.distribution != "return":
        found += filter(None, [figures_of_return(finding.whole.proved, claims)])
    report = replace(report, distributions={each.name: each.rounded(report.eps) for each in found})
    if shape.distribution is None:
        return report
    notes = list(asked.notes) if asked else []
    if not notes and not (asked and is_narrow(*asked.widest(), mpq(report.eps))):
        what = "a distribution as narrow as asked" if asked else "a distribution"
        message = f"no proof was found for {what} of `{shape.distribution}`"
        help = (
            None
            if asked or finding.limit
            else "the runs that it is about need a weight above 0, and a finite one"
        )
        notes.append(Diagnostic("warning", "too-wide", message, help=help, path=report.file))
    status = "inconclusive" if notes else report.status
    return replace(report, status=status, diagnostics=(*report.diagnostics, *notes))
