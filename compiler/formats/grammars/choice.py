"""Chooses a grammar's dialect: the one whose reader accounts for all of the file.

The first lines only say which readers to try first. A reading stands if its reader took every line
and has no objection. Of two that stand and differ, only the sums of the weights may pick one.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module
from itertools import islice
from typing import NamedTuple

from ....lang.source.diagnostics import Diagnostic, InputError, input_error
from ....lang.source.text import Source
from ..detection import LINES, significant_lines
from .dialects import DIALECTS, Dialect
from .grammar import TERMINAL, Grammar, adds_up


class Reading(NamedTuple):
    dialect: Dialect
    grammar: Grammar


def read_grammar(source: Source, name: str | None, log_base: str | None) -> Reading:
    """Naming the dialect overrules its reader's objections, which then only warn."""
    for dialect in DIALECTS:
        if dialect.name == name:
            grammar = _read(dialect, source, log_base)
            warnings = [*grammar.objections, *grammar.warnings]
            return Reading(dialect, grammar._replace(warnings=warnings))
    lines = list(islice(significant_lines(source.text), LINES))
    votes = {each: sum(bool(re.match(each.sign, line)) for line in lines) for each in DIALECTS}
    faults: dict[Dialect, tuple[int, Diagnostic]] = {}  # each with how far its reader came
    for likely in True, False:
        readings = []
        for dialect in (each for each in DIALECTS if bool(votes[each]) == likely):
            try:
                grammar = _read(dialect, source, log_base)
            except InputError as error:
                fault = error.diagnostics[0]
                faults[dialect] = fault.line or 0, fault
                continue
            if grammar.objections:
                faults[dialect] = len(source.text) + 1, _refusal(grammar.objections[0], dialect)
            else:
                readings.append(Reading(dialect, grammar))
        if readings:
            return _only(readings)

    def credibility(dialect: Dialect) -> tuple[bool, int, bool, int]:
        progress, fault = faults[dialect]
        is_likely = 2 * votes[dialect] >= max(votes.values())
        return is_likely, progress, fault.code != "syntax-error", votes[dialect]

    raise InputError(faults[max(faults, key=credibility)][1])


def _read(dialect: Dialect, source: Source, log_base: str | None) -> Grammar:
    module, function = dialect.reader.split(".")
    grammar: Grammar = getattr(import_module(f".{module}", __package__), function)(source, log_base)
    return grammar


def _refusal(objection: Diagnostic, dialect: Dialect) -> Diagnostic:
    help = f"{objection.help}; if it is read rightly, pass --input-format {dialect.name}"
    return replace(objection, severity="error", help=help)


def _only(readings: Sequence[Reading]) -> Reading:
    if len(readings) == 1:
        return readings[0]
    distinct: dict[object, Reading] = {}
    for reading in readings:
        distinct.setdefault(_structure(reading.grammar), reading)
    left = list(distinct.values())
    left = [each for each in left if adds_up(each.grammar.left, each.grammar.weights)] or left
    if len(left) == 1:
        return left[0]
    ways = " or as ".join(each.dialect.description for each in left)
    options = " or ".join(f"--input-format {each.dialect.name}" for each in left)
    message = f"this grammar can be read as {ways}, with different results"
    raise input_error("ambiguous-grammar", message, left[0].grammar.span(0), f"pass {options}")


def _structure(grammar: Grammar) -> object:
    """Equal for grammars that differ only in the names of their nonterminals."""
    numbers = {TERMINAL: 0, grammar.start: 1}
    rules = zip(grammar.left, grammar.right, grammar.weights, strict=True)
    return tuple(
        (weight, *(numbers.setdefault(symbol, len(numbers)) for symbol in (left, *right)))
        for left, right, weight in rules
    )
