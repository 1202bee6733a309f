"""What the parsers of both spellings of equations share: tokens, names and terms."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from ....checker.model import Model
from ....checker.rationals import UNIT, Rational
from ....lang.source.diagnostics import Diagnostic, InputError, did_you_mean, input_error
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source, Span
from ....lang.syntax.nesting import MAX_NESTING
from ..constant_size import MAX_BITS, bits, too_large
from ..rule_weights import PlainWeights
from .quadratic import Monomial, Polynomial, QuadraticForm

# Takes in stray dots and commas, so that `0,5` and `0.5.1` are refused as a whole.
NUMBER = r"[.,]?[0-9][0-9.]*+(?>,[0-9][0-9.]*+)*+(?:[eE][-+]?[0-9]+)?"
COMMENT = r"\#.*|/\*[\s\S]*?\*/|^[ \t]*(?:%|//).*"
CLOSING = {"(": ")", "[": "]", "{": "}"}
MOST_NAMES_COMPARED = 10_000
_WHOLE_FRACTION = re.compile(r"(?<![\w.])[0-9]++ // ?[0-9]++(?![\w./])")
_REST_OF_EQUATION = re.compile(r"[^\n;]{0,200}+;")


class EquationParser(ABC):
    """`kind` is the group of TOKEN that the current token matched, or the text of a `mark`.

    A `head` is a `name` with the sign that defines it.
    """

    TOKEN: ClassVar[re.Pattern[str]]
    EXAMPLE: ClassVar[str]

    def __init__(self, source: Source) -> None:
        self.source, self.form = source, QuadraticForm()
        self.numbers: dict[str, int] = {}
        self.first_uses: list[tuple[int, int]] = []
        self.definitions: dict[str, tuple[int, int]] = {}
        self.weights, self.depth = PlainWeights(), 0
        self.warnings: list[Diagnostic] = []
        self.tokens = self.TOKEN.finditer(source.text)
        self.token = self.previous = next(re.finditer("", ""))
        self.kind = ""
        self.advance()

    @abstractmethod
    def right_side(self) -> Polynomial:
        """Reads up to the next equation."""

    def model(self) -> Model:
        if self.kind == "end":
            span, help = Span(self.source, 0, 0), f"an equation looks like `{self.EXAMPLE}`"
            raise input_error("empty-file", "the file has no equations", span, help)
        while self.kind != "end":
            self.equation()
        self.require_definitions()
        system = self.form.build([self.numbers[name] for name in self.definitions])
        return Model(system, variables={name: i for i, name in enumerate(self.definitions, 1)})

    def equation(self) -> None:
        if self.kind != "head":
            raise self.unexpected("an equation", f"an equation looks like `{self.EXAMPLE}`")
        name = self.token["name"]
        if name in self.definitions:
            first = Span(self.source, *self.definitions[name])
            message = f"`{abbreviate(name)}` already has an equation, in line {first.line}"
            span, related = self.span(), ((first, "the first equation"),)
            help = "a variable has one equation; join the two into one sum"
            raise InputError(Diagnostic("error", "duplicate-name", message, span, help, related))
        self.definitions[name] = self.token.span("name")
        self.form.define(self.variable(), self.right_side())

    def require_definitions(self) -> None:
        for name, number in self.numbers.items():
            if name not in self.definitions:
                others = len(self.numbers) - len(self.definitions) - 1
                message = f"the variable `{abbreviate(name)}` has no equation"
                message += f", like {others:,} more" if others else ""
                known = [each[:100] for each in list(self.definitions)[:MOST_NAMES_COMPARED]]
                span = Span(self.source, *self.first_uses[number - 1])
                raise input_error("unknown-name", message, span, did_you_mean(name[:100], known))

    def advance(self) -> None:
        self.previous = self.token
        for token in self.tokens:
            kind = token.lastgroup
            if kind:
                self.token, self.kind = token, token[0] if kind == "mark" else kind
                return
        self.kind = "end"

    def variable(self) -> int:
        name = self.token["name"]
        number = self.numbers.get(name)
        if number is None:
            number = self.numbers[name] = len(self.numbers) + 1
            self.first_uses.append(self.token.span("name"))
        self.advance()
        return number

    def number(self) -> Rational:
        value = self.weights[self.token["number"]]
        if value is None:
            value = self.weights.read(Span(self.source, *self.token.span("number")))
        self.advance()
        return value

    def note_division(self) -> None:
        """Warns, once, if the token has a `//` that divides where a comment could begin."""
        text = self.source.text
        at = text.find("//", *self.token.span())
        if at < 0 or self.warnings or not text[at - 1].isspace():
            return
        near = _WHOLE_FRACTION.finditer(text, max(at - 50, 0), at + 50)
        is_fraction = any(each.start() < at < each.end() for each in near)
        if not (is_fraction or _REST_OF_EQUATION.match(text, at)):
            message, span = (
                "this `//` divides, and begins no comment",
                Span(self.source, at, at + 2),
            )
            help = "write `/` to divide, and `#` to begin a comment"
            self.warnings.append(Diagnostic("warning", "ambiguous-symbol", message, span, help))

    def open_bracket(self) -> Span:
        opening = self.span()
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = f"this is nested deeper than the limit of {MAX_NESTING} levels"
            raise input_error("too-deep", message, opening, "give the inner part an equation")
        self.advance()
        return opening

    def close_bracket(self, opening: Span) -> None:
        if self.kind in ("end", "head", ";"):
            raise input_error("unclosed-bracket", f"this `{opening.text}` is never closed", opening)
        if self.kind != CLOSING[opening.text]:
            raise self.unexpected(f"`{CLOSING[opening.text]}`")
        self.depth -= 1
        self.advance()

    def add_product(
        self, total: Polynomial, constant: Rational, factors: list[int], sums: Sequence[Polynomial]
    ) -> None:
        """A constant is distributed over a single sum. Nothing else is multiplied out."""
        long_sums = []
        for polynomial in sums:
            if len(polynomial) == 1:
                [(monomial, coefficient)] = polynomial.items()
                constant = self.times(constant, coefficient)
                factors += monomial
            else:
                long_sums.append(polynomial)
        if not constant or not all(long_sums):
            return
        if len(long_sums) == 1 and not factors:
            for monomial, coefficient in long_sums[0].items():
                self.add_term(total, monomial, self.times(constant, coefficient))
        else:
            factors += map(self.form.sum_variable, long_sums)
            self.add_term(total, self.form.monomial(factors), constant)

    def add_term(self, total: Polynomial, monomial: Monomial, coefficient: Rational) -> None:
        if monomial in total:
            coefficient = self.bounded(total[monomial] + coefficient)
        total[monomial] = coefficient

    def times(self, constant: Rational, factor: Rational) -> Rational:
        if constant is UNIT or factor is UNIT:
            return factor if constant is UNIT else constant
        return self.bounded(constant * factor)

    def bounded(self, constant: Rational) -> Rational:
        if bits(constant) > MAX_BITS:
            raise too_large(self.previous_span())
        return constant

    def span(self) -> Span:
        return Span(self.source, *self.token.span())

    def previous_span(self) -> Span:
        return Span(self.source, *self.previous.span())

    def unexpected(self, expected: str, help: str | None = None) -> InputError:
        if self.kind == "/*":
            return input_error("unclosed-comment", "this comment is never closed", self.span())
        if self.kind in CLOSING.values() and not self.depth:
            return input_error(
                "unmatched-bracket", f"this `{self.kind}` closes nothing", self.span()
            )
        message = f"expected {expected}, found `{abbreviate(self.token[0])}`"
        return input_error("syntax-error", message, self.span(), help)
