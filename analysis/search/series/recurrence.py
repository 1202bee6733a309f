"""Guesses one side of a block with a cycle, one coefficient after the other."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from ....checker.rationals import INF, UNIT, ZERO
from ....checker.series.polynomials import Polynomial
from ....checker.series.rules import SeriesBounds
from ....compiler.budget import Budget
from ..jit.series_kernels import substitute
from .arithmetics import Exact, OutOfReach
from .elimination import Move, moves_for


class Term(NamedTuple):
    row: int
    shift: int
    left: int
    right: int
    weight: Any


class Recurrence:
    """`side` is -1 for lower and +1 for upper bounds. `x` holds all series, end to end."""

    def __init__(
        self, bounds: SeriesBounds, block: Sequence[int], side: int, numbers: Exact, budget: Budget
    ) -> None:
        self.block, self.side, self.numbers, self.budget = block, side, numbers, budget
        self.length = bounds.degree + 1
        self.terms = []
        for row, variable in enumerate(block):
            shift = bounds.system.shifts[variable]
            for c, a, b in bounds.terms(variable):
                weight = numbers.number(c * bounds.scale**shift * (1 + side * numbers.noise))
                self.terms.append(Term(row, shift, a, b, weight))

        proved = bounds.upper if side > 0 else bounds.lower
        inputs = {factor for term in self.terms for factor in (term.left, term.right)} - set(block)
        constants = [bounds.origin[variable][side > 0] for variable in block]
        self.constants = [constant for constant in constants if constant is not INF]
        if len(self.constants) < len(block) or not all(each in proved for each in inputs):
            raise OutOfReach
        self.lengths = dict.fromkeys(block, self.length)
        self.lengths |= {variable: max(1, proved[variable].length) for variable in inputs}
        self.places, place = {}, 0
        for variable, length in self.lengths.items():
            self.places[variable], place = place, place + length
        self.x = numbers.zeros(place)
        for variable in inputs:
            self.x[self.extent(variable)] = numbers.coefficients(proved[variable])
        for variable, constant in zip(block, self.constants, strict=True):
            self.x[self.places[variable]] = numbers.number(constant)
        self.moves = self.eliminate()

    def extent(self, variable: int, length: int | None = None) -> slice:
        place, whole = self.places[variable], self.lengths[variable]
        return slice(place, place + min(length or whole, whole))

    def eliminate(self) -> list[Move]:
        """Every coefficient meets the same Jacobian, that of the coefficients of z⁰."""
        columns = {variable: index for index, variable in enumerate(self.block)}
        rows: list[dict[int, Any]] = [{} for _ in self.block]
        for row, shift, left, right, weight in self.terms:
            for own, other in (left, right), (right, left):
                if not shift and own in columns and (value := self.x[self.places[other]]):
                    rows[row][columns[own]] = rows[row].get(columns[own], 0) + weight * value
        if (moves := moves_for(rows, self.budget.tick)) is None:
            raise OutOfReach
        return moves

    def contracted(self) -> list[Polynomial]:
        """The v with J v + 1 = v."""
        v: Any = [self.numbers.number(UNIT)] * len(self.block)
        ends: Any = [end for move in self.moves for end in move[:2]]
        factors: Any = [move[2] for move in self.moves]
        substitute(len(self.moves), ends, factors, v)
        return [Polynomial.constant(mpq(value)) for value in v]

    def witness(self) -> list[Polynomial]:
        numbers, size = self.numbers, len(self.block)
        places = numbers.indices([self.places[variable] for variable in self.block])
        weights = numbers.array([term.weight for term in self.terms])
        ends = numbers.indices([end for move in self.moves for end in move[:2]])
        solver = len(self.moves), ends, numbers.array([move[2] for move in self.moves])
        slack, zero = numbers.number(self.side * numbers.floor), numbers.number(ZERO)
        for start in range(1, self.length, numbers.chunk):
            self.budget.tick(f"solving: coefficient {start:,} of {self.length - 1:,}")
            stop = min(start + numbers.chunk, self.length)
            ahead = numbers.zeros((stop - start) * size)
            table = [n for term in self.terms for n in self.look_ahead(term, start, stop, ahead)]
            equations = size, places, len(self.terms), numbers.indices(table), weights, *solver
            numbers.recur()(
                *equations, self.x, start, stop, ahead, numbers.zeros(size), slack, zero
            )
            numbers.require_short(self.x[self.places[v] + stop - 1] for v in self.block)
        return [
            numbers.witness(self.x[self.extent(variable)], constant, self.side)
            for variable, constant in zip(self.block, self.constants, strict=True)
        ]

    def look_ahead(self, term: Term, start: int, stop: int, ahead: Any) -> tuple[int, ...]:
        """Adds what the known coefficients of a long product give. Gives the kernel's entries."""
        row, shift, left, right, weight = term
        numbers, lengths, known = self.numbers, self.lengths, 0
        if numbers.is_worth_a_product(min(start, lengths[left], lengths[right])):
            first, second = (self.x[self.extent(factor, start)] for factor in (left, right))
            found = numbers.product(first, second, start - shift, stop - shift)
            places, known = slice(row, None, len(self.block)), start
            ahead[places] = numbers.added(ahead[places], weight, found)
        left_entries = self.places[left], lengths[left]
        return row, shift, *left_entries, self.places[right], lengths[right], known
