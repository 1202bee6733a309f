"""The equations of one block, with values put in for all other variables."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ....checker.rationals import INF, Number
from ....checker.system import System, Values
from .elimination import Rows


class Equation(NamedTuple):
    constant: Any
    linear: list[tuple[Any, int]]
    quadratic: list[tuple[Any, int, int]]

    def at(self, x: Sequence[Any]) -> Any:
        total = self.constant
        for coefficient, index in self.linear:
            total += coefficient * x[index]
        for coefficient, left, right in self.quadratic:
            total += coefficient * x[left] * x[right]
        return total

    def gradient(self, x: Sequence[Any], scale: Any) -> dict[int, Any]:
        row: dict[int, Any] = {}
        for coefficient, index in self.linear:
            row[index] = row.get(index, 0) + scale * coefficient
        for coefficient, left, right in self.quadratic:
            row[left] = row.get(left, 0) + scale * coefficient * x[right]
            row[right] = row.get(right, 0) + scale * coefficient * x[left]
        return row


Equations = Sequence[Equation]


def equations_of(
    system: System, block: Sequence[int], outside: Values, convert: Callable[[Any], Any]
) -> Equations | None:
    """Unknowns are numbered by their place in the block. None if an input is infinite."""
    place = {variable: index for index, variable in enumerate(block)}
    equations = []
    for variable in block:
        constant, linear, quadratic = convert(0), [], []
        for term in system.terms(variable):
            coefficient: Number = system.coefficients[term]
            unknowns = []
            for factor in (system.left[term], system.right[term]):
                if factor in place:
                    unknowns.append(place[factor])
                else:
                    coefficient *= outside[factor]
            if coefficient is INF:
                return None
            if not unknowns:
                constant += convert(coefficient)
            elif coefficient and len(unknowns) == 1:
                linear.append((convert(coefficient), unknowns[0]))
            elif coefficient:
                quadratic.append((convert(coefficient), unknowns[0], unknowns[1]))
        equations.append(Equation(constant, linear, quadratic))
    return equations


def jacobian(equations: Equations, x: Sequence[Any], scale: Any = 1) -> Rows:
    return [equation.gradient(x, scale) for equation in equations]


def term_count(equations: Equations) -> int:
    return sum(1 + len(equation.linear) + len(equation.quadratic) for equation in equations)
