"""Positive polynomial systems x = f(x), in quadratic normal form."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from operator import attrgetter

from .fractions import Fractions
from .rationals import ZERO, Number, Rational

ONE = 0  # not a variable: the factor that stands for the constant 1


class System:
    """f[i] is the sum of coefficients[t] * x[left[t]] * x[right[t]] over t in terms(i)."""

    def __init__(
        self,
        starts: Sequence[int],
        coefficients: Sequence[Rational],
        left: Sequence[int],
        right: Sequence[int],
    ) -> None:
        self.starts, self.left, self.right = starts, left, right
        self.coefficients = Fractions.of(coefficients)

    def __eq__(self, other: object) -> bool:
        parts = attrgetter("starts", "left", "right", "coefficients")
        return isinstance(other, System) and parts(self) == parts(other)

    @property
    def size(self) -> int:
        """The number of variables, with ONE."""
        return len(self.starts) - 1

    def terms(self, variable: int) -> range:
        return range(self.starts[variable], self.starts[variable + 1])

    def image(self, block: Iterable[int], x: Sequence[Number]) -> Iterator[Number]:
        """f(x) on the block. Lazy: each row sees `x` as it is when that row is asked for."""
        starts, left, right = self.starts, self.left, self.right
        table, codes = self.coefficients.table, self.coefficients.codes.data
        for variable in block:
            total: Number = ZERO
            for term in range(starts[variable], starts[variable + 1]):
                product: Number = table[codes[term]]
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
