"""An explanation as JSON data: the report, with one more member. See docs/reference/json.md."""

from functools import partial

from ...analysis.explain.explanation import Explanation, Move
from .report import digits_for, distribution_json, interval_json, report_json


def explanation_json(explanation: Explanation) -> dict[str, object]:
    bounds = partial(interval_json, digits=digits_for(explanation.report.eps))
    lines = [
        {
            "file": file.name,
            "line": number,
            "executions": bounds(line.executions),
            "reward": bounds(line.earned),
            "share": bounds(line.share),
            "failures": [
                {"message": failure.value, "probability": bounds(failure.probability)}
                for failure in line.failures
            ],
        }
        for file in explanation.files
        for number, line in file.lines.items()
    ]
    procedures = [
        {
            "name": procedure.name,
            "file": file.name,
            "line": procedure.line,
            "calls": bounds(procedure.calls),
            "case_count": procedure.case_count,
            "cases": [
                {
                    "call": case.call,
                    "calls": bounds(case.calls),
                    "results": [
                        {"result": result, "probability": bounds(chance)}
                        for result, chance in case.results
                    ],
                    "never_returns": bounds(case.never_returns),
                }
                for case in procedure.cases
            ],
        }
        for file in explanation.files
        for procedure in file.procedures
    ]
    member: dict[str, object] = {
        "reward": explanation.reward,
        "runs": explanation.runs,
        "distribution": explanation.distribution
        and distribution_json(explanation.distribution, digits_for(explanation.report.eps)),
        "lines": lines,
        "procedures": procedures,
        "proof": [{"text": p.text, "formulas": list(p.formulas)} for p in explanation.proof],
        "counterexamples": [
            {
                "question": found.question,
                "kind": found.kind,
                "path": list(map(_move_json, found.path)),
                "text": found.text,
                "stays": list(map(_move_json, found.stays)),
                "recurring": list(found.recurring),
            }
            for found in explanation.counterexamples
        ],
    }
    return report_json(explanation.report) | {"explanation": member}


def _move_json(move: Move) -> dict[str, object]:
    return {"file": move.file, "line": move.line, "text": move.text, "label": move.label}
