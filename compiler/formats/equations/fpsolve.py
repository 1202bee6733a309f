"""Equations as FPsolve spells them: `<X> ::= 0.4 | 0.6 <X><X>;`."""

import re

from ....checker.rationals import UNIT
from ....lang.source.diagnostics import input_error
from .parser import CLOSING, COMMENT, NUMBER, EquationParser
from .quadratic import Polynomial


class FpsolveParser(EquationParser):
    TOKEN = re.compile(
        rf"""<(?P<name>[^>\n]+)>(?P<head>\s*::=)?
        | (?P<quote>")?(?P<number>[-−]?{NUMBER}(?:[ ]*//?[ ]*{NUMBER})?)(?(quote)")
        | {COMMENT} | //.*
        | (?P<word>\w+) | (?P<mark>/\*|\S)""",
        re.VERBOSE | re.MULTILINE,
    )
    EXAMPLE = "<X> ::= 0.4 | 0.6 <X><X>;"

    def right_side(self) -> Polynomial:
        total = self.sum()
        if self.kind in ("head", "end"):
            message = "the equation lacks its final `;`"
            raise input_error("missing-semicolon", message, self.previous_span())
        if self.kind != ";":
            help = f"an equation looks like `{self.EXAMPLE}`"
            raise self.unexpected("a number, a `<variable>`, `|` or `;`", help)
        self.advance()
        return total

    def sum(self) -> Polynomial:
        total: Polynomial = {}
        self.product(total)
        while self.kind == "|":
            self.advance()
            self.product(total)
        return total

    def product(self, total: Polynomial) -> None:
        constant, factors, sums = UNIT, [], []
        while True:
            if self.kind == "name":
                factors.append(self.variable())
            elif self.kind == "number":
                self.note_division()
                constant = self.times(constant, self.number())
            elif self.kind in CLOSING:
                sums.append(self.group())
            else:
                break
        if sums:
            self.add_product(total, constant, factors, sums)
        elif constant:
            self.add_term(total, self.form.monomial(factors), constant)

    def group(self) -> Polynomial:
        """`(A)` is A, `[A]` is 1 + A, and `{A}` is 1 + A + A² + …"""
        opening, inner = self.open_bracket(), self.sum()
        self.close_bracket(opening)
        if opening.text == "{":
            return {(self.form.star_variable(inner),): UNIT}
        if opening.text == "[":
            self.add_term(inner, (), UNIT)
        return inner
