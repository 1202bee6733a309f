"""What the code for one kind of question works with: the main proof, and a way to prove more."""

from collections.abc import Mapping
from typing import Protocol

from ...checker.answers import MODEL, SLICE, Knowledge
from ...checker.certificate import Lemma
from ...checker.claims import Claims
from ...checker.model import Model
from ...checker.rules import Bounds
from ...checker.series.rules import SeriesBounds
from ...checker.series.system import SeriesSystem
from ...compiler.automaton.arrays import Automaton
from ...compiler.budget import Budget
from ...compiler.problem import Problem
from ...lang.source.diagnostics import Diagnostic
from ..results.findings import Finding
from .needs import Need


class Lemmas(Protocol):
    """Proofs about further systems. An analysis searches for them, and `verify` replays them."""

    @property
    def proofs(self) -> Mapping[str, Lemma]:
        """Those that were handed out, by key."""

    def prove(self, key: str, model: Model) -> Bounds:
        """Checked bounds, as narrow on `model.variables` as could be had; at worst [0, inf]."""

    def prove_series(self, key: str, system: SeriesSystem, need: Need) -> SeriesBounds:
        """Checked bounds, up to a degree that the proof chooses; at worst 0."""


class Inquiry:
    """All that follows from one must depend only on proved bounds, so that a replay repeats it."""

    def __init__(
        self, problem: Problem, finding: Finding, claims: Claims, lemmas: Lemmas, budget: Budget
    ) -> None:
        self.problem, self.finding, self.claims = problem, finding, claims
        self.lemmas, self.budget = lemmas, budget
        self.compiled, self.model = finding.whole.compiled, finding.whole.model
        self.proofs = {MODEL: finding.whole.proved.bounds}
        if finding.sliced:
            self.proofs[SLICE] = finding.sliced.proved.bounds
        self.series: dict[str, SeriesBounds] = {}
        self.known = Knowledge(claims, self.proofs, self.series)
        self.notes: list[Diagnostic] = []  # on the question at hand: why it is wide, or undefined

    @property
    def automaton(self) -> Automaton:
        assert self.compiled.automaton, "equations are refused before"
        assert not self.finding.counted, "the runs of a body are not those of the program"
        return self.compiled.automaton

    @property
    def watched(self) -> tuple[str, ...]:
        return self.compiled.automaton.traits.watched if self.compiled.automaton else ()

    @property
    def is_truncated(self) -> bool:
        return self.model.unexplored is not None

    def prove(self, key: str, model: Model) -> Bounds:
        """The key names the lemma in expressions and certificates. One key is one model."""
        if key not in self.proofs:
            self.proofs[key] = self.lemmas.prove(key, model)
        return self.proofs[key]
