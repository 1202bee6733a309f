"""Reads a file whose equations are all flat sums of terms of degree 2 at most, without a parser.

Large files are generated, and look like that. One pattern vouches for the syntax, the words are
numbered, and the rest is done on arrays. The system is the very one that the parser builds. Any
other file, and any file with a fault, is left to the parser.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from ....checker.fractions import Fractions, Indices
from ....checker.model import Model
from ....checker.rationals import UNIT
from ....checker.system import ONE
from ...systems.builder import SystemBuilder
from ..constant_size import MAX_BITS, bits

CHUNK = 1 << 20  # characters whose words are in memory at a time
MARKS = ("=", "+", "^2")
EQUALS, PLUS, SQUARE = range(len(MARKS))
_NUMBER = r"[0-9]{1,50}+(?:/[1-9][0-9]{0,49}+|(?>\.[0-9]{1,50}+)?+(?>[eE]-?[0-9]{1,3}+)?+)"


class Spelling(NamedTuple):
    lines: str  # a pattern
    replacements: Sequence[tuple[str, str]]  # after these, the words are names, numbers and MARKS


def _lines(equation: str) -> str:
    """In the equation, a space stands for any number of them, and % for a number."""
    pattern = equation.replace(" ", r"[ \t]*+").replace("%", _NUMBER)
    return rf"(?>[ \t]*+(?>{pattern}[ \t]*+|#[^\n]*+)?+(?:\n|\Z))*+"


_NAME, _BRACKETED = r"[a-zA-Z_][0-9a-zA-Z_]*+", r"<[-+.,\w\[\]()']++>"
_PRODUCT = rf"(?:(?>% \* )?+{_NAME}(?> \* {_NAME}|\^2)?+|%)"
_JUXTAPOSED = rf'(?:(?>(?:%|"%") )?+{_BRACKETED}(?> {_BRACKETED})?+|%|"%")'
SPELLINGS = {
    "pps": Spelling(
        _lines(rf"{_NAME} = {_PRODUCT}(?> \+ {_PRODUCT})*+ ;?+"),
        [("*", " "), (";", " "), ("=", " = "), ("+", " + "), ("^", " ^")],
    ),
    "fpsolve": Spelling(
        _lines(rf"{_BRACKETED} ::= {_JUXTAPOSED}(?>\s*+\|\s*+{_JUXTAPOSED})*+ ;"),
        [("::=", " = "), ("|", " + "), (";", " "), ('"', " "), ("<", " <")],
    ),
}


def plain_model(text: str, format: str) -> Model | None:
    spelling = SPELLINGS[format]
    if not re.fullmatch(spelling.lines, text):
        return None
    numbering = defaultdict(count(len(MARKS)).__next__, zip(MARKS, count()))
    chunks = [
        np.fromiter(map(numbering.__getitem__, words), np.int32, len(words))
        for words in _words(text, spelling)
    ]
    tokens, words = np.concatenate([np.empty(0, np.int32), *chunks]), list(numbering)
    is_number = np.array(["0" <= word[0] <= "9" for word in words])
    heads = tokens[np.flatnonzero(tokens == EQUALS) - 1]
    variable = np.zeros(len(words), np.int32)
    variable[heads] = np.arange(1, len(heads) + 1)
    names = len(words) - len(MARKS) - is_number.sum()
    if not 0 < len(heads) == names == np.count_nonzero(variable):
        return None  # a variable has no equation, or two

    if (terms := _merged(*_terms(tokens, words, is_number))) is None:
        return None
    rows, coefficients, left, right = terms
    builder = SystemBuilder()
    builder.variables(len(heads))
    builder.add(rows, coefficients, variable[left], variable[right])
    defined = map(str.strip, map(words.__getitem__, heads.tolist()), repeat("<>"))
    return Model(builder.build(), variables=dict(zip(defined, count(1))))


def _words(text: str, spelling: Spelling) -> Iterator[list[str]]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + CHUNK) + 1 or len(text)
        chunk = text[start:end]
        if "#" in chunk:
            chunk = re.sub("#.*", "", chunk)
        for old, new in spelling.replacements:
            chunk = chunk.replace(old, new)
        yield chunk.split()
        start = end


def _terms(
    tokens: Indices, words: Sequence[str], is_number: NDArray[np.bool_]
) -> tuple[Indices, Fractions, Indices, Indices]:
    """The factors are words, of which the one that was met first is on the left, or else ONE."""
    squares = np.flatnonzero(tokens == SQUARE)
    tokens[squares] = tokens[squares - 1]
    is_head = np.append(tokens[1:] == EQUALS, False)
    tokens = np.append(np.where(is_head, EQUALS, tokens), np.full(3, PLUS, np.int32))
    marks = np.flatnonzero((tokens[:-3] <= PLUS) & ~is_head)
    rows = np.cumsum(tokens[marks] == EQUALS, dtype=np.int32)

    has_number = is_number[tokens[marks + 1]]
    numbers = np.flatnonzero(is_number)
    codes = np.where(has_number, np.searchsorted(numbers, tokens[marks + 1]) + 1, 0)
    coefficients = Fractions([UNIT, *(mpq(words[n]) for n in numbers.tolist())], codes)
    first = tokens[marks + 1 + has_number]
    second = np.where(first > PLUS, tokens[marks + 2 + has_number], ONE)
    first, second = (np.where(factor > PLUS, factor, ONE) for factor in (first, second))
    kept = coefficients.signs() > 0
    left, right = np.minimum(first, second)[kept], np.maximum(first, second)[kept]
    return rows[kept], coefficients[kept], left, right


def _merged(
    rows: Indices, coefficients: Fractions, left: Indices, right: Indices
) -> tuple[Indices, Fractions, Indices, Indices] | None:
    """A repeated term is added to its first occurrence. None if a sum grows too long."""
    keys = rows.astype(np.int64) << 32 | right
    order = np.lexsort((left, keys))
    repeats = np.flatnonzero((np.diff(keys[order]) == 0) & (np.diff(left[order]) == 0))
    table, codes, kept = (
        list(coefficients.table),
        coefficients.codes.copy(),
        np.ones(len(rows), bool),
    )
    for earlier, later in zip(order[repeats], order[repeats + 1], strict=True):
        if kept[earlier]:
            table.append(table[codes[earlier]])
            codes[earlier] = len(table) - 1
        table[-1] += table[codes[later]]
        kept[later] = False
        if bits(table[-1]) > MAX_BITS:
            return None
    return rows[kept], Fractions(table, codes[kept]), left[kept], right[kept]
