"""What a search hands over: models, with the steps and bounds that the checker accepted."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...checker.answers import Expression, difference
from ...checker.certificate import Lemma
from ...checker.claims import ALMOST_SURE, Claims, Proved, derive
from ...checker.model import Model, Remainder
from ...checker.rationals import ZERO, Interval, Number
from ...checker.rules import Step
from ...compiler.flow.cfg import Site
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled
from ...compiler.systems.rewards import Visits
from ...lang.source.diagnostics import Diagnostic
from ..request.questions import Question
from .report import Report, Stats


@dataclass(eq=False)
class CheckedModel:
    """`expanded` is the number of expansions that built the model, if an explorer did."""

    compiled: Compiled
    expanded: int
    proved: Proved
    steps: Sequence[Step]
    effort: Stats = Stats()
    has_outgrown: bool = False  # the search gave up on a value that was too long

    @property
    def model(self) -> Model:
        return self.compiled.model

    def claims(self) -> Claims:
        return derive(self.proved)

    def with_remainders(self, remainders: Mapping[str, Remainder]) -> "CheckedModel":
        model = replace(self.model, remainders=remainders)
        compiled, proved = self.compiled._replace(model=model), self.proved._replace(model=model)
        return CheckedModel(
            compiled, self.expanded, proved, self.steps, self.effort, self.has_outgrown
        )

    def visits(self, verdict: str) -> Visits | None:
        """Those of all runs, unless some may be endless."""
        is_truncated = self.model.unexplored is not None and verdict != "non-ast"
        everywhere = verdict in ALMOST_SURE or is_truncated
        return self.compiled.visits if everywhere else self.compiled.terminating_visits


class Figures(NamedTuple):
    """What tells the expectations of a program from those of its body."""

    rewards: Mapping[str, Interval]
    lost: Mapping[int, Number]  # at most so much of a variable is earned after an overflow
    in_epilogue: Mapping[Site, Interval]
    counting: Container[str]  # the procedures whose calls the body does not tell apart

    def less_overflows(self, total: Interval, variables: Sequence[int]) -> Interval:
        """From bounds on the sum of these variables of the body."""
        lost = sum((self.lost[variable] for variable in variables), ZERO)
        return difference(total, Interval(ZERO, lost))


class Counted(NamedTuple):
    """How a finding was joined from that on a body, and the series of its count."""

    body: "Finding"
    degree: int
    claims: Claims
    figures: Figures
    lemmas: Mapping[str, Lemma]


class Finding(NamedTuple):
    """`limit` is the option whose budget ran out, if one did."""

    whole: CheckedModel
    sliced: CheckedModel | None = None
    limit: str | None = None
    applied: tuple[str, ...] = ()  # the reductions of the problem that the models are of
    potentials: Sequence[object] = ()  # as JSON: those that prove the remainders of `whole`
    explored: int = 0  # nodes, of which `whole` may have only some
    counted: Counted | None = None

    @property
    def models(self) -> list[CheckedModel]:
        """Those that have a proof."""
        if self.counted:
            return self.counted.body.models
        return [self.whole, self.sliced] if self.sliced else [self.whole]

    def claims(self) -> Claims:
        if self.counted:
            return self.counted.claims
        return derive(self.whole.proved, self.sliced.proved) if self.sliced else self.whole.claims()


class Answered(NamedTuple):
    """Without `bounds`, the answer does not exist if `is_undefined`, and is not known otherwise."""

    question: Question
    expression: Expression | None = None  # None if a budget ran out first
    bounds: Interval | None = None
    is_positive: bool = False
    is_undefined: bool = False
    notes: Sequence[Diagnostic] = ()


class Analysis(NamedTuple):
    problem: Problem
    finding: Finding
    claims: Claims
    report: Report
    answers: Mapping[str, Answered] = {}
    lemmas: Mapping[str, Lemma] = {}
