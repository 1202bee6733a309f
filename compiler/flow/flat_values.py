"""Values as a machine holds them, and back as the source has them.

An array of arrays is one flat tuple, row after row, and an enum's value is its position.
"""

from typing import NamedTuple

from ...lang.types.members import enums_in, named
from ...lang.types.values import ArrayType, TupleType, Type, Value, cell_count, cells, dimensions
from .formulas import Formula, combine


class Part(NamedTuple):
    """An element or a row of a flat array, by its first cell."""

    start: Formula
    type: Type

    def of(self, array: Formula) -> Formula:
        end = f":{{1}} + {cell_count(self.type)}" if isinstance(self.type, ArrayType) else ""
        return combine(f"{{0}}[{{1}}{end}]", array, self.start, range=array.range)

    def replaced(self, array: Formula, value: Formula) -> Formula:
        new = "{2}" if isinstance(self.type, ArrayType) else "({2},)"
        template = f"{{0}}[:{{1}}] + {new} + {{0}}[{{1}} + {cell_count(self.type)}:]"
        return combine(template, array, self.start, value)


def flattened(value: Value, type: Type) -> Value:
    if isinstance(type, TupleType) and isinstance(value, tuple):
        return tuple(map(flattened, value, type.items))
    return cells(value) if isinstance(type, ArrayType) else value


def shown(value: Value, type: Type) -> Value:
    """With its rows and its names."""
    return named(_in_rows(value, type), type)


def is_shown_otherwise(type: Type) -> bool:
    if isinstance(type, TupleType):
        return any(map(is_shown_otherwise, type.items))
    return len(dimensions(type)) > 1 or bool(enums_in(type))


def _in_rows(value: Value, type: Type) -> Value:
    match value, type:
        case tuple(items), TupleType(types):
            return tuple(map(_in_rows, items, types))
        case tuple(items), ArrayType(ArrayType() as row):
            size = cell_count(row)
            return tuple(_in_rows(items[at : at + size], row) for at in range(0, len(items), size))
    return value
