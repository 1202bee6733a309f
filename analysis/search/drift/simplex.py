"""The dual simplex method in exact fractions, on sparse rows.

A potential must meet its inequalities exactly, and their coefficients span the square of a
variable's range. Rounding the answer of a floating-point solver would rarely do.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from ....checker.rationals import UNIT, ZERO, Rational

Row: TypeAlias = dict[int, Rational]  # coefficients by column
CONSTANT = -1  # the column of the term without an unknown


def minimise(
    costs: Row, rows: Sequence[Row], columns: int, spend: Callable[[int], None]
) -> Row | None:
    """The cheapest x ≥ 0 at which no row is negative, or None. No cost may be negative."""
    basis = {columns + number: dict(row) for number, row in enumerate(rows)}
    costs = dict(costs)
    while short := [name for name, row in basis.items() if row.get(CONSTANT, ZERO) < 0]:
        leaving = min(short, key=lambda name: len(basis[name]))
        row = basis.pop(leaving)
        helpful = [column for column, value in row.items() if column != CONSTANT and value > 0]
        if not helpful:
            return None
        entering = min(helpful, key=lambda column: (costs.get(column, ZERO) / row[column], column))
        pivot = row.pop(entering)
        solved = {column: -value / pivot for column, value in row.items()} | {leaving: UNIT / pivot}
        users = [other for other in (costs, *basis.values()) if entering in other]
        spend(len(users) * len(solved) + len(basis))
        for other in users:
            factor = other.pop(entering)
            for column, value in solved.items():
                if updated := other.get(column, ZERO) + factor * value:
                    other[column] = updated
                else:
                    del other[column]
        basis[entering] = solved
    return {
        name: row[CONSTANT] for name, row in basis.items() if name < columns and CONSTANT in row
    }
