"""The claims of `--require`, as they are written."""

import re
from typing import NamedTuple

from ...checker.model import ALMOST_SURE
from ...checker.rationals import ZERO, Number
from ...lang.source.diagnostics import did_you_mean
from ...lang.source.text import Span
from .questions import RELATIONS, Question, Term, parse_question, whole

# For each verdict that can be required, the proved ones that confirm it and those that refute it.
VERDICTS = {
    "ast": (ALMOST_SURE, ("non-ast",)),
    "past": (("past",), ("ast-not-past", "non-ast")),
    "ast-not-past": (("ast-not-past",), ("past", "non-ast")),
    "non-ast": (("non-ast",), ALMOST_SURE),
}
COMPARISON = re.compile(
    rf"(?P<left>.*?) ?(?P<relation>{'|'.join(RELATIONS)}) ?(?P<bound>[^<>=)\]]*)"
)
EXAMPLES = "claims look like `ast`, `past`, `P(true) <= 0.42`, `P(error) == 0` or `E(runtime) < 13`"


class Required(NamedTuple):
    """`question relation bound`, or without a question a verdict alone."""

    span: Span
    question: Question | None = None
    relation: str = ""
    bound: Number = ZERO


def parse_required(text: str, option: str = "--require") -> Required:
    span = whole(" ".join(text.split()), option)
    if span.text in VERDICTS:
        return Required(span)
    match = COMPARISON.fullmatch(span.text)
    if not match or not match["left"]:
        help = did_you_mean(span.text, VERDICTS) or EXAMPLES
        raise Term(span).fault("this is neither a verdict nor a comparison", help)
    left, bound = (Span(span.source, *match.span(part)) for part in ("left", "bound"))
    return Required(span, parse_question(left), match["relation"], Term(bound).number())
