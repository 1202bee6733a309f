"""Builds the models of a certificate again, and replays its proofs without the solver."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from ...checker import certificate as format
from ...checker.certificate import Certificate, Proof
from ...checker.claims import require_implied
from ...checker.meaning import model_meaning
from ...checker.rationals import Rational
from ...checker.rules import InvalidProof
from ...compiler.automaton.explorer import Explorer
from ...compiler.automaton.machine import Arrival, Machine
from ...compiler.automaton.plain_walk import PlainWalk
from ...compiler.budget import Budget
from ...compiler.deadline import enforced
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled, Questions, model_of
from ...lang.source.diagnostics import Diagnostic
from ..distributions.reporting import with_distributions
from ..request.questions import hides_outcomes
from ..request.recipe import Recipe
from ..results.answers import rounded_answer, with_answers
from ..results.findings import Answered, CheckedModel, Finding
from ..results.report import Report, Stats
from ..results.report_builder import report_of
from ..results.rounding import rounded_claims
from .answers import ReplayedLemmas, replayed_answers
from .figures import replayed_figures


class WatchedWalk(PlainWalk):
    """Looks at its budget for each edge, since a source can make one as costly as it likes."""

    def __init__(self, machine: Machine, budget: Budget) -> None:
        self.budget = budget
        super().__init__(machine)

    def link(self, entry: int, source: int, via: int, chance: Rational, arrival: Arrival) -> None:
        self.budget.tick()
        super().link(entry, source, via, chance, arrival)


class WatchedExplorer(Explorer):
    def plain_walk(self) -> PlainWalk:
        return WatchedWalk(self.machine, self.budget)

    def watch(self) -> None:
        self.budget.tick()


def as_reduced(problem: Problem, recipe: Recipe) -> Problem:
    for name in recipe.applied:
        if name not in problem.reductions:
            raise InvalidProof(f"the reduction {name[:40]!r} does not apply to its source")
        problem = problem.reduced(name)
    return problem


def replay(
    certificate: Certificate, recipe: Recipe, problem: Problem, budget: Budget, optimize: str
) -> Report:
    proofs = certificate.proofs
    if not 1 <= len(proofs) == len(recipe.expanded) <= (2 if problem.slice else 1):
        raise InvalidProof("it has the wrong number of proofs")
    if recipe.potentials:
        from .potentials import with_remainders

        with budget.stage("check"):
            problem = with_remainders(problem, recipe.potentials, budget.tick)
    with budget.stage("system"):
        models = list(recompiled(problem, recipe, certificate, budget, optimize))
    # A packed double is short, and yet it can stand for a long fraction.
    with budget.stage("check"), enforced(budget):
        whole, *sliced = map(
            partial(checked, budget=budget, optimize=optimize), models, recipe.expanded, proofs
        )
        finding = Finding(whole, sliced[0] if sliced else None)
        if problem.split:
            from ..counts.joining import rejoined

            lemmas = ReplayedLemmas(certificate.lemmas, budget, optimize)
            finding = rejoined(problem.split, finding, recipe, lemmas, budget)
        derived = finding.claims()
        require_implied(certificate.claims, derived)
        answers = replayed_answers(
            certificate, recipe.shape, problem, finding, derived, budget, optimize
        )
        name = recipe.shape.distribution
        figures = replayed_figures(certificate, name, problem, finding, budget, optimize)
    system = whole.model.system
    filtered = format.is_filtered([*proofs, *certificate.lemmas.values()], optimize)
    stats = Stats(
        system.size - 1, len(system.coefficients), seconds=budget.seconds, filtered=filtered
    )
    report = verified(recipe, finding, answers, problem.warnings, stats)
    return with_distributions(report, finding, derived, recipe.shape, figures)


def checked(
    compiled: Compiled, expanded: int, proof: Proof, budget: Budget, optimize: str
) -> CheckedModel:
    proved = format.check(compiled.model, proof, budget.tick, optimize)
    if proof.meaning not in (None, model_meaning(proved)):
        raise InvalidProof("it misstates what the variables of its system mean")
    return CheckedModel(compiled, expanded, proved, proof.steps)


def verified(
    recipe: Recipe,
    finding: Finding,
    answers: Mapping[str, Answered],
    notes: Sequence[Diagnostic],
    stats: Stats,
) -> Report:
    eps, claims = recipe.eps, rounded_claims(finding.claims(), recipe.eps)
    report = report_of(finding.whole.compiled, claims, eps, recipe.source.name, notes, stats)
    rounded = {text: rounded_answer(answered, eps) for text, answered in answers.items()}
    shape = recipe.shape
    if hides_outcomes(shape):  # a replay has no requirements to show in their place
        shape = shape._replace(ask=shape.ask or shape.compared)
    return with_answers(report, claims, shape, rounded)


def recompiled(
    problem: Problem, recipe: Recipe, certificate: Certificate, budget: Budget, optimize: str
) -> Iterator[Compiled]:
    whole, *sliced = zip(certificate.proofs, recipe.expanded, strict=True)
    subject = problem.model_or_machine()
    if isinstance(subject, Machine):
        subject = explored(subject, problem.questions, *whole, budget, optimize)
    yield subject
    if sliced and problem.slice:
        yield explored(
            problem.slice(), problem.questions._replace(remainders={}), *sliced[0], budget, optimize
        )


def explored(
    machine: Machine,
    questions: Questions,
    proof: Proof,
    expanded: int,
    budget: Budget,
    optimize: str,
) -> Compiled:
    """The size of the stated system limits the number of states, whatever the source does."""
    explorer = WatchedExplorer(machine, budget, optimize)
    states = proof.system.size + len(proof.system.coefficients) + 2
    explorer.advance(states, expanded)
    # Edges count as states too, but many that are parallel can be one term.
    while explorer.mark().states >= states and explorer.mark().nodes <= proof.system.size:
        states *= 2
        explorer.advance(states, expanded)
    budget.tick()
    return model_of(explorer.automaton(explorer.mark()), questions)
