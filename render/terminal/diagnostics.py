"""Diagnostics drawn over their source lines."""

from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from ...lang.source.diagnostics import Diagnostic
from ...lang.source.text import Span
from ..visible import visible
from ..wording import counted

_COLOURS = {"error": "bold red", "warning": "bold yellow", "note": "bold cyan"}
_FRAME = "bold blue"
_TAB = "    "
_CUT = "..."
_LEAST_WINDOW = 30


def diagnostics_lines(diagnostics: Sequence[Diagnostic], console: Console) -> Iterator[Text]:
    for diagnostic in diagnostics:
        yield from diagnostic_lines(diagnostic, console)
        if diagnostic.span or diagnostic.severity != "error" or len(diagnostics) > 1:
            yield Text()
    errors = sum(diagnostic.severity == "error" for diagnostic in diagnostics)
    if errors > 1:
        yield Text(f"Found {counted(errors, 'error')}.", "bold")


def diagnostic_lines(diagnostic: Diagnostic, console: Console) -> Iterator[Text]:
    colour = _COLOURS[diagnostic.severity]
    span = diagnostic.span
    yield Text.assemble(
        (f"{_place(span) if span else visible(diagnostic.file or 'rpp')}: ", "bold"),
        (f"{diagnostic.severity}[{diagnostic.code}]", colour),
        (f": {visible(diagnostic.message)}", "bold"),
    )
    spans = [*filter(None, [span]), *(place for place, _ in diagnostic.related)]
    margin = max((len(str(place.line)) for place in spans), default=0) + 1
    if span:
        yield from _excerpt(span, "^", colour, margin, console)
    for place, message in diagnostic.related:
        note = f": {_place(place)}: {visible(message)}"
        yield Text.assemble(" " * margin, (" = ", _FRAME), ("note", "bold"), note)
        yield from _excerpt(place, "-", _FRAME, margin, console)
    if diagnostic.help:
        lead = Text(f"{' ' * margin} = " if spans else "  ", _FRAME)
        yield Text.assemble(lead, ("help", "bold cyan"), f": {visible(diagnostic.help)}")


def _place(span: Span) -> str:
    return f"{visible(span.source.name)}:{span.line}:{span.column}"


def _excerpt(span: Span, mark: str, colour: str, margin: int, console: Console) -> Iterator[Text]:
    """The span's first line, with marks under the span."""
    width = max(console.width - margin - len(" | "), _LEAST_WINDOW)
    before, marked, after = _window(span, width, console.encoding)
    gutter = (f"{' ' * margin} | ", _FRAME)
    yield Text.assemble((f"{' ' * margin} |", _FRAME))
    yield Text.assemble((f"{span.line:{margin}} | ", _FRAME), before, marked, after)
    marks = mark * max(1, cell_len(marked))
    yield Text.assemble(gutter, " " * cell_len(before), (marks, colour))


def _window(span: Span, width: int, encoding: str) -> tuple[str, str, str]:
    """The line before, in and after the span, cut to `width` cells around the span's start."""

    def shown(text: str) -> str:
        # What the console cannot encode is escaped here already, or the marks would be off.
        text = visible(text.replace("\t", _TAB))
        return text.encode(encoding, "backslashreplace").decode(encoding)

    line = span.source.line_text(span.line)
    start = span.column - 1
    end = start + max(0, span.end - span.start)
    reach = 4 * width  # a line can be megabytes long
    before = shown(line[max(0, start - reach) : start])
    marked = shown(line[start:end][:reach])
    after = shown(line[end : end + reach])

    rest = max(1, cell_len(marked + after))
    before = _cut(before[::-1], max(width // 3, width - rest))[::-1]
    room = width - cell_len(before)
    if cell_len(marked) + min(cell_len(after), len(_CUT)) > room:
        return before, _cut(marked + after, room), ""
    return before, marked, _cut(after, room - cell_len(marked))


def _cut(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    while text and cell_len(text) > width - len(_CUT):
        text = text[:-1]
    return text + _CUT
