"""Variables on no cycle, in two steps for all: exact while they are short, else to many digits."""

from collections.abc import Callable, Sequence
from typing import Any

import gmpy2
from gmpy2 import mpfr, mpq

from ....checker.rationals import INF, ZERO, Number, Rational
from ....checker.vectors.doubles import MAX_EXPONENT
from ..ledger import Ledger
from .elimination import weight
from .precise import Precision

TICK = 1000  # variables


class Lazy(dict[int, Any]):
    def __init__(self, compute: Callable[[int], Any]) -> None:
        self.compute = compute

    def __missing__(self, key: int) -> Any:
        value = self[key] = self.compute(key)
        return value


def settle_acyclic(
    ledger: Ledger, variables: Sequence[int], precision: Precision, heaviest: float
) -> list[int]:
    """Each must come after those that it uses. Gives those that may be huge or infinite."""
    exact = evaluated(ledger, variables, precision, heaviest)
    if exact:
        ledger.propose("evaluate", exact, list(exact.values()))
    with precision.context():
        return bracket(ledger, [v for v in variables if v not in exact], precision)


def evaluated(
    ledger: Ledger, variables: Sequence[int], precision: Precision, heaviest: float
) -> dict[int, Rational]:
    system, lower, found = ledger.system, ledger.bounds.lower, {}
    known = Lazy(lambda v: lower[v] if ledger.is_exact(v) and lower[v] is not INF else None)

    def value_of(variable: int) -> Rational | None:
        total = ZERO
        for term in system.terms(variable):
            left, right = known[system.left[term]], known[system.right[term]]
            if left is not None and right is not None:
                total += system.coefficients[term] * left * right
                precision.work += (cost := weight(total)) // 4
                if cost > heaviest or precision.work > precision.allowance / 2:
                    return None
            elif left != 0 and right != 0:
                return None
        return total if ledger.admits([total]) else None

    for count, variable in enumerate(variables):
        if count % TICK == 0:
            ledger.budget.tick()
        known[variable] = value = value_of(variable)
        if value is not None:
            found[variable] = value
    return found


def bracket(ledger: Ledger, variables: Sequence[int], precision: Precision) -> list[int]:
    system, bounds, floor = ledger.system, ledger.bounds, gmpy2.exp2(-MAX_EXPONENT)
    lower, upper = Lazy(lambda v: real(bounds.lower[v])), Lazy(lambda v: real(bounds.upper[v]))
    table, codes = (
        Lazy(lambda code: mpfr(system.coefficients.table[code])),
        system.coefficients.codes,
    )
    block, rest = [], []
    for count, variable in enumerate(variables):
        if count % TICK == 0:
            ledger.budget.tick(f"solving with {precision.bits} bits")
        low = high = mpfr(0)
        for term in system.terms(variable):
            coefficient, left, right = (
                table[codes.item(term)],
                system.left[term],
                system.right[term],
            )
            if coefficient and upper[left] and upper[right]:
                low += coefficient * lower[left] * lower[right]
                high += coefficient * upper[left] * upper[right]
            precision.work += 1
        if high < precision.ceiling:
            lower[variable] = low * (1 - precision.slack) if low > floor else mpfr(0)
            upper[variable] = max(high * (1 + precision.slack), floor)
            block.append(variable)
        else:
            upper[variable] = gmpy2.inf()
            rest.append(variable)
    witnesses = ([mpq(side[variable]) for variable in block] for side in (lower, upper))
    return rest if not block or ledger.propose("bracket", block, *witnesses) else list(variables)


def real(value: Number) -> mpfr:
    return gmpy2.inf() if value is INF else mpfr(value)
