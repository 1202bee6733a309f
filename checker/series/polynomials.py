"""Polynomials with non-negative rational coefficients, each held in one big integer.

With its numerators side by side in slots that are wide enough, the product of two polynomials
is the product of two integers.
"""

from collections.abc import Sequence
from itertools import chain, repeat
from operator import le, mul
from typing import NamedTuple

from gmpy2 import f_mod_2exp, lcm, mpq, mpz, pack, unpack

from ..rationals import ZERO, Rational
from ..rules import InvalidProof

MOST_BITS = 1 << 30  # in one polynomial: a short proof must not be able to ask for all memory


def width_for(mass: mpz, slots: int) -> int:
    width = (mass.bit_length() // 16 + 1) * 16
    if width * slots > MOST_BITS:
        raise InvalidProof("a series is too large")
    return width


class Polynomial(NamedTuple):
    """`mass` is the sum of the numerators, and is below 2 ** (width - 1)."""

    packed: mpz
    width: int
    mass: mpz
    denominator: mpz

    @staticmethod
    def of(numerators: Sequence[int | mpz], denominator: int | mpz) -> "Polynomial":
        if denominator <= 0 or min(numerators, default=0) < 0:
            raise InvalidProof("a series has a negative coefficient, or no denominator")
        mass = sum(map(mpz, numerators), mpz(0))
        width = width_for(mass, len(numerators))
        return Polynomial(pack(list(numerators), width), width, mass, mpz(denominator))

    @staticmethod
    def constant(value: Rational) -> "Polynomial":
        return Polynomial.of([value.numerator], value.denominator)

    @property
    def length(self) -> int:
        """One more than the degree, or 0."""
        return -(-self.packed.bit_length() // self.width)

    def numerators(self) -> list[mpz]:
        return unpack(self.packed, self.width)

    def in_slots(self, width: int) -> mpz:
        is_the_same = width == self.width or self.length <= 1
        return self.packed if is_the_same else pack(self.numerators(), width)

    def at_zero(self) -> Rational:
        return mpq(f_mod_2exp(self.packed, self.width), self.denominator)

    def total(self, first: int, last: int, scale: Rational) -> Rational:
        """The sum of coefficient k over scale ** k, for k from `first` to `last`."""
        count = min(last + 1, self.length) - first
        if count <= 0:
            return ZERO
        part = f_mod_2exp(self.packed >> first * self.width, count * self.width)
        return _value(unpack(part, self.width), 1 / scale) / scale**first / self.denominator

    def is_below(self, other: "Polynomial") -> bool:
        """At most the other, in every coefficient but that of z⁰."""
        mine = map(mul, self.numerators()[1:], repeat(other.denominator))
        theirs = map(mul, other.numerators()[1:], repeat(self.denominator))
        return all(map(le, mine, chain(theirs, repeat(0))))

    def rounded(self, bits: int, sign: int) -> "Polynomial":
        """To multiples of 2 ** -bits if its denominator is longer: down for sign 1, up for -1."""
        unit, denominator = mpz(1) << bits, self.denominator
        if denominator <= unit:
            return self
        signed = sign * unit
        return Polynomial.of([abs(n * signed // denominator) for n in self.numerators()], unit)


NOTHING, UNITY = Polynomial.of([0], 1), Polynomial.of([1], 1)

Product = tuple[Rational, Polynomial, Polynomial]


def sum_of_products(products: Sequence[Product], shift: int, degree: int) -> Polynomial:
    """z ** shift times the sum of c·a·b, cut after z ** degree. No c, a or b is 0."""
    if not products or shift > degree:
        return NOTHING
    denominators = [c.denominator * a.denominator * b.denominator for c, a, b in products]
    common = lcm(*denominators)
    terms = [
        (c.numerator * (common // denominator), a, b)
        for (c, a, b), denominator in zip(products, denominators, strict=True)
    ]
    # No coefficient of the sum exceeds the sum of them all, so none spills into the next slot.
    most = sum((weight * a.mass * b.mass for weight, a, b in terms), mpz(0))
    width = width_for(most, shift + max(a.length + b.length for _, a, b in terms))
    total = sum((weight * a.in_slots(width) * b.in_slots(width) for weight, a, b in terms), mpz(0))
    kept = f_mod_2exp(total << shift * width, (degree + 1) * width)
    # Modulo 2 ** width - 1, every slot counts as the lowest.
    return Polynomial(kept, width, kept % ((mpz(1) << width) - 1), common)


def _value(numerators: Sequence[mpz], z: Rational) -> Rational:
    """By halves, since Horner's rule would make each step as long as the result."""
    if z == 1 or len(numerators) == 1:
        return mpq(sum(numerators, mpz(0)))
    half = len(numerators) // 2
    return _value(numerators[:half], z) + z**half * _value(numerators[half:], z)
