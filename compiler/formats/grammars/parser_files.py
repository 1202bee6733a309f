"""Reads the grammars of three parsers: Johnson's inside-outside program, EarleyX and BUBS."""

import re

from ....lang.source.diagnostics import Diagnostic
from ....lang.source.text import Source, Span
from .dialects import ARROW, HEAD, LEXICON, WEIGHT
from .grammar import TERMINAL, Grammar, Terminal, objection
from .rows import (
    Row,
    grammar_of,
    ignoring,
    line_error,
    lines_of,
    with_start,
    with_terminals,
    without_comments,
)

# Only Johnson's own arrow may go without a weight: with another, the weight was forgotten.
_JOHNSON = re.compile(rf"(?:(\S+)\s+-->|({WEIGHT})\s+(?:({WEIGHT})\s+)??(\S+)\s+{ARROW})(?!\S)(.*)")
_LIKE_A_WEIGHT = re.compile(rf"\[\s*{WEIGHT}\s*\]|[0-9][./][0-9]+(?:[eE][-+]?[0-9]+)?\W*$")
_BRACKETED = re.compile(rf"(?:({WEIGHT})\s+)??{HEAD}\s*\[(.*)\]\s*:\s*(\S+)")
_BUBS_RULE = re.compile(r"(\S+)\s+->((?:\s+\S+){1,2}?)\s+(\S+)")
_BUBS_HEADER = re.compile(r"(?:\w+=\S*\s+)*?start=(\S+)(?:\s+\w+=\S*)*|(\S+)")
_BUBS_COUNT = re.compile(r"\bn(?:Binary|Unary|Lex)=([0-9]{1,18})\b")


def read_johnson(source: Source, log_base: str | None) -> Grammar:
    form = "a rule is an optional weight, an optional pseudocount, and then `A --> B c`"
    rows, pseudocounts = [], {}
    for line, offset in lines_of(source):
        if rule := _JOHNSON.fullmatch(line):
            rows.append(Row(rule[1] or rule[4], rule[5].split(), rule[2], offset))
            pseudocounts[offset] = rule[3] or "0"
        elif line[0] != "#":
            raise line_error(source, line, offset, "this line is no rule", form)
    rows = without_comments(source, rows)
    grammar = grammar_of(source, rows, log_base, form)
    for index, row in enumerate(rows):
        if row.weight is None and _LIKE_A_WEIGHT.search(" ".join(row.words)):
            message = "this rule has no weight in front, and a number is read as a terminal"
            grammar = grammar._replace(objections=[objection(message, grammar.span(index), form)])
            break
    grammar = with_terminals(grammar._replace(start=rows[0].left), has_arrows=True)
    return ignoring(grammar, {"the second number": [pseudocounts[row.offset] for row in rows]})


def read_bracketed(source: Source, log_base: str | None) -> Grammar:
    form = "a rule looks like `A->[B _word] : 0.5`, where `_` begins a terminal"
    rows, biases = [], {}
    for line, offset in lines_of(source):
        if rule := _BRACKETED.fullmatch(line):
            symbols = [Terminal(word[1:]) if word[0] == "_" else word for word in rule[3].split()]
            biases[offset] = rule[1] or "0"
            rows.append(Row(rule[2], symbols, rule[4], offset))
        elif line[0] != "#":
            raise line_error(source, line, offset, "this line is no rule", form)
    rows = without_comments(source, rows)
    grammar = grammar_of(source, rows, log_base, form)
    known = {TERMINAL, *grammar.left}
    for index, right in enumerate(grammar.right):
        if not known.issuperset(right):
            message = "a symbol of this rule has neither rules nor the `_` of a terminal"
            grammar = grammar._replace(objections=[objection(message, grammar.span(index), form)])
            break
    return ignoring(grammar, {"the first number": [biases[row.offset] for row in rows]})


def read_bubs(source: Source, log_base: str | None) -> Grammar:
    form = "a BUBS file has a header, rules like `A -> B C -0.7`, `===== LEXICON =====` and words"
    lines = lines_of(source)
    first, start = next(lines, ("", 0))
    if not (header := _BUBS_HEADER.fullmatch(source.text, start, start + len(first))):
        raise line_error(source, first, start, "expected a header with `start=`", form)
    rows, in_lexicon = [], False
    for line, offset in lines:
        rule = _BUBS_RULE.fullmatch(line)
        if rule and not (in_lexicon and rule[2].split()[1:]):
            right = [Terminal(word) if in_lexicon else word for word in rule[2].split()]
            rows.append(Row(rule[1], right, rule[3], offset))
        elif not in_lexicon and re.fullmatch(LEXICON, line):
            in_lexicon = True
        else:
            raise line_error(source, line, offset, "this line is no rule", form)
    if not in_lexicon:
        raise line_error(source, first, start, "this grammar has no lexicon", form)
    grammar = grammar_of(source, rows, log_base or "e", form)
    grammar = with_start(grammar, Span(source, *header.span(header.lastindex or 0)))
    if min(grammar.weights) >= 1 < max(grammar.weights):
        message = "no weight is negative, but BUBS has logarithms of probabilities"
        grammar = grammar._replace(objections=[objection(message, grammar.span(0), form)])
    counts = list(map(int, _BUBS_COUNT.findall(first)))
    if len(counts) != 3 or sum(counts) == len(rows):
        return grammar
    message = f"the header announces {sum(counts)} rules, but the file has {len(rows)}"
    span, help = Span(source, *header.span()), "was it copied in full?"
    return grammar._replace(warnings=[Diagnostic("warning", "rule-count", message, span, help)])
