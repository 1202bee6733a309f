"""What `rpp tune` tells its user: two values of a constant on either side of a goal."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from ...lang.source.diagnostics import Diagnostic
from ..results.report import Interval, Verdict


class Side(NamedTuple):
    """A value of the constant, with the question's answer there, or else with the verdict."""

    value: Fraction
    holds: bool
    answer: Interval | None
    verdict: Verdict | None


@dataclass(frozen=True)
class Crossing:
    """`claim` holds on one of the `sides` and is false on the other. There may be more such places.

    If no two such values were found, `sides` has the ends that were decided.
    """

    status: Literal["certified", "inconclusive"]
    file: str
    eps: Fraction
    constant: str
    goal: str
    claim: str
    sides: tuple[Side, ...]
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def interval(self) -> Interval | None:
        if len({side.holds for side in self.sides}) < 2:
            return None
        return Interval(self.sides[0].value, self.sides[1].value)
