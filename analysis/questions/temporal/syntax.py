"""From the text of a formula to its tree, in which each atom is a letter of the trace.

A letter is the name of a label, or `@` and one of the ENDINGS.
"""

import re
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ....lang.source.diagnostics import InputError, did_you_mean
from ....lang.source.literals import abbreviate
from ....lang.source.text import Span
from ...request.questions import Term

if TYPE_CHECKING:
    from lark import Lark

ENDINGS = ("return", "error", "rejected", "reached", "avoided", "silent")
SILENT = "@silent"
DEEPEST = 60
CONNECTIVES = {"equivalence": "<->", "implication": "->", "disjunction": "||", "conjunction": "&&"}
OPERATORS = "the operators are `!`, `X`, `F`, `G`, `U`, `W`, `R`, `&&`, `||`, `->` and `<->`"
# What people write for our operators.
HABITS = {
    "!": "not ~",
    "X": "next",
    "F": "eventually finally <>",
    "G": "always globally []",
    "U": "until",
    "&&": "and /\\",
    "||": "or \\/",
    "->": "implies =>",
    "<->": "iff <=>",
}


class Formula(NamedTuple):
    """`operator` is as written, or `true`, `false` or `letter`."""

    operator: str
    operands: tuple["Formula", ...] = ()
    letter: str = ""

    def letters(self) -> Iterator[str]:
        if self.letter:
            yield self.letter
        for operand in self.operands:
            yield from operand.letters()


def parse_formula(span: Span, labels: Collection[str]) -> Formula:
    from lark import UnexpectedInput

    reader = _Reader(span, labels)
    try:
        return reader.formula(_parser().parse(span.text), 0)
    except UnexpectedInput as error:
        is_end = getattr(getattr(error, "token", None), "type", "") == "$END"
        raise reader.misplaced(len(span.text) if is_end else error.pos_in_stream or 0) from None


class _Reader:
    def __init__(self, span: Span, labels: Collection[str]) -> None:
        self.span, self.labels = span, labels

    def formula(self, tree: Any, depth: int) -> Formula:
        if depth > DEEPEST:
            raise Term(self.span).fault(f"this formula is nested more than {DEEPEST} deep")
        first, *rest = tree.children
        if tree.data == "atom":
            return self.atom(self.term(first.start_pos, first.end_pos))
        if tree.data == "prefixed":
            formula = self.formula(rest[0], depth + len(first))
            for operator in reversed(first):
                formula = Formula(operator, (formula,))
            return formula
        operator = str(rest.pop(0)) if tree.data == "binary" else CONNECTIVES[tree.data]
        return Formula(operator, tuple(self.formula(part, depth + 1) for part in (first, *rest)))

    def atom(self, term: Term) -> Formula:
        word = term.span.text
        if word in ("true", "false"):
            return Formula(word)
        if word in ENDINGS and word in self.labels:
            help = f'write `"{word}"` for the label, or `@{word}` for the end of the trace'
            raise term.fault(f"`{word}` is also the name of a label", help)
        if (ending := word.removeprefix("@")) in ENDINGS:
            return Formula("letter", letter=f"@{ending}")
        if word[0] == "@":
            help = f"a trace can end in {', '.join(f'`@{each}`' for each in ENDINGS)}"
            raise term.fault(f"there is no outcome `{abbreviate(word)}`", help)
        if term.name not in self.labels:
            raise term.fault(f"the program has no label `{abbreviate(term.name)}`", self.hint(term))
        return Formula("letter", letter=term.name)

    def hint(self, term: Term) -> str:
        if (glued := re.fullmatch(r"([XFG]+)(\w+)", term.name)) and glued[2] in self.labels:
            return f"put a space after an operator: `{glued[1]} {glued[2]}`"
        known = [*self.labels, *(() if term.is_quoted else ENDINGS)]
        listed = f"its labels are {abbreviate(', '.join(self.labels))}"
        return did_you_mean(term.name, known) or (
            listed if self.labels else "mark a point of the program with `label NAME;`"
        )

    def misplaced(self, start: int) -> InputError:
        text = self.span.text
        found = re.match(r"\w+|[<>=&|/\\-]+|\[\]|\S", text[start:])
        word, before = found[0] if found else "", re.findall(r"\w+", text[:start])
        message = (
            f"`{abbreviate(word)}` cannot stand here" if word else "this formula ends too early"
        )
        help = OPERATORS
        for suspect in (*before[-1:], word):
            if suspect in self.labels and re.fullmatch("[XFG]+", suspect):
                help = f'`{suspect}` is read as an operator; write `"{suspect}"` for the label'
            for ours, theirs in HABITS.items():
                if suspect.lower() in theirs.split() and suspect not in self.labels:
                    help = f"write `{ours}` for `{suspect}`"
        if word[:1] in ("=", "<", ">") and help == OPERATORS:
            help = "a formula speaks of labels only: put `if CONDITION label NAME;` in the program"
        return self.term(start, start + len(word)).fault(message, help)

    def term(self, start: int, end: int) -> Term:
        return Term(Span(self.span.source, self.span.start + start, self.span.start + end))


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark(Path(__file__).with_name("formula.lark").read_text("utf-8"), parser="lalr")
