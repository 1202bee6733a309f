"""The state and stack encodings of a program's automaton, and the way back to source terms.

A stack symbol is (point, live variables...). The live variables include the globals that
the procedure or its callees may still read. The control state is empty, except while a
call ends: then it is (point, result, changed globals...), or (point,) for another outcome.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from gmpy2 import mpq

from ...checker.rationals import Rational
from ...lang.source.text import Span
from ...lang.types.text import value_text
from ...lang.types.values import Type, Value
from ..flow import cfg
from ..flow.flat_values import shown
from .machine import Configuration, Cost, Place, Result

COUNTER_BITS = 32


class Layout(NamedTuple):
    """What the configurations at one point hold."""

    procedure: str
    span: Span | None
    variables: tuple[str, ...] = ()
    ending: cfg.Ending | None = None


class Receipt(NamedTuple):
    """The cost of a stretch that earned computed amounts. Other costs are just `counters`."""

    counters: int  # COUNTER_BITS per site
    amounts: tuple[tuple[int, Rational], ...]

    def __add__(self, counters: Any) -> "Receipt":
        return Receipt(self.counters + counters, self.amounts)


def earn(cost: int | Receipt, site: int, amount: Rational) -> Receipt:
    counters, amounts = cost if isinstance(cost, Receipt) else (cost, ())
    return Receipt(counters, (*amounts, (site, amount)))


class Encoding:
    """The Legend of a compiled program. Code generation fills it in."""

    def __init__(self, names: Mapping[str, str], types: Mapping[str, Type]) -> None:
        self.names, self.types = names, types
        self.layouts: list[Layout] = []
        self.sites: list[cfg.Site] = []

    def place(self, configuration: Configuration) -> Place:
        layout = self.layouts[configuration[0]]
        held = zip(layout.variables, configuration[1:], strict=True)
        values = tuple(
            (self.names[variable], value_text(self.shown(variable, value)))
            for variable, value in held
        )
        return Place(layout.procedure, layout.span, values)

    def result(self, exit: Configuration) -> Result:
        layout = self.layouts[exit[0]]
        if layout.ending:
            return Result(*layout.ending)
        has_result = layout.variables and self.names[layout.variables[0]] == cfg.RESULT
        if not has_result:
            return Result("return")
        return Result("return", self.shown(layout.variables[0], source_value(exit[1])))

    def shown(self, variable: str, value: Value) -> Value:
        return shown(value, self.types[variable]) if variable in self.types else value

    def earnings(self, cost: Cost) -> Mapping[cfg.Site, Rational]:
        counters, amounts = cost if isinstance(cost, Receipt) else (cost, ())
        earned = {}
        while counters:
            site = (counters.bit_length() - 1) // COUNTER_BITS
            earned[self.sites[site]] = mpq(counters >> site * COUNTER_BITS)
            counters &= (1 << site * COUNTER_BITS) - 1
        for position, (site, amount) in enumerate(amounts):
            place = self.sites[site]
            if place.label:
                place = place._replace(position=position)
            earned[place] = earned.get(place, mpq(0)) + amount
        return earned


def source_value(value: Any) -> Value:
    if isinstance(value, tuple):
        return tuple(map(source_value, value))
    if isinstance(value, int):
        return value
    return Fraction(int(value.numerator), int(value.denominator))
