"""The bounds of very many equations, rounded outwards on arrays, without a fraction for each.

A bound b > 0 has a double within a factor 1 ± 2⁻⁵² of it. Scaling that by the double nearest to a
power of ten, and by 1 ∓ MARGIN, adds three roundings of 2⁻⁵³ each, and nothing here underflows.
So the product lies on the outer side of the exactly scaled bound, and so does its floor or ceiling.
"""

from collections.abc import Callable, Iterator, Mapping

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from ...checker.claims import Solution
from ...checker.rationals import Interval, Rational
from . import report

MANY = 10_000
MOST_DIGITS = 12  # a double has room for these, and for the margin
MARGIN = 2.0**-48
POWERS_OF_TEN = np.array([float(10**places) for places in range(300)])


class Decimals(Mapping[str, Interval]):
    """Claims by name. Row i is [least[i], most[i]] / 10**places[i], unless it is in `others`."""

    def __init__(self, solution: Solution, digits: int, widen: Callable[[Interval], Interval]):
        self.names, bounds = solution.proved.model.variables, solution.proved.bounds
        lower, upper = (
            np.ldexp(side.mantissas, np.clip(side.exponents, -1000, 1000))
            for side in (bounds.lower.rounded(), bounds.upper.rounded())
        )
        is_plain = (lower > 1e-280) & (lower < upper) & (upper < 10.0**digits) & (upper < 2 * lower)
        is_plain &= (lower > 1.001) | (upper < 0.999)  # a bound near 1 may need more digits
        lower, upper = np.where(is_plain, lower, 1), np.where(is_plain, upper, 1)
        self.places = np.maximum(digits - 1 - np.floor(np.log10(lower)).astype(np.int64), 0)
        self.least = np.floor(lower * POWERS_OF_TEN[self.places] * (1 - MARGIN)).astype(np.int64)
        self.most = np.ceil(upper * POWERS_OF_TEN[self.places] * (1 + MARGIN)).astype(np.int64)
        self.variables = np.fromiter(self.names.values(), np.intp, len(self.names))
        self.others = {
            v: widen(bounds[v]) for v in self.variables[~is_plain[self.variables]].tolist()
        }

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return map(Solution.claim_on, self.names)

    def __getitem__(self, claim: str) -> Interval:
        return self.of(self.names[Solution.name_in(claim)])

    def of(self, variable: int) -> Interval:
        if variable in self.others:
            return self.others[variable]
        scale = 10 ** self.places.item(variable)
        return Interval(mpq(self.least.item(variable), scale), mpq(self.most.item(variable), scale))

    def maybe_wide(self, eps: Rational) -> Iterator[str]:
        """All claims but those that are narrow with room to spare."""
        size = np.maximum(self.least, POWERS_OF_TEN[self.places])
        is_doubtful = self.most - self.least > 0.99 * float(eps) * size
        is_doubtful[list(self.others)] = True
        return map(Solution.claim_on, self.named(np.flatnonzero(is_doubtful[self.variables])))

    def named(self, rows: NDArray[np.intp]) -> list[str]:
        names = list(self.names) if len(rows) else []
        return [names[row] for row in rows]


class Variables(report.ManyVariables):
    """The `variables` of a report. Each interval is made when it is read."""

    def __init__(self, decimals: Decimals, public: Callable[[Interval], report.Interval]) -> None:
        self.decimals, self.public = decimals, public

    def __len__(self) -> int:
        return len(self.decimals)

    def __iter__(self) -> Iterator[str]:
        return iter(self.decimals.names)

    def __getitem__(self, name: str) -> report.Interval:
        return self.public(self.decimals.of(self.decimals.names[name]))

    def telling(self, count: int) -> dict[str, report.Interval]:
        """In their order, the largest of the ordinary ones, and all others."""
        rows = self.decimals
        sizes = rows.least / POWERS_OF_TEN[rows.places]
        sizes[list(rows.others)] = np.inf
        kept = np.argsort(-sizes[rows.variables], kind="stable")[: count + len(rows.others)]
        return {name: self[name] for name in rows.named(np.sort(kept))}

    def texts(self) -> Iterator[tuple[str, tuple[str, str] | None]]:
        """The exact decimals of each, or None for one of the others."""
        rows = self.decimals
        scales = POWERS_OF_TEN[rows.places]
        lower, upper = (
            (side / scales)[rows.variables].tolist() for side in (rows.least, rows.most)
        )
        for (name, variable), low, high in zip(rows.names.items(), lower, upper, strict=True):
            yield name, None if variable in rows.others else (f"{low:.14g}", f"{high:.14g}")


def in_decimals(
    bounds: Mapping[str, Interval], digits: int, widen: Callable[[Interval], Interval]
) -> Decimals | None:
    """Only where that pays, and where the checker's own filter trusts doubles too."""
    if not isinstance(bounds, Solution) or len(bounds) < MANY or digits > MOST_DIGITS:
        return None
    return Decimals(bounds, digits, widen) if bounds.proved.bounds.filter else None
