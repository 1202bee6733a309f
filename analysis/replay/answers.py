"""The answers of a certificate: worked out again, from its own lemmas."""

from collections.abc import Mapping
from typing import TypeVar

from ...checker.answers import Expression
from ...checker.certificate import Certificate, Lemma, Proof, StatedAnswer, check
from ...checker.claims import Claims
from ...checker.meaning import lemma_meaning
from ...checker.model import Model
from ...checker.notation import texts
from ...checker.rules import Bounds, InvalidProof
from ...checker.series.proof import SeriesProof, check_series
from ...checker.series.rules import SeriesBounds
from ...checker.series.system import SeriesSystem
from ...compiler.budget import Budget
from ...compiler.problem import Problem, Shape
from ...lang.source.diagnostics import InputError
from ..questions.answering import answer
from ..questions.inquiry import Inquiry
from ..questions.needs import Need
from ..request.questions import questions_in
from ..results.findings import Answered, Finding

Kind = TypeVar("Kind", Proof, SeriesProof)


class ReplayedLemmas:
    def __init__(
        self, proofs: Mapping[str, Lemma], budget: Budget, optimize: str = "never"
    ) -> None:
        self.proofs, self.budget, self.optimize = proofs, budget, optimize

    def prove(self, key: str, model: Model) -> Bounds:
        proof = self.stated(key, Proof)
        if proof.meaning != lemma_meaning(model):
            raise InvalidProof(f"the lemma {key[:80]!r} misstates what its variables mean")
        return check(model, proof, self.budget.tick, self.optimize).bounds

    def prove_series(self, key: str, system: SeriesSystem, need: Need) -> SeriesBounds:
        return check_series(system, self.stated(key, SeriesProof), self.budget.tick)

    def stated(self, key: str, kind: type[Kind]) -> Kind:
        if not isinstance(proof := self.proofs.get(key), kind):
            raise InvalidProof(f"the lemma {key[:80]!r} is missing")
        return proof


def replayed_answers(
    certificate: Certificate,
    shape: Shape,
    problem: Problem,
    finding: Finding,
    claims: Claims,
    budget: Budget,
    optimize: str,
) -> dict[str, Answered]:
    """A question that the analysis did not get to stays without an answer."""
    lemmas = ReplayedLemmas(certificate.lemmas, budget, optimize)
    inquiry = Inquiry(problem, finding, claims, lemmas, budget)
    answers = {}
    for question in questions_in(shape):
        answers[question.text] = found = Answered(question)
        if stated := certificate.answers.get(question.text):
            try:
                answers[question.text] = found = answer(inquiry, question)
            except InputError as error:
                raise InvalidProof(f"a question is at fault: {error.diagnostics[0]}") from None
            if stated.expression != stated_answer(found).expression:
                raise InvalidProof(f"it misstates the meaning of {question.text[:80]!r}")
    require_answered(certificate, answers)
    return answers


def require_answered(certificate: Certificate, answers: Mapping[str, Answered]) -> None:
    for text, (_, stated) in certificate.answers.items():
        derived = answers[text].bounds if text in answers else None
        if text not in answers or (stated and not (derived and derived.within(stated))):
            raise InvalidProof(f"the claimed answer to {text[:80]!r} does not follow")


def stated_answer(answered: Answered) -> StatedAnswer:
    assert answered.expression
    return StatedAnswer(_written(answered.expression), answered.bounds)


def _written(expression: Expression) -> list[object]:
    parts: list[object] = [expression.operator]
    for operand in expression.operands:
        if isinstance(operand, Expression):
            parts.append(_written(operand))
        else:
            parts.append(operand if isinstance(operand, str | int) else texts([operand])[0])
    return parts
