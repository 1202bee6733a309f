"""The results as users get them: with their JSON, and with what Jupyter shows."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Rational

from ..analysis.explain import explanation
from ..analysis.results import report
from ..analysis.results.report import Interval
from ..render.visible import visible

PRINTED_ROWS = 12


class Report(report.Report):
    """Every bound in a report has passed the exact checker."""

    def probability(self, value: object) -> Interval:
        """Bounds on the probability that a run returns the value, whether or not it is listed."""
        if self.termination is None:
            raise ValueError("this report has no outcomes")
        returned = [outcome for outcome in self.outcomes if outcome.kind == "return"]
        wanted = _as_value(value)
        if returned and _shape(wanted) != _shape(returned[0].value):
            raise ValueError(f"{value!r} is not of the type of {returned[0].value!r}")
        unexplored = [o.probability.upper for o in self.outcomes if o.kind == "unexplored"]
        unlisted = Interval(Fraction(0), sum(unexplored, Fraction(0)))
        return next((each.probability for each in returned if each.value == wanted), unlisted)

    def __repr__(self) -> str:
        from ..render.terminal.report import results
        from ..render.terminal.text import plain_text
        from ..render.wording import analysis_conclusion

        draw = partial(results, self, analysis_conclusion(self), PRINTED_ROWS)
        return plain_text(draw, self.diagnostics)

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

    def __repr__(self) -> str:
        proof = (line for part in self.proof for line in (part.text, *part.formulas))
        return "\n".join([*map(visible, proof), repr(self.report)])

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


def _as_value(value: object) -> object:
    """A list stands for an array, and the float 0.1 for a tenth."""
    if isinstance(value, list | tuple):
        return tuple(map(_as_value, value))
    return Fraction(str(value)) if isinstance(value, float) else value


def _shape(value: object) -> object:
    """Python takes True for 1, and a program does not."""
    if isinstance(value, tuple):
        return tuple(map(_shape, value))
    return Rational if isinstance(value, Rational) and not isinstance(value, bool) else type(value)
