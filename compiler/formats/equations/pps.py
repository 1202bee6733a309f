"""Equations in the style of PReMo: `x = 0.5*x^2 + 1/2*(y + 0.1)`."""

import re

from ....checker.rationals import UNIT, ZERO, Rational
from ....lang.source.diagnostics import InputError, input_error
from ....lang.source.literals import MAX_EXPONENT, abbreviate
from ....lang.source.text import Span
from ..constant_size import MAX_BITS, bits, too_large
from .parser import COMMENT, NUMBER, EquationParser
from .quadratic import Polynomial

TIMES, OVER, POWER, MINUS = ("*", "·", "×"), ("/", "//"), ("^", "**"), ("-", "−", "–")


class PpsParser(EquationParser):
    # `//` divides in `1//3` and `1 // 3`, and begins a comment in `1 // why`.
    TOKEN = re.compile(
        rf"""(?P<name>[^\W\d][\w'.\u0300-\u036f]*(?:\[[\w,]+\])*)(?P<head>[ \t]*=)?
        | (?P<number>{NUMBER})
        | {COMMENT} | (?<=;)[ \t]*//.* | (?<=\s)//(?![ \t]*[0-9.(]).* | \\[ \t]*$
        | (?P<mark>\*\*|//|/\*|\S)""",
        re.VERBOSE | re.MULTILINE,
    )
    EXAMPLE = "x = 0.5*x^2 + 0.5"

    def right_side(self) -> Polynomial:
        total = self.sum()
        if self.kind not in (";", "head", "end") and not self.begins_line():
            raise self.missing_operator()
        while self.kind == ";":
            self.advance()
        return total

    def sum(self) -> Polynomial:
        total: Polynomial = {}
        if self.kind == "+":
            self.advance()
        self.product(total)
        while self.kind == "+":
            self.advance()
            self.product(total)
        if self.kind in MINUS:
            raise self.negative("subtraction is not allowed")
        return total

    def product(self, total: Polynomial) -> None:
        constant, factors = UNIT, [self.power()]
        while self.kind in TIMES or self.kind in OVER:
            if divides := self.kind in OVER:
                self.note_division()
            self.advance()
            if divides:
                start = self.token.start()
                constant = self.times(constant, self.inverse(self.power(), start))
            else:
                factors.append(self.power())
        self.add_product(total, constant, [], factors)

    def power(self) -> Polynomial:
        start, base = self.token.start(), self.operand()
        if self.kind not in POWER:
            return base
        self.advance()
        exponent = self.exponent()
        if self.kind in POWER:
            raise self.unexpected("one exponent", "use parentheses, as in `(x^2)^3`")
        if exponent < 0:
            base, exponent = {(): self.inverse(base, start)}, -exponent
        if exponent == 0:
            return {(): UNIT}
        if exponent == 1 or not base:
            return base
        if len(base) > 1:
            return {self.form.power(self.form.sum_variable(base), exponent): UNIT}
        [(monomial, coefficient)] = base.items()
        if (bits(coefficient) - 1) * exponent > MAX_BITS:
            raise too_large(self.span_from(start))
        if monomial:
            monomial = self.form.power(self.form.product_variable(monomial), exponent)
        return {monomial: self.bounded(coefficient**exponent)}

    def exponent(self) -> int:
        start, sign = self.token.start(), 1
        opening = self.open_bracket() if self.kind == "(" else None
        if self.kind in MINUS:
            sign = -1
            self.advance()
        value = constant_of(self.sum() if opening and sign > 0 else self.operand())
        if opening:
            self.close_bracket(opening)
        span = self.span_from(start)
        if value is None or value.denominator != 1:
            message = f"the exponent `{abbreviate(span.text)}` is not a constant whole number"
            raise input_error("not-polynomial", message, span)
        if value > MAX_EXPONENT:
            message = f"this exponent is larger than the limit of {MAX_EXPONENT:,}"
            raise input_error("number-too-large", message, span)
        return sign * int(value)

    def operand(self) -> Polynomial:
        if self.kind == "number":
            value = self.number()
            return {(): value} if value else {}
        if self.kind == "name":
            variable = self.variable()
            if self.kind == "(" and not self.begins_line():
                span = self.previous_span()
                message = f"`{abbreviate(span.text)}(...)` is a function, not a polynomial"
                raise input_error("not-polynomial", message, span, "for a product, write `*`")
            return {(variable,): UNIT}
        if self.kind == "(":
            opening, inner = self.open_bracket(), self.sum()
            if self.kind in ("name", "number", "(") and not self.begins_line():
                raise self.missing_operator()
            self.close_bracket(opening)
            return inner
        if self.kind in MINUS:
            raise self.negative("this coefficient is negative")
        if self.kind == "end" or (self.kind == "head" and self.begins_line()):
            span = self.previous_span()
            message = f"the equation breaks off after `{abbreviate(span.text)}`"
            raise input_error("syntax-error", message, span)
        raise self.unexpected("a number, a variable or `(`")

    def inverse(self, divisor: Polynomial, start: int) -> Rational:
        value = constant_of(divisor)
        if value is None:
            message, help = "this divides by a variable", "a divisor is a positive constant"
            raise input_error("not-polynomial", message, self.span_from(start), help)
        if not value:
            raise input_error("division-by-zero", "this divides by zero", self.span_from(start))
        return 1 / value

    def begins_line(self) -> bool:
        return self.source.text.find("\n", self.previous.end(), self.token.start()) >= 0

    def span_from(self, start: int) -> Span:
        return Span(self.source, start, self.previous.end())

    def missing_operator(self) -> InputError:
        is_operand = self.kind in ("name", "number", "(")
        return self.unexpected("an operator", "a product needs `*`" if is_operand else None)

    def negative(self, message: str) -> InputError:
        help = (
            "with a negative coefficient there may be no least solution; write `1 - 0.3` as `0.7`"
        )
        return input_error("negative-coefficient", message, self.span(), help)


def constant_of(polynomial: Polynomial) -> Rational | None:
    return None if any(polynomial) else polynomial.get((), ZERO)
