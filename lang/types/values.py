"""The types of the language and the Python values that stand for theirs."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

Value: TypeAlias = "bool | int | Fraction | tuple[Value, ...] | None"


@dataclass(frozen=True)
class PlainType:
    """`bool`, `ratio` or `void`."""

    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class IntType:
    """Integers. The range binds variables, parameters and results, never an expression."""

    low: int
    high: int

    def __str__(self) -> str:
        return "int" if self == INT else f"int[{self.low}..{self.high}]"


@dataclass(frozen=True)
class ArrayType:
    element: PlainType | IntType
    length: int

    def __str__(self) -> str:
        return f"{self.element}[{self.length}]"


@dataclass(frozen=True)
class TupleType:
    """Only the main block's result has this type."""

    items: "tuple[Type, ...]"

    def __str__(self) -> str:
        return f"({', '.join(map(str, self.items))})"


Type: TypeAlias = PlainType | IntType | ArrayType | TupleType

BOOL = PlainType("bool")
RATIO = PlainType("ratio")
VOID = PlainType("void")
INT = IntType(-32768, 32767)
