"""Formulas without negation in a normal form, and what is left of one after a letter."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, reduce
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from .syntax import Formula

# A disjunction of conjunctions, none of which implies another. Bit i stands for atom i.
Normal: TypeAlias = frozenset[int]
TRUE: Normal = frozenset({0})
FALSE: Normal = frozenset()
MOST_STATES = 10_000
MOST_WORK = 5_000_000  # in comparisons of conjunctions

State = TypeVar("State", bound=Hashable)


class TooLarge(Exception):
    """The automaton of a formula is beyond the limit."""


class Numbering(Generic[State]):
    """The states of an automaton, in the order in which they are met."""

    def __init__(self) -> None:
        self.items: list[State] = []
        self.numbers: dict[State, int] = {}

    def number(self, state: State) -> int:
        if state not in self.numbers:
            if len(self.items) == MOST_STATES:
                raise TooLarge
            self.numbers[state] = len(self.items)
            self.items.append(state)
        return self.numbers[state]


class Atom(NamedTuple):
    """`kind` is `is` or `is not` for a letter, `X` of `left`, or `U` or `W`."""

    kind: str
    left: Normal = FALSE
    right: Normal = FALSE
    letter: str = ""


class Logic:
    """Numbers the atoms that it meets, each after those inside it."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self.numbers: dict[Atom, int] = {}
        self.inside: list[int] = []  # per atom, the bits of all atoms below it
        self.work = 0
        self.normal, self.after = cache(self._normal), cache(self._after)
        self.atom_after = cache(self._atom_after)

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > MOST_WORK:
            raise TooLarge

    def atom(self, atom: Atom) -> Normal:
        if atom not in self.numbers:
            self.numbers[atom] = len(self.atoms)
            self.atoms.append(atom)
            self.inside.append(self.atoms_in(atom.left) | self.atoms_in(atom.right))
        return frozenset({1 << self.numbers[atom]})

    def atoms_in(self, formula: Normal) -> int:
        found = 0
        for number in bits(reduce(int.__or__, formula, 0)):
            found |= 1 << number | self.inside[number]
        return found

    def any_of(self, formulas: Iterable[Iterable[int]]) -> Normal:
        kept: list[int] = []
        for clause in sorted({clause for formula in formulas for clause in formula}):
            self.spend(1 + len(kept))
            if all(shorter & ~clause for shorter in kept):
                kept.append(clause)
        return frozenset(kept)

    def all_of(self, formulas: Iterable[Normal]) -> Normal:
        found = TRUE
        for formula in formulas:
            self.spend(len(found) * len(formula))
            found = frozenset({first | second for first in found for second in formula})
            found = self.any_of([found]) if len(found) > 1 else found
        return found

    def next(self, formula: Normal) -> Normal:
        return formula if formula in (TRUE, FALSE) else self.atom(Atom("X", formula))

    def until(self, left: Normal, right: Normal) -> Normal:
        is_trivial = right in (TRUE, FALSE) or left == FALSE
        if left == TRUE and (inner := self.sole_atom(right)).kind == "U":
            return self.until(TRUE, inner.right)
        return right if is_trivial else self.atom(Atom("U", left, right))

    def unless(self, left: Normal, right: Normal) -> Normal:
        if TRUE in (left, right):
            return TRUE
        if right == FALSE and (inner := self.sole_atom(left)).kind == "W":
            return self.unless(self.any_of((inner.left, inner.right)), FALSE)
        return right if left == FALSE else self.atom(Atom("W", left, right))

    def _normal(self, formula: Formula, holds: bool) -> Normal:
        """The formula, or its negation."""
        operator, operands, letter = formula
        parts = (self.normal(operand, holds) for operand in operands)
        match operator, holds:
            case ("true" | "false", _):
                return TRUE if holds == (operator == "true") else FALSE
            case ("letter", _):
                return self.atom(Atom("is" if holds else "is not", letter=letter))
            case ("!", _):
                return self.normal(operands[0], not holds)
            case ("X", _):
                return self.next(*parts)
            case ("&&", True) | ("||", False):
                return self.all_of(parts)
            case ("||", True) | ("&&", False):
                return self.any_of(parts)
            case ("->", _):
                return self.normal(Formula("||", (Formula("!", operands[:1]), operands[1])), holds)
            case ("<->", _):
                cases = (
                    zip(operands, (side, side == holds), strict=True) for side in (True, False)
                )
                return self.any_of(self.all_of(self.normal(*each) for each in c) for c in cases)
            case ("F", True) | ("G", False):
                return self.until(TRUE, *parts)
            case ("G", True) | ("F", False):
                return self.unless(next(parts), FALSE)
            case ("U", True) | ("R", False):
                return self.until(*parts)
            case ("W", True):
                return self.unless(*parts)
        left, right = parts  # `right` holds up to and with a position where `left` does
        return (self.until if operator == "W" else self.unless)(right, self.all_of((left, right)))

    def replaced(self, formula: Normal, replacement: Callable[[int], Normal]) -> Normal:
        return self.any_of(self.all_of(map(replacement, bits(c))) for c in sorted(formula))

    def _after(self, formula: Normal, letter: str) -> Normal:
        """What the rest of a trace must satisfy, for all of it to satisfy the formula."""
        return self.replaced(formula, lambda number: self.atom_after(number, letter))

    def _atom_after(self, number: int, letter: str) -> Normal:
        atom, itself = self.atoms[number], frozenset({1 << number})
        if atom.letter:
            return TRUE if (atom.letter == letter) == (atom.kind == "is") else FALSE
        if atom.kind == "X":
            return atom.left
        if self.is_timeless(atom):
            return itself
        waiting = self.all_of((self.after(atom.left, letter), itself))
        return self.any_of((self.after(atom.right, letter), waiting))

    def is_timeless(self, atom: Atom) -> bool:
        """`G F x` and `F G x` do not depend on any beginning of the trace."""
        if atom.kind == "W" and atom.right == FALSE:
            return self.sole_atom(atom.left)[:2] == ("U", TRUE)
        inner = self.sole_atom(atom.right)
        return atom[:2] == ("U", TRUE) and (inner.kind, inner.right) == ("W", FALSE)

    def sole_atom(self, formula: Normal) -> Atom:
        clause = min(formula) if len(formula) == 1 else 0
        return self.atoms[clause.bit_length() - 1] if clause.bit_count() == 1 else Atom("")


def bits(number: int) -> Iterator[int]:
    """The positions of the ones, from the lowest."""
    while number:
        yield (number & -number).bit_length() - 1
        number &= number - 1
