"""The cases of a round that goes through a draw."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias, TypeVar

from gmpy2 import mpq

from ...checker.rationals import ZERO, Rational
from ..flow import cfg
from .paths import Case, Path, joined
from .polynomials import Polynomial, constant
from .regions import Region, floor
from .values import Evaluation, tree_of

Arm = TypeVar("Arm")
Go: TypeAlias = Callable[[int, Path, Region], list[Case]]  # the rest of the round, from a block


def draw_cases(
    draw: cfg.Draw, evaluation: Evaluation, go: Go, path: Path, region: Region
) -> list[Case]:
    """Unless the weights are known to be one distribution, any arm or the fault may follow."""
    cases: list[Case] = []
    written = [tree_of(weight.text) for weight in draw.weights if weight]
    for part, values in evaluation.each(written, region):
        weights = [weight for weight in map(part.fixed, values) if weight is not None]
        if draw.weights[-1] is None:
            weights.append(1 - sum(weights, ZERO))
        if len(weights) == len(draw.arms) and min(weights) >= 0 and sum(weights) == 1:
            arms = [(w, arm) for w, arm in zip(weights, draw.arms, strict=True) if w]
            cases += mixed(arms, go, path, part)
        else:
            cases += joined(go(arm, path, part) for arm in draw.arms)
            cases.append(Case(part, (path,)))
    return cases


def pick_cases(pick: cfg.Pick, parts: int, go: Go, path: Path, region: Region) -> list[Case]:
    """The values are divided into so many parts, within each of which any may be drawn."""
    low, high = path.stores[-1].get(pick.low), path.stores[-1].get(pick.high)
    path = path.setting(dict.fromkeys((pick.low, pick.high, pick.target)))
    if not (low and high):
        return [Case(region, (path,)), *go(pick.next, path, region)]

    def between(ends: tuple[Polynomial, Polynomial], before: Path, whole: Region) -> list[Case]:
        wider, value = whole.with_any(floor(whole.least(ends[0])), floor(whole.most(ends[1])))
        part = wider.where(value - ends[0])
        part = part and part.where(ends[1] - value)
        return go(pick.next, before.setting({pick.target: value}), part) if part else []

    cases: list[Case] = []
    for part, has_values in region.split(high - low):
        width = part.fixed(high - low + constant(1))
        if not has_values:
            cases.append(Case(part, (path,)))
        elif width is None:
            cases += between((low, high), path, part)
        else:
            count = min(int(width), parts)
            starts = [int(width) * number // count for number in range(count + 1)]
            arms = [
                (mpq(stop - start) / width, (low + constant(start), low + constant(stop - 1)))
                for start, stop in pairwise(starts)
            ]
            cases += mixed(arms, between, path, part)
    return cases


def mixed(
    arms: Sequence[tuple[Rational, Arm]],
    follow: Callable[[Arm, Path, Region], list[Case]],
    path: Path,
    region: Region,
) -> list[Case]:
    """Each combination of one case per arm whose regions meet."""
    cases = [Case(region, ())]
    for weight, arm in arms:
        taken = path._replace(chance=path.chance * weight)
        cases = [
            Case(part, (*paths, *more))
            for whole, paths in cases
            for part, more in follow(arm, taken, whole)
        ]
    return cases
