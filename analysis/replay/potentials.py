"""Potentials in a certificate, read as untrusted input. See docs/internals/certificates.md."""

from collections.abc import Callable, Sequence
from typing import Any

from gmpy2 import mpq

from ...checker.notation import items, member, rational, rationals, texts
from ...checker.rationals import Rational
from ...checker.rules import InvalidProof
from ...compiler.drift.cuts import Cut, Plan, Unbounded
from ...compiler.drift.potentials import Combination, Potential, remainder_of
from ...compiler.problem import Problem


def with_remainders(
    problem: Problem, stored: Sequence[object], tick: Callable[[], None]
) -> Problem:
    """The problem, with what the stored potentials prove about its rewards."""
    remainders = dict(problem.questions.remainders)
    for potential in map(from_json, stored):
        if not problem.graph or potential.reward not in ("runtime", *problem.questions.rewards):
            raise InvalidProof("a potential is about nothing in the model")
        try:
            remainders[potential.reward] = remainder_of(potential, problem.graph(), tick)
        except Unbounded as flaw:
            raise InvalidProof(f"the potential for {potential.reward} fails: {flaw}") from None
    return problem._replace(questions=problem.questions._replace(remainders=remainders))


def to_json(potential: Potential) -> dict[str, Any]:
    def products(combination: Combination) -> list[dict[str, Any]]:
        return [{"sides": list(sides), "weight": str(weight)} for sides, weight in combination]

    reward, plan, boxes, heights, slacks = potential
    return {
        "reward": reward,
        "blocks": sorted(plan.blocks),
        "parts": plan.parts,
        "borders": {name: list(borders) for name, borders in plan.borders.items()},
        "cuts": [
            {
                "calls": list(cut.calls),
                "block": cut.block,
                "piece": list(cut.piece),
                "box": [{"of": name, "ends": texts(map(mpq, ends))} for name, ends in box.items()],
                "height": products(heights[cut]),
                "slacks": list(map(products, slacks[cut])),
            }
            for cut, box in boxes.items()
        ],
    }


def from_json(stored: object) -> Potential:
    borders = member(stored, "borders", dict)
    plan = Plan(
        frozenset(items(member(stored, "blocks", list), int)),
        member(stored, "parts", int),
        {name: items(values, int) for name, values in borders.items()},
    )
    boxes, heights, slacks = {}, {}, {}
    for each in member(stored, "cuts", list):
        calls, piece = (tuple(items(member(each, key, list), int)) for key in ("calls", "piece"))
        cut = Cut(calls, member(each, "block", int), piece)
        boxes[cut] = {member(side, "of", str): ends_in(side) for side in member(each, "box", list)}
        heights[cut] = combination_in(member(each, "height", list))
        slacks[cut] = list(map(combination_in, items(member(each, "slacks", list), list)))
    return Potential(member(stored, "reward", str), plan, boxes, heights, slacks)


def ends_in(side: object) -> tuple[Rational, Rational]:
    ends = rationals(member(side, "ends", list))
    if len(ends) != 2:
        raise InvalidProof("the ends of a box are not two numbers")
    return ends[0], ends[1]


def combination_in(products: list[object]) -> Combination:
    return [
        (items(member(each, "sides", list), int), rational(member(each, "weight", str)))
        for each in products
    ]
