"""Positive polynomial systems x = f(x), in quadratic normal form."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from .rationals import ZERO, Number, Rational

ONE = 0  # not a variable: the factor that stands for the constant 1


@dataclass(frozen=True)
class System:
    """f[i] is the sum of coefficients[t] * x[left[t]] * x[right[t]] over t in terms(i)."""

    starts: Sequence[int]
    coefficients: Sequence[Rational]
    left: Sequence[int]
    right: Sequence[int]

    @property
    def size(self) -> int:
        """The number of variables, with ONE."""
        return len(self.starts) - 1

    def terms(self, variable: int) -> range:
        return range(self.starts[variable], self.starts[variable + 1])

    def image(self, block: Iterable[int], x: Sequence[Number]) -> Iterator[Number]:
        """f(x) on the block. Lazy: each row sees `x` as it is when that row is asked for."""
        starts, coefficients, left, right = self.starts, self.coefficients, self.left, self.right
        for variable in block:
            total: Number = ZERO
            for term in range(starts[variable], starts[variable + 1]):
                product: Number = coefficients[term]
                if factor := left[term]:  # unless it is ONE
                    product *= x[factor]
                if factor := right[term]:
                    product *= x[factor]
                total = product if total is ZERO else total + product
            yield total

    def slope(self, x: Sequence[Number], direction: Mapping[int, Rational]) -> Iterator[Number]:
        """J(x) * direction, on the block of the variables that `direction` has."""
        for variable in direction:
            total: Number = ZERO
            for term in self.terms(variable):
                left, right = self.left[term], self.right[term]
                if left in direction:
                    total += self.coefficients[term] * direction[left] * x[right]
                if right in direction:
                    total += self.coefficients[term] * x[left] * direction[right]
            yield total

    def is_linear(self, block: Iterable[int]) -> bool:
        """Whether no term of the block has both its factors in the block."""
        inside = set(block)
        terms = (term for variable in inside for term in self.terms(variable))
        return not any(self.left[term] in inside and self.right[term] in inside for term in terms)

    @cached_property
    def positive(self) -> Sequence[bool]:
        """The least set closed under "has a positive term whose factors are all in the set"."""
        known = [variable == ONE for variable in range(self.size)]
        waiting: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        left, right = self.left, self.right
        for first in range(self.size):
            for candidate in self.terms(first):
                pending = [(first, candidate)] if self.coefficients[candidate] > 0 else []
                while pending:
                    variable, term = pending.pop()
                    missing = right[term] if known[left[term]] else left[term]
                    if not known[missing]:
                        waiting[missing].append((variable, term))
                    elif not known[variable]:
                        known[variable] = True
                        pending += waiting.pop(variable, ())
                if known[first]:
                    break
        return known
