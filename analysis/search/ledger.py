"""The proof under construction: the steps that the checker has accepted."""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from ...checker.filter import filter_for
from ...checker.model import Model
from ...checker.rationals import Rational
from ...checker.rules import Bounds, InvalidProof, Step, Vector
from ...checker.system import exits_by_entry, packed
from ...compiler.budget import Budget
from ...compiler.formats.constant_size import bits

MAX_VALUE_BITS = 1 << 19  # each equation can square a value, so 30 of them would fill any memory


class Ledger:
    def __init__(self, model: Model, budget: Budget, optimize: str = "never") -> None:
        self.system, self.budget = model.system, budget
        with budget.stage("check"):
            self.bounds = Bounds(model.system, model.exit_of, filter_for(model.system, optimize))
        self.steps: list[Step] = []
        self.has_outgrown = False

    def admits(self, values: Iterable[Rational]) -> bool:
        """Whether exact values are short enough to compute with."""
        is_short = all(bits(value) <= MAX_VALUE_BITS for value in values)
        self.has_outgrown |= not is_short
        return is_short

    def propose(self, rule: str, block: Iterable[int], *witnesses: Vector) -> bool:
        variables = packed(block) if isinstance(block, np.ndarray) else array("i", block)
        step = Step(rule, variables, witnesses)
        try:
            with self.budget.stage("check"):
                self.bounds.accept(step)
        except InvalidProof:
            return False
        self.steps.append(step)
        return True

    @cached_property
    def exits(self) -> Mapping[int, Sequence[int]]:
        return exits_by_entry(self.bounds.exit_of)

    def is_exact(self, variable: int) -> bool:
        return self.bounds.lower[variable] == self.bounds.upper[variable]

    def has_exact_inputs(self, block: Sequence[int]) -> bool:
        system, inside = self.system, set(block)
        lower, upper, left, right = self.bounds.lower, self.bounds.upper, system.left, system.right
        terms = [term for variable in block for term in system.terms(variable)]
        inputs = {left[term] for term in terms}.union(right[term] for term in terms) - inside
        inexact = {variable for variable in inputs if lower[variable] != upper[variable]}
        return not inexact or all(
            upper[left[term]] == 0 or upper[right[term]] == 0
            for term in terms
            if left[term] in inexact or right[term] in inexact
        )
