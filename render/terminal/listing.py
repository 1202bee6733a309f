"""An explanation drawn for the terminal: the annotated source, the results and the proof."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from textwrap import wrap

from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.explain.explanation import Explanation, File, Line, Paragraph
from ..figures import figure
from ..heat import heat_of, shown_lines
from ..highlighting import Piece, highlighted_lines
from ..histogram import facts_text
from ..notes import failure_notes, legend, procedure_notes, share_text
from ..visible import visible
from ..wording import analysis_conclusion
from .counterexample import counterexample_lines
from .histogram import summary_lines
from .report import conclusion_lines, sections
from .tables import bar

_COLOURS = {
    "comment": "dim",
    "string": "green",
    "keyword": "bold magenta",
    "type": "cyan",
    "chance": "bold yellow",
    "number": "green",
    "call": "bold blue",
}
_HEAT_COLOURS = ("green", "yellow", "dark_orange", "red")
_COUNT_WIDTH, _SHARE_WIDTH = 9, 7
_MOST_WRAPS = 6


def explanation_page(
    explanation: Explanation, flags: str, row_limit: int | None, console: Console
) -> Iterator[RenderableType]:
    for file in explanation.files:
        yield from _Listing(explanation, file, console).lines(
            flags, is_abridged=row_limit is not None
        )
        yield Text()
    if text := legend(explanation):
        yield from _prose(text, console.width, "dim")
        yield Text()
    report = explanation.report
    yield from sections(report, row_limit, console)
    if spread := explanation.distribution:
        name = f"{explanation.reward}{' given termination' * (explanation.runs != 'all')}:"
        yield from summary_lines([visible(name), *facts_text(spread)], console)
        yield Text()
    for found in explanation.counterexamples:
        yield from counterexample_lines(found, report.file or "", console)
    if explanation.proof:
        yield Text("Proof", "bold underline")
    for paragraph in explanation.proof:
        yield from _paragraph(paragraph, console.width)
        yield Text()
    yield from conclusion_lines(report.status, analysis_conclusion(report), console)


class _Listing:
    def __init__(self, explanation: Explanation, file: File, console: Console) -> None:
        self.file, self.console, self.heat = file, console, heat_of(explanation)
        self.first_file, self.is_program = explanation.files[0], explanation.is_program
        self.code = highlighted_lines(file.text, explanation.is_program)
        self.is_ascii = console.options.ascii_only
        self.has_figures = explanation.runs != "none"
        self.bar_width = 4 if console.width < 100 else 10
        self.number_width = len(str(len(self.code)))
        self.margin = self.has_figures * (_COUNT_WIDTH + _SHARE_WIDTH + self.bar_width + 2)
        self.room = max(console.width - self.margin - self.number_width - 3, 12)

    def lines(self, flags: str, is_abridged: bool) -> Iterator[Text]:
        heading = f"{'executed':>{_COUNT_WIDTH}}{'share':>{_SHARE_WIDTH}}" * self.has_figures
        indent = self.margin + self.number_width + 3
        title = f"{self.file.name} {flags}" if self.file is self.first_file else self.file.name
        yield Text.assemble((heading.ljust(indent), "dim"), (visible(title), "bold"))
        procedures = defaultdict(list)
        for procedure in self.file.procedures:
            procedures[procedure.line].append(procedure)
        everything, previous = range(1, len(self.code) + 1), 0
        numbers = shown_lines(self.file, len(self.code)) if is_abridged else everything
        for number in numbers:
            if number > previous + 1:
                yield from self.note("...", "dim")
            for procedure in procedures[number]:
                for index, note in enumerate(procedure_notes(procedure, self.is_program)):
                    yield from self.note(
                        note, "cyan", "  " if index else "> " if self.is_ascii else "▸ "
                    )
            yield from self.source_line(number, self.file.lines.get(number, Line()))
            previous = number
        if len(numbers) < len(self.code):
            yield from self.note(
                f"{len(self.code) - len(numbers):,} more lines; --all shows them", "dim"
            )

    def source_line(self, number: int, line: Line) -> Iterator[Text]:
        first, *rest = self.wrapped(self.code[number - 1])
        label = Text(f"{number:>{self.number_width}}", "dim")
        yield Text.assemble(self.figures(line), label, self.rule(), first)
        yield from (self.unnumbered(part) for part in rest)
        for note in failure_notes(line):
            yield from self.note(note, "red", "^ ")

    def figures(self, line: Line) -> Text:
        if not self.has_figures:
            return Text()
        count = figure(line.executions) if line.executions else ""
        share = share_text(line)
        heat = self.heat(line)
        colour = _HEAT_COLOURS[min(int(heat * len(_HEAT_COLOURS)), len(_HEAT_COLOURS) - 1)]
        drawn = bar(heat, self.bar_width, self.is_ascii).ljust(self.bar_width)
        return Text.assemble(
            f"{count:>{_COUNT_WIDTH}}{share:>{_SHARE_WIDTH}} ", (drawn, colour), " "
        )

    def wrapped(self, pieces: list[Piece]) -> list[Text]:
        code, limit = Text(), _MOST_WRAPS * self.room
        for piece, kind in pieces[:limit]:
            code.append("\t".join(map(visible, piece[:limit].split("\t"))), _COLOURS.get(kind, ""))
        code.expand_tabs(4)
        code.rstrip()
        if code.cell_len <= self.room:
            return [code]
        first, *rest = code[: limit + 1].wrap(self.console, self.room - 2, overflow="fold")
        for part in (first, *rest):
            part.rstrip()
        return [
            first,
            *(Text("  ") + part for part in rest),
            *[Text("  ...", "dim")] * (len(code) > limit),
        ]

    def note(self, text: str, style: str, marker: str = "") -> Iterator[Text]:
        for part in _wrap(text, self.room, marker, "    "):
            yield self.unnumbered(Text(part, style))

    def unnumbered(self, text: Text) -> Text:
        return Text.assemble(" " * (self.margin + self.number_width), self.rule(), text)

    def rule(self) -> Text:
        return Text(" | " if self.is_ascii else " │ ", "dim")


def _paragraph(paragraph: Paragraph, width: int) -> Iterator[Text]:
    yield from _prose(paragraph.text, min(width, 100))
    for formula in paragraph.formulas:
        yield from (Text(part, "cyan") for part in _wrap(formula, width, " " * 4, " " * 8))


def _prose(text: str, width: int, style: str = "") -> Iterable[Text]:
    return (Text(part, style) for part in _wrap(text, width))


def _wrap(text: str, width: int, first: str = "", later: str = "") -> list[str]:
    """Breaks between the items of a list and the terms of a sum, where that is possible."""
    glued = (
        visible(text)
        .replace(" (", "\0(")
        .replace("never returns", "never\0returns")
        .replace("+ ", "+\0")
    )
    parts = wrap(
        glued,
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [part.replace("\0", " ") for part in parts]
