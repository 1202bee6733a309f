"""A simulation drawn for the terminal."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import nlargest
from textwrap import wrap

from rich.console import Console, RenderableType
from rich.text import Text

from ...analysis.results.report import Interval, Outcome
from ...analysis.simulation.estimates import Estimate
from ...analysis.simulation.summary import SampledOutcome, Simulation
from ...lang.source.decimals import decimal_text, exponent_of, rounded
from ..visible import visible
from ..wording import counted, outcome_label
from .tables import Row, table

_COLOURS = {"return": "cyan", "reached": "green", "error": "red"}
_MOST_WORDS = 60
_DIGITS = 6  # of an estimate whose interval does not say how many are meaningful


def estimates(
    simulation: Simulation, row_limit: int | None, console: Console
) -> Iterator[RenderableType]:
    results = _outcomes if simulation.sentences is None else _sentences
    for section in (
        results(simulation, row_limit, console),
        _summary(simulation),
        _rewards(simulation, console),
    ):
        if parts := list(section):
            yield from parts
            yield Text()
    for heading, prose in _remarks(simulation):
        for number, line in enumerate(_wrapped(f"{heading} {prose}", console)):
            text = Text(line)
            text.stylize("bold yellow", 0, 0 if number else len(heading))
            yield text


def estimate_text(estimate: Estimate | None) -> str:
    """`0.419 (0.409 to 0.429)`, with the digits that the interval's width makes meaningful."""
    if estimate is None:
        return ""
    value = Fraction(estimate.value)
    lower, upper = map(Fraction, estimate.interval or (value, value))
    if lower == upper:
        shown = value and rounded(value, _DIGITS - 1 - exponent_of(value), round)
        return f"{decimal_text(shown)} ({'no spread' if estimate.interval else 'too few runs'})"
    places = 1 - exponent_of(upper - lower)
    near, low, high = (
        decimal_text(rounded(number, places, rounding), max(places, 0))
        for number, rounding in ((value, round), (lower, math.floor), (upper, math.ceil))
    )
    return f"{near} ({low} to {high})"


def _outcomes(
    simulation: Simulation, row_limit: int | None, console: Console
) -> Iterator[RenderableType]:
    outcomes = simulation.outcomes
    kept = nlargest(
        row_limit or len(outcomes),
        range(len(outcomes)),
        key=lambda index: (outcomes[index].kind != "return", outcomes[index].runs),
    )
    shown = [outcomes[index] for index in sorted(kept)]
    has_posterior = any(outcome.posterior for outcome in shown)
    rows = []
    for outcome in shown:
        cells = [outcome.probability, *([outcome.posterior] if has_posterior else [])]
        rows.append(
            Row(
                visible(_label(outcome, simulation)),
                [f"{outcome.runs:,}", *map(estimate_text, cells)],
                float(cells[-1].value) if cells[-1] else None,
                _COLOURS.get(outcome.kind, "yellow"),
            )
        )
    if rows:
        headers = ["outcome", "runs", "estimated probability"]
        yield from table(headers + ["estimated posterior"] * has_posterior, rows, console)
    if omitted := len(outcomes) - len(shown):
        note = f"and {counted(omitted, 'more outcome')}; `--all` or `--json` gives the rest"
        yield from (Text(line, "dim") for line in _wrapped(note, console))


def _sentences(
    simulation: Simulation, row_limit: int | None, console: Console
) -> Iterator[RenderableType]:
    """The first that were drawn. The most frequent ones would be just the shortest."""
    sentences = simulation.sentences or ()
    rows = [
        Row(_sentence(words, row_limit and _MOST_WORDS), [f"{runs:,}", estimate_text(probability)])
        for words, runs, probability in sorted(sentences[:row_limit], key=lambda each: -each.runs)
    ]
    if rows:
        yield from table(["sample sentence", "runs", "estimated probability"], rows, console)
    if omitted := len(sentences) - len(rows):
        note = f"and {counted(omitted, 'more sentence')}; `--all` or `--json` gives the rest"
        yield from (Text(line, "dim") for line in _wrapped(note, console))


def _sentence(words: Sequence[str], most: int | None) -> str:
    rest = f" ... ({len(words):,} words)" if most and len(words) > most else ""
    return visible(" ".join(words[:most])) + rest if words else "(no words)"


def _label(outcome: SampledOutcome, simulation: Simulation) -> str:
    file, line = (outcome.span.source.name, outcome.span.line) if outcome.span else (None, None)
    unproved = Outcome(outcome.kind, outcome.value, Interval(0, 1), file=file, line=line)
    return outcome_label(unproved, simulation.file)


def _summary(simulation: Simulation) -> Iterator[Text]:
    for label, estimate in (
        ("runs ended", simulation.termination),
        ("mean value", simulation.mean),
    ):
        if estimate:
            yield Text.assemble((f"{label}  ", "bold"), estimate_text(estimate))


def _rewards(simulation: Simulation, console: Console) -> Iterator[RenderableType]:
    rows = [
        Row(visible(name), [estimate_text(estimate) or "no run ended" for estimate in reward])
        for name, reward in simulation.rewards.items()
    ]
    if rows:
        yield from table(["reward", "estimated total", "given termination"], rows, console)


def _remarks(simulation: Simulation) -> Iterator[tuple[str, str]]:
    runs = counted(simulation.runs, "run")
    if simulation.cut_off:
        bias = "probabilities and totals may be too low, and means biased"
        yield "Cut off:", f"{simulation.cut_off:,} of {runs}; {bias}."
    if simulation.lost:
        yield "Lost:", f"{simulation.lost:,} of {runs}, where weights add up to less than 1."
    if simulation.is_out_of_budget:
        yield "Stopped early:", "the runs are long; `--runs N` makes as many as you ask for."
    yield (
        "Estimates, not proved:",
        f"{runs} with --seed {simulation.seed} --steps {simulation.step_limit}; "
        "95% confidence intervals.",
    )


def _wrapped(prose: str, console: Console) -> list[str]:
    return wrap(prose, console.width, break_long_words=False, break_on_hyphens=False)
