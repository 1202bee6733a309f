"""A sweep as JSON data."""

from ...analysis.sweep.rows import Row, Sweep
from .report import SCHEMA, report_json, value_json


def sweep_json(sweep: Sweep) -> dict[str, object]:
    return {
        "schema": SCHEMA,
        "status": sweep.status,
        "constants": {axis.name: value_json(axis.values) for axis in sweep.axes},
        "rows": [_row_json(sweep, row) for row in sweep.rows],
        "changes": [
            {
                "constant": sweep.axes[axis].name,
                "from": {"defines": _defines_json(sweep, before), "verdict": before.verdict},
                "to": {"defines": _defines_json(sweep, after), "verdict": after.verdict},
            }
            for axis, before, after in sweep.changes()
        ],
    }


def _row_json(sweep: Sweep, row: Row) -> dict[str, object]:
    report = report_json(row.report)
    kept = ("outcomes", "termination", "mean", "rewards", "answers", "diagnostics")
    head = {"defines": _defines_json(sweep, row), "status": row.status}
    return head | {key: report[key] for key in kept}


def _defines_json(sweep: Sweep, row: Row) -> dict[str, object]:
    pairs = zip(sweep.axes, row.point, strict=True)
    return {axis.name: value_json(value) for axis, value in pairs}
