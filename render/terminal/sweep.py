"""A sweep drawn for the terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import wrap

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.sweep.rows import Change, Row, Sweep
from ...lang.source.diagnostics import Diagnostic
from ..intervals import interval_text, significant_text, tolerance_text
from ..sweep.columns import PointNames, all_columns, telling_columns
from ..visible import visible
from ..wording import counted
from . import tables

_GAP = 3
_MOST_CHANGES = 10
_MOST_DIAGNOSTICS = 10
_COLOURS = {"certified": "cyan", "inconclusive": "yellow", "failed": "red"}

_TextColumn = list[str]  # the header, then a cell per row


def sweep_table(sweep: Sweep, show_all: bool, console: Console) -> Iterator[RenderableType]:
    names, everything = PointNames(sweep.axes), all_columns(sweep)
    columns, omitted = (everything, 0) if show_all else telling_columns(everything)
    about = "~" if console.options.ascii_only else "≈"
    keys = [
        [names.names[axis], *(names.value(row.point, axis) for row in sweep.rows)]
        for axis in names.swept
    ]
    texts = [["status" if sweep.is_asked else "verdict", *map(_verdict, sweep.rows)]]
    for column in columns:
        text = significant_text if sweep.is_asked else interval_text
        cells = (text(cell, sweep.eps, about) if cell else "" for cell in column.cells)
        texts.append([visible(column.title), *cells])
    for number, row in enumerate(sweep.rows, 1):
        if row.failure:
            texts[1][number] = row.failure.code
    for part in _fitted(texts, console.width - sum(_width(key) + _GAP for key in keys)):
        headers, *lines = zip(*keys, *part, strict=True)
        rows = [
            tables.Row(label, cells, colour=_COLOURS[row.status])
            for (label, *cells), row in zip(lines, sweep.rows, strict=True)
        ]
        yield from tables.table(headers, rows, console)
        yield Text()
    changes = _changes(sweep, names, None if show_all else _MOST_CHANGES)
    prose = [] if sweep.is_asked else [*changes, ""]
    if omitted:
        prose[:0] = [f"`--all`, `--csv` or `--json` adds {counted(omitted, 'outcome')}.", ""]
    for paragraph in prose:
        indent = "    " if paragraph.startswith(" ") else ""
        yield from map(Text, wrap(paragraph, console.width, subsequent_indent=indent) or [""])
    conclusion = Text("\n".join(wrap(_conclusion(sweep), console.width)))
    colour = "green" if sweep.status == "certified" else "yellow"
    conclusion.stylize(f"bold {colour}", 0, len(sweep.status) + 1)
    yield conclusion


def sweep_diagnostics(sweep: Sweep) -> list[Diagnostic]:
    """Each kind of message once, with the points that it is about. Errors come first."""
    names = PointNames(sweep.axes)
    groups: defaultdict[object, dict[int, Diagnostic]] = defaultdict(dict)
    for index, row in enumerate(sweep.rows):
        for each in row.report.diagnostics:
            kind = (
                each.code,
                each.file,
                each.line,
                each.column,
                each.span is None and each.message,
            )
            groups[kind].setdefault(index, each)
    shown = []
    for group in groups.values():
        index, first = next(iter(group.items()))
        where = names.of(sweep.rows[index].point, names.swept)
        if len(group) > 1:
            where += f" and {counted(len(group) - 1, 'more point')}"
        shown.append(replace(first, message=f"{first.message} (at {where})"))
    return sorted(shown, key=lambda each: each.severity != "error")[:_MOST_DIAGNOSTICS]


def _verdict(row: Row) -> str:
    if row.failure:
        return "failed"
    if row.report.answers:
        return row.status
    return (row.verdict or "unknown") + (" *" if row.status == "inconclusive" else "")


def _width(column: _TextColumn) -> int:
    return max(map(cell_len, column))


def _fitted(columns: Sequence[_TextColumn], room: int) -> Iterator[list[_TextColumn]]:
    """As many columns at a time as fit side by side."""
    part: list[_TextColumn] = []
    for column in columns:
        if part and sum(_width(each) + _GAP for each in part) + _width(column) > room:
            yield part
            part = []
        part.append(column)
    yield part


def _changes(sweep: Sweep, names: PointNames, limit: int | None) -> Iterator[str]:
    alike: defaultdict[str, list[Change]] = defaultdict(list)
    for change in sweep.changes():
        axis, before, after = change
        between = f"{names.of(before.point, [axis])} and {names.value(after.point, axis)}"
        alike[f"  from {before.verdict} to {after.verdict} between {between}"].append(change)
    lines = []
    for text, changes in alike.items():
        axis = changes[0].axis
        others = [other for other in names.swept if other != axis]
        if len(changes) * len(sweep.axes[axis].values) == len(sweep.rows):
            lines.append(text)
        else:
            lines += [f"{text}, at {names.of(each.before.point, others)}" for each in changes]
    verdicts = {row.verdict for row in sweep.rows if row.verdict}
    if lines:
        yield "The verdict changes"
        yield from lines[:limit]
        if limit and len(lines) > limit:
            yield f"  and in {counted(len(lines) - limit, 'more place')}, which `--all` lists"
    elif len(verdicts) == 1:
        place = (
            "every point"
            if all(row.verdict for row in sweep.rows)
            else "every point that has a result"
        )
        yield f"The verdict is {verdicts.pop()} at {place}."
    else:
        yield "No two neighbouring points have a verdict."


def _conclusion(sweep: Sweep) -> str:
    eps, points = tolerance_text(sweep.eps), counted(len(sweep.rows), "point")
    if sweep.status == "certified":
        return f"Certified: {points}, every bound proved, to within {eps}."
    counts = Counter(row.status for row in sweep.rows)
    states = {
        "certified": "certified",
        "inconclusive": f"with sound bounds that are wider than {eps} (*)",
        "failed": "failed",
    }
    parts = (f"{counts[status]:,} {text}" for status, text in states.items() if counts[status])
    return f"Inconclusive: of {points}, {', '.join(parts)}."
