"""What Jupyter shows. This is the one module of `cli` that `analysis` imports, and only lazily."""

from ..analysis.explain.explanation import Explanation
from ..analysis.results.report import Report
from ..render.html.page import View, explanation_body, report_body

_VIEW = View(row_limit=25, more_rows="`.to_json()` has", more_lines="`.files` has")


def report_html(report: Report) -> str:
    return report_body(report, _VIEW).html


def explanation_html(explanation: Explanation) -> str:
    return explanation_body(explanation, _VIEW).html
