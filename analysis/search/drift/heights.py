"""The linear program whose solutions are potentials of a given degree."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations_with_replacement
from math import prod

from ....checker.rationals import UNIT, ZERO, Rational
from ....compiler.drift.cuts import Cut
from ....compiler.drift.paths import Case
from ....compiler.drift.polynomials import Monomial, Polynomial, constant, total
from ....compiler.drift.potentials import MAX_FACTORS, Combination, earnings_of
from ....compiler.drift.regions import Box, Region
from .simplex import CONSTANT, Row, minimise

Products = dict[int, tuple[int, ...]]  # by column
WORK_PER_PRODUCT = 40  # in steps of the simplex method


class Program:
    """An unknown for each product in a combination, and a row per case and monomial."""

    def __init__(self, boxes: Mapping[Cut, Box], degree: int, spend: Callable[[int], None]) -> None:
        self.spend, self.columns = spend, 0
        self.rows: list[Row] = []
        self.costs: Row = {}
        self.heights: dict[Cut, Products] = {}
        self.slacks: defaultdict[Cut, list[Products]] = defaultdict(list)
        self.regions = {cut: Region(box) for cut, box in boxes.items()}
        for cut, region in self.regions.items():
            widths = [UNIT * (high - low) for low, high in region.box.values() for _ in range(2)]
            useful = [side for side, width in enumerate(widths) if width]
            self.heights[cut] = self.numbered(products_of(useful, degree))
            for column, factors in self.heights[cut].items():
                self.costs[column] = prod((widths[side] for side in factors), start=UNIT)

    def numbered(self, products: Iterator[tuple[int, ...]]) -> Products:
        found = {}
        for factors in products:
            self.spend(WORK_PER_PRODUCT)
            found[self.columns] = factors
            self.columns += 1
        return found

    def require(self, cut: Cut, case: Case, reward: str) -> None:
        """That the height at the cut pays for the case."""
        distances = case.region.distances()
        earned = total(earnings_of(path, reward).times(path.chance) for path in case.paths)
        gap: defaultdict[Monomial, Row] = defaultdict(dict)

        def add(column: int, value: Polynomial, factor: Rational) -> None:
            for monomial, coefficient in value.terms.items():
                gap[monomial][column] = gap[monomial].get(column, ZERO) + factor * coefficient

        def add_products(products: Products, sides: list[Polynomial], factor: Rational) -> None:
            self.spend(WORK_PER_PRODUCT * len(products))
            known: dict[tuple[int, ...], Polynomial] = {(): constant(1)}
            for column, factors in products.items():
                for length in range(1, len(factors) + 1):
                    if factors[:length] not in known:
                        known[factors[:length]] = (
                            known[factors[: length - 1]] * sides[factors[length - 1]]
                        )
                add(column, known[factors], factor)

        add(CONSTANT, earned.at(distances), -UNIT)
        add_products(self.heights[cut], [s.at(distances) for s in self.regions[cut].sides()], UNIT)
        for path in case.paths:
            for target, values in path.arrives:
                sides = [side.at(values).at(distances) for side in self.regions[target].sides()]
                add_products(self.heights[target], sides, -path.chance)

        sides = [side.at(distances) for side in case.region.sides()]
        slack = self.numbered(slack_products(case.region, sides, list(gap)))
        self.slacks[cut].append(slack)
        add_products(slack, sides, -UNIT)
        self.rows += [{column: c for column, c in row.items() if c} for row in gap.values()]

    def solve(self) -> tuple[dict[Cut, Combination], dict[Cut, Sequence[Combination]]] | None:
        weights = minimise(self.costs, self.rows, self.columns, self.spend)
        if weights is None:
            return None

        def chosen(products: Products) -> Combination:
            return [(factors, weights[c]) for c, factors in products.items() if c in weights]

        heights = {cut: chosen(products) for cut, products in self.heights.items()}
        return heights, {cut: list(map(chosen, self.slacks[cut])) for cut in self.heights}


def products_of(sides: Sequence[int], degree: int) -> Iterator[tuple[int, ...]]:
    for length in range(degree + 1):
        yield from combinations_with_replacement(sides, length)


def slack_products(
    region: Region, sides: Sequence[Polynomial], monomials: Sequence[Monomial]
) -> Iterator[tuple[int, ...]]:
    """Without those of lower faces alone, which the rows allow for by being inequalities."""
    faces = 2 * len(region.box)
    facts = [monomial for side in sides[faces:] for monomial in side.terms]
    used = {name for monomial in (*monomials, *facts) for name in monomial}
    useful = [2 * n + end for n, name in enumerate(region.box) if name in used for end in (0, 1)]
    degree = min(max(map(len, [*monomials, *facts]), default=0), MAX_FACTORS)
    for factors in products_of([*useful, *range(faces, len(sides))], degree):
        if any(side >= faces or side % 2 for side in factors):
            yield factors
