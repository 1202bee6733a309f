"""The cells in which native code keeps values, and what Python computes for it.

Native code knows words and arrays of words. Any other value is an *object*, of which it holds a
handle. Any other operation is a *question*, which Python answers once for the same operands.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from ...checker.rationals import Rational
from ..automaton.codegen import bits
from ..automaton.machine import Configuration, Cost
from ..automaton.walk import Unfit
from .kinds import OBJECT, Kind, kind_of_value
from .layout import FREE, MAX_CELLS, SIZE_BITS

COST_SO_FAR = Kind(object, 2)  # an object, and a word to add to it


class Question(NamedTuple):
    function: Callable[..., Any]
    operands: tuple[Kind, ...]
    result: Kind


class Frame:
    def __init__(self) -> None:
        self.cells: list[int] = []  # the first values of those from FREE on
        self.objects: list[Any] = []
        self.handles: dict[Hashable, int] = {}
        self.probabilities: dict[Rational, int] = {}
        self.costs: dict[Cost, int] = {}
        self.questions = [Question(self.label, (OBJECT, COST_SO_FAR), Kind(int))]

    def label(self, probability: Rational, cost: Cost) -> int:
        """The codes of both in one word. This is the question that `link` asks."""
        code = self.probabilities.setdefault(probability, len(self.probabilities))
        return code << 32 | self.costs.setdefault(cost, len(self.costs))

    def place(self, cells: Sequence[int]) -> int:
        """Where new cells with these first values begin."""
        self.cells += cells
        return FREE + len(self.cells) - len(cells)

    def answer(self, question: Sequence[int]) -> int:
        cells = iter(question)
        function, operands, result = self.questions[next(cells)]
        try:
            value = function(*[self.value(cells, kind) for kind in operands])
        except (ArithmeticError, LookupError, TypeError) as error:
            raise Unfit("an operation failed that Python might not have come to") from error
        return self.cell(value, result)

    def cell(self, value: Any, kind: Kind) -> int:
        if kind != OBJECT:
            if kind_of_value(value) != kind:
                raise Unfit("a value does not fit a word")
            return int(value)
        key = (types_of(value), value)  # since 1, True and mpq(1) are equal
        if (handle := self.handles.get(key)) is None:
            size = bits(value) if value and is_numeric(value) else int(bool(value))
            if size >> SIZE_BITS:
                raise Unfit("a number is too long")
            handle = self.handles[key] = len(self.objects) << SIZE_BITS | size
            self.objects.append(value)
        return handle

    def value(self, cells: Iterator[int], kind: Kind) -> Any:
        if kind == COST_SO_FAR:
            return self.value(cells, OBJECT) + next(cells)
        if kind == OBJECT:
            return self.objects[next(cells) >> SIZE_BITS]
        if kind.length is None:
            return kind.cell(next(cells))
        return tuple(map(kind.cell, islice(cells, kind.length)))

    def configuration(self, cells: Sequence[int], kinds: Sequence[Kind]) -> Configuration:
        held = zip(offsets(kinds), kinds, strict=True)
        values = (self.value(iter(cells[at : at + kind.cells]), kind) for at, kind in held)
        return (cells[0], *values)


def offsets(kinds: Sequence[Kind]) -> list[int]:
    """Where a configuration has each of its variables: after its point, with the objects first."""
    found, next_object, next_cell = [], 1, 1 + kinds.count(OBJECT)
    for kind in kinds:
        if kind == OBJECT:
            found.append(next_object)
            next_object += 1
        else:
            found.append(next_cell)
            next_cell += kind.cells
    if next_cell >= MAX_CELLS - 1:
        raise Unfit("a configuration has too many cells")
    return found


def types_of(value: Any) -> Any:
    return tuple(map(types_of, value)) if type(value) is tuple else type(value)


def is_numeric(value: Any) -> bool:
    if type(value) is tuple:
        return bool(value) and all(map(is_numeric, value))
    return hasattr(value, "numerator")
