"""Bisects the range of a constant for a place where a claim turns from true to false."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from ...compiler.formats.detection import detect_format
from ...compiler.reading import require_applicable
from ...lang.loader import load_program
from ...lang.source.decimals import exponent_of, rounded
from ...lang.source.diagnostics import Diagnostic, InputError
from ...lang.source.literals import abbreviate, parse_number
from ...lang.source.text import Source
from ...lang.types.values import IntType
from ..pipeline import NothingProved, run
from ..request.checked_options import bad_option, settings_of, spelt
from ..request.options import DEFAULT_EPS, Options
from ..request.requirements import parse_required
from .crossing import Crossing, Side
from .grid import setting_text

FORM = "give one constant a range, as in `-D p=0:0.5` or `-D N=1:inf`"
MOST_DOUBLINGS = 40
# Where to try next, as a share of the range. A value that lies just on the edge decides nothing.
SHARES = (Fraction(1, 2), Fraction(3, 10), Fraction(7, 10))

End = Fraction | float


def tune(source: Source, goal: str, options: Options) -> Crossing:
    name, low, high = ranged_constant(options.get("defines", {}))
    return Tuning(source, goal, options, name, low if low != -math.inf else high).crossing(
        low, high
    )


def ranged_constant(defines: Mapping[str, object]) -> tuple[str, End, End]:
    ranges = {name: str(text).split(":") for name, text in defines.items() if ":" in str(text)}
    if len(ranges) != 1:
        raise bad_option(f"{len(ranges) or 'no'} constants have a range", FORM)
    ((name, ends),) = ranges.items()
    try:
        low, high = sorted(_end(text.strip()) for text in ends)
    except (InputError, ValueError):
        raise bad_option(f"-D {abbreviate(f'{name}={defines[name]}')} is no range", FORM) from None
    if low == high or (low, high) == (-math.inf, math.inf):
        raise bad_option("a range has two different ends, of which one is finite", FORM)
    return name, low, high


def _end(text: str) -> End:
    return float(text) if text in ("inf", "-inf") else parse_number(text)


class Tuning:
    def __init__(self, source: Source, goal: str, options: Options, name: str, start: End) -> None:
        self.source, self.options, self.name = source, options, name
        self.goal = parse_required(goal, "GOAL")
        self.claim = self.goal.span.text
        self.defines = {key: spelt(value) for key, value in options.get("defines", {}).items()}
        self.defines[name] = setting_text(Fraction(start))
        settings = settings_of(options | {"defines": self.defines})
        require_applicable(settings.shape, detect_format(source), source)
        constants = load_program(source, self.defines, settings.shape.entry).constants
        self.is_integer, self.eps = isinstance(constants[name].type, IntType), settings.eps
        self.doubts: list[Diagnostic] = []  # of the last value that was not decided

    def crossing(self, low: End, high: End) -> Crossing:
        start, other = (high, low) if low == -math.inf else (low, high)
        first = self.first_side(Fraction(start))
        last = self.far_side(first, other) if first else None
        sides = sorted(side for side in (first, last) if side)
        if len(sides) < 2:
            return self.result(sides, "an end of the range is on neither side", "move that end")
        if sides[0].holds == sides[1].holds:
            state = "holds" if sides[0].holds else "is false"
            help = "widen the range; `rpp sweep` shows whether it changes twice in between"
            return self.result(sides, f"`{self.claim}` {state} at both ends", help)
        while (gap := sides[1].value - sides[0].value) > (1 if self.is_integer else self.eps):
            middle = next(filter(None, map(self.side, self.between(sides[0].value, gap))), None)
            if middle is None:
                return self.result(sides, "the values between these two are on neither side", None)
            sides[middle.holds != sides[0].holds] = middle
        return self.result(sides, None, None)

    def first_side(self, start: Fraction) -> Side | None:
        """An equation is crossed where the answer comes up to its number, or down to it."""
        if self.goal.question is None or self.goal.relation not in ("==", "!="):
            return self.side(start)
        equation = self.claim
        for relation in (">=", "<="):
            cut = equation.rindex(self.goal.relation)
            self.claim = f"{equation[:cut]}{relation}{equation[cut + 2 :]}"
            if not (side := self.side(start)) or not side.holds:
                return side
        self.claim = equation
        return self.side(start)

    def far_side(self, first: Side, end: End) -> Side | None:
        if isinstance(end, Fraction):
            return self.side(end)
        last = None
        for doubling in range(MOST_DOUBLINGS):
            try:
                side = self.side(first.value + (1 if end > 0 else -1) * 2**doubling)
            except InputError:  # beyond the constant's type
                break
            if side is None or side.holds != first.holds:
                return side or last
            last = side
        return last

    def between(self, low: Fraction, gap: Fraction) -> Iterator[Fraction]:
        """Short decimals, since they are what people will copy."""
        places = 0 if self.is_integer else -exponent_of(gap / 4)
        values = (rounded(low + share * gap, places, round) for share in SHARES)
        return (value for value in dict.fromkeys(values) if low < value < low + gap)

    def side(self, value: Fraction) -> Side | None:
        text = setting_text(value)
        if progress := self.options.get("progress"):
            progress(f"trying {self.name} = {abbreviate(text)}")
        own = Options(defines=self.defines | {self.name: text}, require=[self.claim], ask=[])
        settings = settings_of(self.options | own | Options(eps=DEFAULT_EPS, progress=None))
        try:
            report = run(self.source, settings).report
        except NothingProved as failure:
            report = failure.report
        if not report.requirements or (required := report.requirements[0]).holds is None:
            place = f"at {self.name} = {text}: "
            self.doubts = [replace(d, message=place + d.message) for d in report.diagnostics[-1:]]
            return None
        verdict = report.termination.verdict if report.termination else None
        return Side(value, required.holds, required.value, verdict)

    def result(self, sides: list[Side], trouble: str | None, help: str | None) -> Crossing:
        file, goal = self.source.name, self.goal.span.text
        found = Crossing("certified", file, self.eps, self.name, goal, self.claim, tuple(sides))
        if trouble is None:
            return found
        warning = Diagnostic("warning", "no-crossing", trouble, help=help, path=file)
        return replace(found, status="inconclusive", diagnostics=(*self.doubts, warning))
