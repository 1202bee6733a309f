"""What the result of `rpp tune` shows, whether in a terminal or as HTML."""

from ...analysis.request.options import DEFAULT_EPS
from ...analysis.sweep.crossing import Crossing
from ...analysis.sweep.grid import setting_text
from ..intervals import significant_text
from ..report_tables import Entry, Table


def crossing_table(crossing: Crossing, about: str = "≈") -> Table:
    has_answers, eps = any(side.answer for side in crossing.sides), min(crossing.eps, DEFAULT_EPS)
    entries = [
        Entry(
            setting_text(side.value),
            [
                significant_text(side.answer, eps, about) if side.answer else side.verdict or "",
                "holds" if side.holds else "false",
            ],
        )
        for side in crossing.sides
    ]
    return Table(
        [crossing.constant, "answer" if has_answers else "verdict", crossing.claim], entries
    )


def crossing_conclusion(crossing: Crossing) -> str:
    if crossing.interval is None:
        return "Inconclusive: no two values were proved to lie on either side."
    low, high = (setting_text(side.value) for side in crossing.sides)
    verb = "is crossed" if crossing.claim != crossing.goal else "changes"
    place = f"`{crossing.goal}` {verb} between {crossing.constant} = {low} and {high}"
    if crossing.status != "certified":
        return f"Inconclusive: {place}, which are further apart than asked."
    return f"Certified: {place}. There may be other such places."
