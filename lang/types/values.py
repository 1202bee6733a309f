"""The types of the language and the Python values that stand for theirs."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

Value: TypeAlias = "bool | int | Fraction | str | tuple[Value, ...] | None"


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
class EnumType:
    """During a run a value is its position in `members`. It gets its name where it is shown."""

    name: str
    members: tuple[str, ...]

    def __str__(self) -> str:
        return self.name


Scalar: TypeAlias = PlainType | IntType | EnumType


@dataclass(frozen=True)
class ArrayType:
    """`index` is the enum whose values number the elements, if ints do not."""

    element: "Scalar | ArrayType"
    length: int
    index: EnumType | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{scalar_of(self)}{''.join(f'[{each.length}]' for each in dimensions(self))}"


@dataclass(frozen=True)
class TupleType:
    """Only the main block's result has this type."""

    items: "tuple[Type, ...]"

    def __str__(self) -> str:
        return f"({', '.join(map(str, self.items))})"


Type: TypeAlias = Scalar | ArrayType | TupleType

BOOL = PlainType("bool")
RATIO = PlainType("ratio")
VOID = PlainType("void")
INT = IntType(-32768, 32767)


def dimensions(type: Type) -> list[ArrayType]:
    """The array, its row, the row of that, and so on. Other types have none."""
    return [type, *dimensions(type.element)] if isinstance(type, ArrayType) else []


def scalar_of(type: Type) -> Type:
    """What an array holds in the end. Any other type is its own."""
    return scalar_of(type.element) if isinstance(type, ArrayType) else type


def cell_count(type: Type) -> int:
    return type.length * cell_count(type.element) if isinstance(type, ArrayType) else 1


def cells(value: Value) -> tuple[Value, ...]:
    """The scalars of an array, row after row."""
    if not isinstance(value, tuple):
        return (value,)
    if not isinstance(value[0], tuple):
        return value
    return tuple(cell for row in value for cell in cells(row))


def item_types(type: ArrayType | TupleType) -> tuple[Type, ...]:
    return type.items if isinstance(type, TupleType) else (type.element,) * type.length


def least_power_bits(base: int | Fraction, exponent: int) -> int:
    """Known before the power is computed, and about half its true length at worst."""
    return (max(base.numerator.bit_length(), base.denominator.bit_length()) - 1) * abs(exponent)
