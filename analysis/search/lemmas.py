"""Answers the questions about one finding, and searches for the lemmas that they ask for."""

from ...checker.certificate import Lemma, Proof
from ...checker.meaning import lemma_meaning
from ...checker.model import Model
from ...checker.rules import Bounds
from ...checker.series.rules import SeriesBounds
from ...checker.series.system import SeriesSystem
from ...compiler.budget import Budget, OutOfBudget
from ...compiler.deadline import Overrun
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled
from ..distributions.asked import figures_of
from ..distributions.assembly import Figures
from ..distributions.rewards import key_of
from ..questions.answering import answer
from ..questions.inquiry import Inquiry
from ..questions.needs import Need
from ..request.checked_options import Settings
from ..request.questions import questions_in
from ..results.answers import rounded_answer
from ..results.findings import Answered, Finding
from .precision import Attempt


class SearchedLemmas:
    def __init__(self, settings: Settings, budget: Budget) -> None:
        self.settings, self.budget = settings, budget
        self.proofs: dict[str, Lemma] = {}
        self.answers: dict[str, Answered] = {}
        self.figures: Figures | None = None
        self.limit: str | None = None  # the option whose budget ran out

    def prove(self, key: str, model: Model) -> Bounds:
        attempt = Attempt(Compiled(model), 0, self.settings, self.budget)
        self.limit = attempt.limit or self.limit
        self.proofs[key] = Proof(model.system, attempt.steps, lemma_meaning(model))
        return attempt.proved.bounds

    def prove_series(self, key: str, system: SeriesSystem, need: Need) -> SeriesBounds:
        from .series.prover import SeriesProver

        prover = SeriesProver(system, need, self.settings, self.budget)
        self.limit = prover.limit or self.limit
        self.proofs[key] = prover.proof()
        return prover.best.bounds

    def answer_all(self, problem: Problem, finding: Finding) -> None:
        inquiry = Inquiry(problem, finding, finding.claims(), self, self.budget)
        for question in questions_in(self.settings.shape):
            try:
                with self.budget.stage("questions"):
                    found = rounded_answer(answer(inquiry, question), self.settings.eps)
            except (OutOfBudget, Overrun) as stop:
                found, self.limit = Answered(question), stop.limit
            self.answers[question.text] = found
        if (name := self.settings.shape.distribution) is not None:
            try:
                with self.budget.stage("questions"):
                    self.figures = figures_of(inquiry, name)
            except (OutOfBudget, Overrun) as stop:
                self.limit = stop.limit
            finally:
                if self.figures is None:  # a replay takes this lemma to mean that all are there
                    self.proofs.pop(key_of(name), None)
