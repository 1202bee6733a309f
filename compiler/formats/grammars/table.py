"""Reads a grammar from CSV or TSV, with a header that names the columns or with just three."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....lang.source.diagnostics import Diagnostic, InputError
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from .dialects import HEAD
from .grammar import Grammar, no_rules, objection
from .leftovers import IS_ARROW, IS_NUMBER
from .rows import Row, grammar_of, ignoring, line_error, with_terminals, without_comments

_FORM = "a table has the columns `lhs`, `rhs` and `weight`; with such a header, in any order"
# A heading is compared in lower case, and without its spaces and punctuation.
_ROLES = {
    "left": r"lhs|left(?:hand)?(?:side)?|parent|head|nonterminal|from",
    "right": r"(?:rhs|right(?:hand)?(?:side)?|child(?:ren)?|body|expansion|to)[0-9]*",
    "rule": r"rule|production",
    "weight": r"(?:log)?(?:p|prob|probability|weight)",
    "count": r"count|freq|frequency",
    "remark": r"|id|index|comment|note|notes",
}
_LINE = re.compile(r"^.*[^\s,;].*", re.MULTILINE)
_MISSING = frozenset(("NA", "N/A", "NaN", "nan", "None", "NULL", "null", "\\N", "-"))
_RULE = re.compile(rf"{HEAD}(.*)")


class _Record(NamedTuple):
    cells: list[str]
    line: str
    offset: int


def read_table(source: Source, log_base: str | None) -> Grammar:
    lines = [(line[0], line.start()) for line in _LINE.finditer(source.text)]
    first = next((line for line, _ in lines if line[0] != "#"), None)
    if first is None:
        raise no_rules(source, _FORM)
    if declared := re.fullmatch(r"sep=([,;\t])", first):  # as spreadsheets write it
        lines = [each for each in lines if each[0] != first]
    unquoted = re.sub(r'"[^"]*"', "", first)
    delimiter = declared[1] if declared else max("\t;,", key=lambda d: min(unquoted.count(d), 2))
    records = list(_records(source, lines, delimiter))
    head = next((each for each in records if each.line[0] != "#"), None)
    if head is None:
        raise no_rules(source, _FORM)
    if any(map(IS_NUMBER, head.cells)):
        if delimiter == "\t" and '"' not in source.text:
            raise _error(source, head, "a table with tabs needs a header or quotes")
        headings = roles = _unnamed_roles(source, records)
    else:
        headings, roles = head.cells, _named_roles(source, head)
        records = records[records.index(head) + 1 :]
    order = _order(headings)
    rows, cells = [], {}
    for record in records:
        try:
            rows.append(_row(source, record, roles, order))
            cells[record.offset] = record.cells + [""] * len(roles)
        except InputError:
            if record.line[0] != "#":
                raise
    if roles[0] != "right":
        rows = without_comments(source, rows)
    grammar = with_terminals(grammar_of(source, rows, log_base, _FORM), has_arrows="rule" in roles)
    others = {
        f"the column `{abbreviate(heading)}`": [cells[row.offset][place] for row in rows]
        for place, (heading, role) in enumerate(zip(headings, roles, strict=True))
        if role in ("count", "unknown")
    }
    table = [cells[row.offset] for row in rows]
    objections = [*_logarithms(source, head, headings, roles, log_base), *grammar.objections]
    objections += _unnamed_symbols(grammar, headings, table)
    warnings = [*grammar.warnings, *_missing_values(grammar, roles, order, table)]
    return ignoring(grammar._replace(objections=objections, warnings=warnings), others)


def _logarithms(
    source: Source, head: _Record, headings: Sequence[str], roles: Sequence[str], base: str | None
) -> Iterator[Diagnostic]:
    heading = headings[roles.index("weight")]
    if base is None and "log" in heading.lower():
        message = f"the column `{abbreviate(heading)}` is read as weights, not as their logarithms"
        span = Span(source, head.offset, head.offset + len(head.line))
        yield objection(message, span, "name the base with --log-weights")


def _unnamed_symbols(
    grammar: Grammar, headings: Sequence[str], table: Sequence[Sequence[str]]
) -> Iterator[Diagnostic]:
    """A spreadsheet saves a heading that spans two columns above the first one only."""
    unnamed = [place for place, heading in enumerate(headings) if place and not heading]
    names = set(grammar.left)
    for rule, cells in enumerate(table if unnamed else ()):
        if name := next((cells[place] for place in unnamed if cells[place] in names), None):
            message = f"`{abbreviate(name)}` is in a column without a heading, which is ignored"
            yield objection(message, grammar.span(rule), "head it `rhs2` or `note`")
            return


def _missing_values(
    grammar: Grammar, roles: Sequence[str], order: Sequence[int], table: Sequence[Sequence[str]]
) -> Iterator[Diagnostic]:
    later = [place for place in order if roles[place] == "right"][1:]
    missing = _MISSING.difference(grammar.left)
    for rule, cells in enumerate(table if later else ()):
        for word in (cells[place] for place in later):
            if word in missing:
                message, help = f"`{word}` is read as a terminal", "leave an unused cell empty"
                yield Diagnostic("warning", "ambiguous-symbol", message, grammar.span(rule), help)
                return


def _records(source: Source, lines: Sequence[tuple[str, int]], delimiter: str) -> Iterator[_Record]:
    for line, offset in lines:
        try:
            text = [line.rstrip(" ")]
            (cells,) = csv.reader(text, delimiter=delimiter, strict=True, skipinitialspace=True)
        except csv.Error:
            if line[0] != "#":
                message = "a quote does not enclose its whole cell, or a cell is too long"
                raise line_error(source, line, offset, message, _FORM) from None
        else:
            yield _Record([cell.strip() for cell in cells], line, offset)


def _named_roles(source: Source, head: _Record) -> list[str]:
    names = [re.sub(r"[\W_]", "", cell.lower()) for cell in head.cells]
    roles = [
        next((role for role, known in _ROLES.items() if re.fullmatch(known, name)), "unknown")
        for name in names
    ]
    if "weight" not in roles and roles.count("count") == 1:
        roles[roles.index("count")] = "weight"
    if roles.count("weight") != 1:
        raise _error(source, head, "expected a rule, or a header with one column of weights")
    sides = roles.count("left"), "right" in roles, roles.count("rule")
    if sides not in ((1, True, 0), (0, False, 1)):
        raise _error(source, head, "the header needs either `lhs` and `rhs`, or `rule`")
    return roles


def _order(headings: Sequence[str]) -> list[int]:
    """The places of the columns, with `rhs1` before `rhs2` wherever these stand."""
    numbers = [re.sub(r"[^0-9]", "", heading).lstrip("0") for heading in headings]
    return sorted(range(len(headings)), key=lambda place: (len(numbers[place]), numbers[place]))


def _unnamed_roles(source: Source, records: Sequence[_Record]) -> list[str]:
    plain = [record for record in records if record.line[0] != "#"]
    sides = ["rule"] if len(plain[0].cells) == 2 else ["left", "right"]
    first, last = (sum(bool(IS_NUMBER(each.cells[end])) for each in plain) for end in (0, -1))
    if first == last:
        raise _error(source, plain[0], "without a header, it is unclear which cell is the weight")
    return ["weight", *sides] if first > last else [*sides, "weight"]


def _row(source: Source, record: _Record, roles: Sequence[str], order: Sequence[int]) -> Row:
    if any(record.cells[len(roles) :]):
        raise _error(source, record, f"this row has more than {len(roles)} cells")
    left, words, weight = "", [], ""
    for role, cell in ((roles[at], record.cells[at]) for at in order if at < len(record.cells)):
        if role == "left":
            left = cell
        elif role == "right":
            words += cell.split()
        elif role == "rule" and (rule := _RULE.fullmatch(cell)):
            left, words = rule[1], rule[2].split()
        elif role == "weight":
            weight = cell
        elif role == "unknown" and cell and not IS_NUMBER(cell):
            raise _error(source, record, f"`{abbreviate(cell)}` is in a column of unknown meaning")
    if len(left.split()) != 1 or IS_ARROW(left):
        raise _error(source, record, "this row needs one symbol as its left side")
    if not IS_NUMBER(weight):
        raise _error(source, record, "this row has no number as its weight")
    return Row(left, words, weight, record.offset)


def _error(source: Source, record: _Record, message: str) -> InputError:
    return line_error(source, record.line, record.offset, message, _FORM)
