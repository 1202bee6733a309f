"""The results as users get them: with their JSON, and with what Jupyter shows."""

from dataclasses import replace

from ..analysis.explain import explanation
from ..analysis.results import report


class Report(report.Report):
    """Every bound in a report has passed the exact checker."""

    def to_json(self) -> dict[str, object]:
        """The report as `--json` prints it."""
        from ..render.json.report import report_json

        return report_json(self)

    def _repr_html_(self) -> str:
        from ..render.html.page import IN_A_NOTEBOOK, report_body

        return report_body(self, IN_A_NOTEBOOK).html


class Explanation(explanation.Explanation):
    """`runs` says which runs the expectations per line and per procedure are over."""

    report: Report

    def to_json(self) -> dict[str, object]:
        """The explanation as `rpp explain --json` prints it."""
        from ..render.json.explanation import explanation_json

        return explanation_json(self)

    def _repr_html_(self) -> str:
        from ..render.html.page import IN_A_NOTEBOOK, explanation_body

        return explanation_body(self, IN_A_NOTEBOOK).html


def public_report(plain: report.Report) -> Report:
    return Report(**vars(plain))


def public_explanation(plain: explanation.Explanation) -> Explanation:
    return Explanation(**vars(replace(plain, report=public_report(plain.report))))
