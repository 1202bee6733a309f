"""Writes a polynomial system as equations, which rpp reads again, as an SMT query or as a graph."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ....checker.rationals import INF, ZERO, Interval, Rational, finite
from ....checker.system import ONE
from ...automaton.naming import Naming
from ...systems.model import Compiled
from ..automata.writers import quoted

Term = tuple[Rational, Sequence[int]]


class Listing(NamedTuple):
    """The equations that the results depend on, the results first, without their zero terms."""

    names: Mapping[int, str]
    meanings: Mapping[int, str]
    equations: Mapping[int, Sequence[Term]]


def listing_of(compiled: Compiled, naming: Naming | None) -> Listing:
    model, system = compiled.model, compiled.model.system
    wanted = {index: name for name, index in model.variables.items()}
    meanings = {}
    for outcome in () if model.variables else model.outcomes or ():
        label = outcome.name.partition(" ")[0] if outcome.kind == "error" else outcome.name
        wanted[outcome.variable] = "P_" + label.replace("-", "minus_").strip('["]')
        meanings[outcome.variable] = f"the probability of the outcome {outcome.name}"
    if model.unexplored is not None:
        wanted[model.unexplored] = "P_unexplored"
    wanted |= {model.totals[reward]: f"E_{reward}" for reward in model.on_termination}

    if not wanted:  # no run ends, and a file needs an equation
        wanted[model.totals["runtime"]] = "E_runtime"

    equations, pending = {}, list(wanted)[::-1]
    while pending:
        if (variable := pending.pop()) not in equations:
            terms = [
                (system.coefficients[t], system.left[t], system.right[t])
                for t in system.terms(variable)
            ]
            equations[variable] = [
                (coefficient, [factor for factor in (left, right) if factor != ONE])
                for coefficient, left, right in terms
                if coefficient and system.positive[left] and system.positive[right]
            ]
            pending += [factor for _, factors in equations[variable] for factor in factors]
    order = [*wanted, *sorted(equations.keys() - wanted.keys())]
    names, taken = {}, set()
    for variable in order:
        name = re.sub(r"[^A-Za-z0-9_]+", "_", wanted.get(variable, f"x{variable}"))
        name = name if name[:1].isalpha() else f"x{name}"
        while name in taken:
            name += f"_{variable}"
        names[variable] = name
        taken.add(name)
    for name, variable in model.variables.items():
        if names[variable] != name:
            meanings[variable] = name
    if naming:
        meanings = {v: naming.meaning(v) for v in order if v < naming.automaton.size} | meanings
    return Listing(names, meanings, {variable: equations[variable] for variable in order})


def pps_lines(listing: Listing) -> Iterator[str]:
    names = listing.names
    for variable, terms in listing.equations.items():
        products = (
            "*".join([str(c)] * (c != 1 or not factors) + [names[factor] for factor in factors])
            for c, factors in terms
        )
        if variable in listing.meanings:
            yield f"# {listing.meanings[variable]}"
        yield f"{names[variable]} = {' + '.join(products) or 0}"


def smt2_lines(listing: Listing, boxes: Mapping[int, Interval]) -> Iterator[str]:
    """Winkler and Katoen's query, on the variables that have a box; the others are infinite."""
    # The prefix keeps names apart from those of SMT-LIB, such as `and`.
    names = {variable: f"u_{name}" for variable, name in listing.names.items()}
    yield "; Is there an inductive upper bound, f(u) <= u, within eps of the lower bounds?"
    yield "(set-logic QF_NRA)"
    for variable in listing.equations:
        yield (
            f"(declare-const {names[variable]} Real)"
            if variable in boxes
            else f"; {names[variable]} is infinite"
        )
    for variable, (least, most) in boxes.items():
        products = [
            applied("*", [real(c)] * (c != 1 or not factors) + [names[f] for f in factors])
            for c, factors in listing.equations[variable]
        ]
        name = names[variable]
        yield f"(assert (<= {applied('+', products) if products else real(ZERO)} {name}))"
        limit = "" if most is INF else f" {real(most)}"
        yield f"(assert (<= {real(finite(least))} {name}{limit}))"
    yield "(check-sat)"


def dependency_lines(listing: Listing) -> Iterator[str]:
    yield "digraph dependencies {"
    for variable, terms in listing.equations.items():
        label = listing.meanings.get(variable, listing.names[variable])
        yield f"  v{variable} [label={quoted(label)}];"
        for factor in dict.fromkeys(factor for _, factors in terms for factor in factors):
            yield f"  v{variable} -> v{factor};"
    yield "}"


def applied(operator: str, operands: Sequence[str]) -> str:
    return operands[0] if len(operands) == 1 else f"({operator} {' '.join(operands)})"


def real(value: Rational) -> str:
    numerator, denominator = value.numerator, value.denominator
    return f"{numerator}.0" if denominator == 1 else f"(/ {numerator}.0 {denominator}.0)"
