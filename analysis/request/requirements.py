"""The claims of `--require`, as they are written."""

import operator
import re
from collections.abc import Callable
from typing import NamedTuple

from gmpy2 import mpq

from ...checker.claims import ALMOST_SURE
from ...checker.rationals import INF, Number
from ...lang.source.diagnostics import InputError, did_you_mean, input_error
from ...lang.source.literals import parse_number
from ...lang.source.text import Source, Span

# For each verdict that can be required, the proved ones that confirm it and those that refute it.
VERDICTS = {
    "ast": (ALMOST_SURE, ("non-ast",)),
    "past": (("past",), ("ast-not-past", "non-ast")),
    "ast-not-past": (("ast-not-past",), ("past", "non-ast")),
    "non-ast": (("non-ast",), ALMOST_SURE),
}
KINDS = ("return", "error", "rejected", "reached", "avoided")
RELATIONS: dict[str, Callable[[Number, Number], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
COMPARISON = re.compile(rf"(?P<quantity>.*?)(?P<relation>{'|'.join(RELATIONS)})(?P<bound>[^<>=]*)")
APPLICATION = re.compile(r"(P|E|posterior)\s*\((.*)\)")
EXAMPLES = "claims look like `ast`, `past`, `P(true) <= 0.42`, `P(error) == 0` or `E(runtime) < 13`"


class Required(NamedTuple):
    """`function(argument) relation bound`, or a verdict alone as the `argument`."""

    span: Span
    function: str  # P, E, posterior, verdict, or empty for a bare name
    argument: str
    relation: str = ""
    bound: Number | None = None

    @property
    def reward(self) -> str | None:
        return self.argument.partition("|")[0].strip() if self.function == "E" else None

    def fault(self, message: str, help: str | None = EXAMPLES) -> InputError:
        return input_error("bad-claim", message, self.span, help)


def parse_required(text: str) -> Required:
    text = " ".join(text.split())
    span = Span(Source("--require", text), 0, len(text))
    if text in VERDICTS:
        return Required(span, "verdict", text)
    match = COMPARISON.fullmatch(text)
    if not match or not match["quantity"].strip():
        help = did_you_mean(text, VERDICTS) or EXAMPLES
        raise input_error("bad-claim", "this is neither a verdict nor a comparison", span, help)
    bound, place = match["bound"].strip(), Span(span.source, *match.span("bound"))
    value = INF if bound == "inf" else mpq(parse_number(bound, place))
    quantity = match["quantity"].strip()
    application = APPLICATION.fullmatch(quantity)
    function, argument = application.groups() if application else ("", quantity)
    return Required(span, function, argument.strip(), match["relation"], value)
