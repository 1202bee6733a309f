"""A sweep as a picture: a strip of verdicts above a panel per quantity."""

import io
import math
import warnings
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ...analysis.results.report import Interval
from ...analysis.sweep.grid import Setting
from ...analysis.sweep.rows import Row, Sweep
from ..visible import visible
from .columns import Column, PointNames, all_columns, telling_columns

_STYLE = {
    "text.parse_math": False,  # names come from the user
    "svg.fonttype": "none",
    "svg.hashsalt": "rpp",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_VERDICT_COLOURS = {
    "past": "#7cc6ae",
    "ast": "#a6d3f0",
    "ast-not-past": "#f5c242",
    "non-ast": "#dd7e5c",
    "unknown": "#c9c9c9",
}
_INK = "#333333"
_MARKS: dict[str, dict[str, Any]] = {
    "infinite": {"marker": "^"},
    "no finite upper bound": {"marker": "^", "markerfacecolor": "white"},
    "no finite lower bound": {"marker": "v", "markerfacecolor": "white"},
    "beyond the scale": {"marker": "D", "markerfacecolor": "white"},
    "no result": {"marker": "x"},
}
_CHANGE: dict[str, Any] = {"linestyle": (0, (4, 3)), "linewidth": 0.8, "alpha": 0.7}
_HUGE = 10**150  # matplotlib squares coordinates
_LOG_RATIO = 1000
_MOST_DOTS = 60
_LONGEST_LABEL = 70


class _Line(NamedTuple):
    label: str
    colour: Any
    rows: Sequence[Row]


def sweep_picture(sweep: Sweep, format: str) -> bytes:
    picture = io.BytesIO()
    # The warnings are of glyphs that the font lacks.
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        figure = _Plot(sweep).figure()
        figure.savefig(picture, format=format, dpi=150, metadata=_UNDATED.get(format))
    return picture.getvalue()


class _Plot:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep, self.names = sweep, PointNames(sweep.axes)
        self.axis, *self.others = self.names.swept
        self.values = sorted(sweep.axes[self.axis].values)
        self.is_numeric = _fit_floats(self.values)
        self.xs = [float(v) if self.is_numeric else i for i, v in enumerate(self.values)]
        self.is_log = self.is_numeric and _is_geometric(self.xs)
        lines = sweep.lines(self.axis)
        self.lines = [
            _Line(_short(self.names.of(rows[0].point, self.others)), _colour(i, len(lines)), rows)
            for i, rows in enumerate(lines)
        ]
        self.marks: set[str] = set()

    def figure(self) -> Figure:
        columns, _ = telling_columns(all_columns(self.sweep))
        if any(column.outcome and column.outcome.value is True for column in columns):
            columns = [c for c in columns if not (c.outcome and c.outcome.value is False)]
        if (
            not self.sweep.is_asked
            and columns[1:]
            and all(cell and cell.lower == 1 for cell in columns[0].cells)
        ):
            columns = columns[1:]  # the strip says as much
        heights = [0.1 + 0.2 * len(self.lines), *[2.0 if columns[1:] else 3.2] * len(columns)]
        figure = Figure(figsize=(8, sum(heights) + 1.6), layout="constrained")
        strip, *panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        self.draw_x_axis(panels[-1])
        self.draw_verdicts(strip)
        strip.set_visible(not self.sweep.is_asked)
        for panel, column in zip(panels, columns, strict=True):
            self.draw_quantity(panel, column)
        changes = self.draw_changes(panels)
        fixed = [axis for axis in range(len(self.sweep.axes)) if axis not in self.names.swept]
        title = (visible(self.sweep.file), self.names.of(self.sweep.rows[0].point, fixed))
        figure.suptitle(", ".join(map(_short, filter(None, title))), fontweight="bold")
        self.draw_legend(figure, changes)
        return figure

    def between(self, left: float, right: float) -> float:
        return math.sqrt(left) * math.sqrt(right) if self.is_log else (left + right) / 2

    def edges(self) -> list[float]:
        """Of the cells of the strip, one around each point."""
        xs, inner = self.xs, [self.between(*pair) for pair in pairwise(self.xs)]
        if not inner:
            return [xs[0] - 0.5, xs[0] + 0.5]
        if self.is_log:
            return [xs[0] / inner[0] * xs[0], *inner, xs[-1] / inner[-1] * xs[-1]]
        return [2 * xs[0] - inner[0], *inner, 2 * xs[-1] - inner[-1]]

    def draw_x_axis(self, panel: Axes) -> None:
        panel.set_xlabel(_short(self.names.names[self.axis]))
        if self.is_log:
            panel.set_xscale("log")
            _plain_ticks(panel.xaxis)
        elif not self.is_numeric:
            stride, labels = len(self.xs) // 8 + 1, self.names.labels[self.axis]
            panel.set_xticks(self.xs[::stride], [_short(labels[v]) for v in self.values[::stride]])
        elif all(Fraction(value).denominator == 1 for value in self.values):
            panel.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        edges = self.edges()
        panel.set_xlim(edges[0], edges[-1])

    def draw_verdicts(self, strip: Axes) -> None:
        cells = [(left, right - left) for left, right in pairwise(self.edges())]
        for level, line in enumerate(self.lines):
            colours = [_VERDICT_COLOURS.get(row.verdict or "", "white") for row in line.rows]
            gap = 0.5 if len(cells) <= _MOST_DOTS else 0
            strip.broken_barh(
                cells, (level - 0.45, 0.9), facecolors=colours, edgecolor="white", linewidth=gap
            )
            missing = [x for x, row in zip(self.xs, line.rows, strict=True) if not row.verdict]
            strip.plot(missing, [level] * len(missing), "x", color=_INK, markersize=5)
        strip.set_title("verdict")
        strip.set_ylim(len(self.lines) - 0.5, -0.5)
        strip.set_yticks(range(len(self.lines)), [line.label for line in self.lines])
        strip.tick_params(which="both", length=0)
        strip.spines[:].set_visible(False)

    def draw_quantity(self, panel: Axes, column: Column) -> None:
        cells = {row.point: cell for row, cell in zip(self.sweep.rows, column.cells, strict=True)}
        ends = [end for cell in column.cells if cell for end in (cell.lower, cell.upper)]
        finite = [float(end) for end in ends if -_HUGE < end < _HUGE] or [0.0, 1.0]
        is_log = min(finite) > 1 / _HUGE and max(finite) > _LOG_RATIO * min(finite)
        panel.set_title(_short(visible(column.title)) + (", log scale" if is_log else ""), pad=8)
        panel.grid(axis="y", color="#e8e8e8", linewidth=0.6)
        panel.set_axisbelow(True)
        if is_log:
            panel.set_yscale("log")
            _plain_ticks(panel.yaxis)
            finite = [math.log10(end) for end in finite]
        low, high = min(finite), max(finite)
        # Differences within the tolerance must not be blown up into a trend.
        least = 0 if is_log else float(self.sweep.eps) * 100 * max(abs(low), abs(high))
        span = max(high - low, least) if high > low else abs(high) or 1
        headroom = 0.2 if any(end >= _HUGE for end in ends) else 0.08
        limits = (low - 0.08 * span, high + headroom * span)
        bottom, top = (10**limit for limit in limits) if is_log else limits
        panel.set_ylim(bottom, top)
        if not any(-_HUGE < end < _HUGE for end in ends):
            panel.set_yticks([])
        for level, line in enumerate(self.lines):
            bounds = [cells[row.point] for row in line.rows]
            self.draw_band(panel, line, bounds, bottom, top)
            self.draw_marks(panel, line, bounds, level * min(0.04, 0.12 / len(self.lines)))

    def draw_band(
        self, panel: Axes, line: _Line, bounds: Sequence[Interval | None], bottom: float, top: float
    ) -> None:
        """Gaps are left at points without finite bounds, and no line leads to them."""
        lowers, uppers = [math.nan] * len(bounds), [math.nan] * len(bounds)
        for index, cell in enumerate(bounds):
            if cell and cell.lower < _HUGE and cell.upper > -_HUGE:
                lowers[index] = float(max(cell.lower, bottom))
                uppers[index] = float(min(cell.upper, top))
        panel.fill_between(self.xs, lowers, uppers, color=line.colour, alpha=0.2, linewidth=0)
        panel.vlines(self.xs, lowers, uppers, color=line.colour, alpha=0.5, linewidth=1)
        size = 3.5 if len(bounds) <= _MOST_DOTS else 1.5
        for ends in (lowers, uppers):
            shown = [end if bottom < end < top else math.nan for end in ends]
            panel.plot(self.xs, shown, "o-", color=line.colour, linewidth=1, markersize=size)

    def draw_marks(
        self, panel: Axes, line: _Line, bounds: Sequence[Interval | None], inset: float
    ) -> None:
        places: dict[tuple[str, float], list[float]] = {}
        for x, row, cell in zip(self.xs, line.rows, bounds, strict=True):
            marks = [] if row.verdict else [("no result", 0.0)]
            if cell and cell.upper >= _HUGE:
                kind = "infinite" if cell.lower == math.inf else "no finite upper bound"
                marks.append((kind if cell.upper == math.inf else "beyond the scale", 1 - inset))
            if cell and cell.lower <= -_HUGE:
                is_unbounded = cell.lower == -math.inf
                marks.append(
                    ("no finite lower bound" if is_unbounded else "beyond the scale", inset)
                )
            for mark in marks:
                places.setdefault(mark, []).append(x)
        for (kind, height), xs in places.items():
            self.marks.add(kind)
            style = {"color": line.colour, "linestyle": "", "markersize": 5, **_MARKS[kind]}
            edge = panel.get_xaxis_transform()
            panel.plot(xs, [height] * len(xs), transform=edge, clip_on=False, **style)

    def draw_changes(self, panels: Sequence[Axes]) -> bool:
        x_of = dict(zip(self.values, self.xs, strict=True))
        colour_of = {row.point: line.colour for line in self.lines for row in line.rows}
        places: dict[float, Any] = {}
        for axis, before, after in self.sweep.changes():
            if axis == self.axis:
                x = self.between(x_of[before.point[axis]], x_of[after.point[axis]])
                places[x] = colour_of[before.point] if self.others and x not in places else _INK
        for panel in panels:
            for x, colour in places.items():
                panel.axvline(x, color=colour, zorder=1, **_CHANGE)
        return bool(places)

    def draw_legend(self, figure: Figure, has_changes: bool) -> None:
        seen = {row.verdict for row in self.sweep.rows}
        entries: dict[str, Any] = {
            verdict: Patch(color=colour)
            for verdict, colour in _VERDICT_COLOURS.items()
            if verdict in seen
        }
        if has_changes:
            entries["verdict changes"] = Line2D([], [], color=_INK, **_CHANGE)
        ink = _INK if self.others else self.lines[0].colour
        dots = Line2D([], [], color=ink, marker="o", markersize=3.5, linewidth=1)
        entries["certified bounds"] = (Patch(color=ink, alpha=0.2, linewidth=0), dots)
        for kind, style in _MARKS.items():
            if kind in self.marks:
                entries[kind] = Line2D([], [], color=ink, linestyle="", markersize=5, **style)
        columns = len(entries) if len(entries) <= 6 else 4
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
        if self.others:
            handles = [Line2D([], [], color=line.colour, linewidth=2) for line in self.lines]
            # Older releases of matplotlib hide a label that starts with an underscore.
            labels = [f" {line.label}" for line in self.lines]
            figure.legend(handles, labels, loc="outside right center")


def _fit_floats(values: Sequence[Setting]) -> bool:
    numbers = [value for value in values if isinstance(value, Fraction) and abs(value) < _HUGE]
    if len(numbers) < max(len(values), 2):
        return False
    least_gap = max(Fraction(1, _HUGE), abs(numbers[0]) / 10**9)
    return numbers[-1] - numbers[0] > least_gap and len(set(map(float, numbers))) == len(numbers)


def _is_geometric(xs: Sequence[float]) -> bool:
    """Whether a linear axis would crowd half of the points into its first fifteenth."""
    return len(xs) > 2 and xs[0] > 0 and xs[(len(xs) - 1) // 2] * 15 < xs[-1]


def _plain_ticks(axis: Any) -> None:
    """The default labels of a log scale need mathtext."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _colour(index: int, count: int) -> Any:
    return colormaps["tab10"](index) if count <= 10 else colormaps["viridis"](0.92 * index / count)


def _short(text: str) -> str:
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"
