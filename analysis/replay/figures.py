"""The distribution of a certificate: worked out again, from its own lemmas."""

from ...checker.certificate import Certificate
from ...checker.rules import InvalidProof
from ...compiler.budget import Budget
from ...compiler.problem import Problem
from ...lang.source.diagnostics import InputError
from ..distributions.asked import figures_of
from ..distributions.assembly import Figures
from ..distributions.rewards import key_of
from ..questions.inquiry import Inquiry
from ..results.findings import Finding
from .answers import ReplayedLemmas


def replayed_figures(
    certificate: Certificate,
    name: str | None,
    problem: Problem,
    finding: Finding,
    budget: Budget,
    optimize: str,
) -> Figures | None:
    """None if the analysis did not get to the distribution."""
    if name is None or (name != "return" and key_of(name) not in certificate.lemmas):
        return None
    lemmas = ReplayedLemmas(certificate.lemmas, budget, optimize)
    try:
        return figures_of(Inquiry(problem, finding, finding.claims(), lemmas, budget), name)
    except InputError as error:
        raise InvalidProof(f"its distribution is at fault: {error.diagnostics[0]}") from None
