"""A source file with its heat map, the figures in its margin, and its notes."""

from collections import defaultdict
from collections.abc import Iterator

from ...analysis.explain.explanation import Explanation, File, Line
from ...analysis.results.report import Interval
from ..figures import figure
from ..heat import heat_of, shown_lines
from ..highlighting import Piece, highlighted_lines
from ..intervals import interval_text
from ..notes import failure_notes, procedure_notes, share_text
from ..wording import counted
from .markup import Content, Markup, tag, with_code

_LONGEST_LINE = 1000


def listing(explanation: Explanation, file: File, more_lines: str | None) -> Markup:
    """With `more_lines`, which says where the rest is, a long file is abridged."""
    code = highlighted_lines(file.text, explanation.is_program)
    numbers = shown_lines(file, len(code)) if more_lines else range(1, len(code) + 1)
    rows = _Rows(explanation)
    procedures: defaultdict[int, list[str]] = defaultdict(list)
    for procedure in file.procedures:
        procedures[procedure.line] += procedure_notes(procedure, explanation.is_program)
    body: list[Markup] = []
    for previous, number in zip([0, *numbers], numbers, strict=False):
        if number > previous + 1:
            body.append(rows.note("skipped", counted(number - previous - 1, "line")))
        if notes := procedures[number]:
            body.append(rows.note("procedure", [tag("div", note) for note in notes]))
        body += rows.source_line(number, code[number - 1], file.lines.get(number, Line()))
    omitted = len(code) - len(numbers)
    note = with_code(f"and {counted(omitted, 'more line')}; {more_lines} them")
    return tag(
        "div.card",
        tag("table.listing", tag("thead", rows.heading(file.name)), tag("tbody", body)),
        tag("p.omission", note) if omitted else None,
    )


class _Rows:
    def __init__(self, explanation: Explanation) -> None:
        self.explanation, self.heat = explanation, heat_of(explanation)
        self.columns = ("executed", "share") if explanation.runs != "none" else ()

    def heading(self, name: str) -> Markup:
        columns = [tag(f"th.{column}", column, scope="col") for column in self.columns]
        return tag("tr", columns, tag("th.line"), tag("th.file", name, scope="col"))

    def source_line(self, number: int, pieces: list[Piece], line: Line) -> Iterator[Markup]:
        heat = self.heat(line)
        yield tag(
            "tr.hot" if heat else "tr",
            self.figures(line) if self.columns else None,
            tag("td.line", str(number)),
            tag("td.text", _highlighted(pieces)),
            style=f"--heat:{heat:.3f}" if heat else None,
        )
        for failure, note in zip(line.failures, failure_notes(line), strict=True):
            tooltip = self.bounds("probability", failure.probability)
            yield self.note("failure", tag("div", note, title=tooltip))

    def figures(self, line: Line) -> Iterator[Markup]:
        count = figure(line.executions) if line.executions else ""
        yield tag("td.executed", count, title=self.bounds("executions", line.executions))
        parts = self.bounds(self.explanation.reward, line.earned), self.bounds("share", line.share)
        yield tag("td.share", share_text(line), title="; ".join(filter(None, parts)))

    def note(self, kind: str, content: Content) -> Markup:
        margin = [tag(f"td.{column}") for column in (*self.columns, "line")]
        return tag(f"tr.{kind}", margin, tag("td.remark", content))

    def bounds(self, name: str | None, interval: Interval | None) -> str:
        return f"{name}: {interval_text(interval, self.explanation.report.eps)}" if interval else ""


def _highlighted(pieces: list[Piece]) -> Iterator[Content]:
    room = _LONGEST_LINE
    for piece, kind in pieces:
        yield tag(f"span.{kind}", piece[:room]) if kind else piece[:room]
        room -= len(piece)
        if room < 0:
            yield tag("span.comment", " …")
            return
