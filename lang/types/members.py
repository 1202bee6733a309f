"""The values of enums as users see them: by name."""

from .values import ArrayType, EnumType, TupleType, Type, Value, item_types, scalar_of


class Member(str):
    """The name of an enum's value. It sorts by its place in the enum, and so do results."""

    position: int

    def __new__(cls, name: str, position: int = 0) -> "Member":
        member = super().__new__(cls, name)
        member.position = position
        return member

    def __lt__(self, other: str) -> bool:
        if isinstance(other, Member):
            return self.position < other.position
        return super().__lt__(other)

    def __gt__(self, other: str) -> bool:
        return other < self if isinstance(other, Member) else super().__gt__(other)

    def __le__(self, other: str) -> bool:
        return not self > other

    def __ge__(self, other: str) -> bool:
        return not self < other


def enums_in(type: Type) -> list[EnumType]:
    parts = type.items if isinstance(type, TupleType) else (type,)
    return [scalar for scalar in map(scalar_of, parts) if isinstance(scalar, EnumType)]


def members_text(type: EnumType) -> str:
    return ", ".join(f"`{name}`" for name in type.members[:8]) + ", ..." * (len(type.members) > 8)


def named(value: Value, type: Type) -> Value:
    """The value, with a Member for each position in an enum."""
    if isinstance(type, EnumType) and isinstance(value, int):
        return Member(type.members[value], value)
    if isinstance(type, ArrayType | TupleType) and isinstance(value, tuple) and enums_in(type):
        return tuple(map(named, value, item_types(type)))
    return value
