"""One analysis, from a source to its report and certificate."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from gmpy2 import mpq

from ..checker.certificate import Certificate, Proof, encode, is_filtered
from ..checker.meaning import model_meaning
from ..compiler.budget import Budget
from ..compiler.deadline import Overrun, enforced
from ..compiler.problem import Problem
from ..lang.source.diagnostics import Diagnostic
from ..lang.source.text import Source
from ..lang.source.writing import require_writable, write_atomically
from .distributions.reporting import with_distributions
from .explain.explanation import Explanation
from .request.checked_options import Settings
from .request.recipe import Recipe, record
from .results.advice import remedy, shortfall
from .results.answers import shown_claims, with_answers
from .results.findings import Analysis
from .results.judge import require_no_verdict, with_requirements
from .results.report import Interrupted, Report, Stats
from .results.report_builder import report_of
from .results.rounding import wide_claims
from .search.doubles.ovi import Method
from .search.ledger import MAX_VALUE_BITS
from .search.refinement import Stopped, decide
from .search.rounds import Round


class NothingProved(Exception):
    """A budget ran out before there was a model. `report` says so."""

    def __init__(self, file: str, settings: Settings, budget: Budget, limit: str) -> None:
        message = f"stopped at the limit of {limit}, before anything was proved"
        warning = Diagnostic("warning", "out-of-budget", message, help=remedy(limit), path=file)
        stats = Stats(seconds=budget.seconds)
        self.report = Report(
            "inconclusive", file, settings.eps, diagnostics=(warning,), stats=stats
        )


def run(source: Source, settings: Settings) -> Analysis:
    budget = Budget(settings.timeout, settings.progress, settings.max_memory)
    with within_budget(source, settings, budget):
        with budget.stage("parse"):
            recipe, problem = record(source, settings.shape, settings.eps)
        if settings.certificate is not None:
            require_writable(settings.certificate, [source.name for source in problem.sources])
        try:
            last = decide(problem, settings, budget)
        except Stopped as stop:
            raise Interrupted(concluded(problem, stop.last, settings, budget).report) from None
    analysis = concluded(problem, last, settings, budget)
    if settings.certificate is not None:
        with budget.stage("certificate"):
            pieces = encode(certificate_of(recipe, analysis))
            write_atomically(settings.certificate, map(str.encode, pieces))
    return analysis


def explain_source(source: Source, settings: Settings) -> Explanation:
    """The margin shows the first reward that was asked for, or the runtime."""
    from .explain.assembly import explanation_of
    from .search.series.glance import at_a_glance

    shape = settings.shape._replace(visits=True)
    try:
        analysis = run(source, settings._replace(shape=shape))
    except NothingProved as failure:
        return Explanation(failure.report, None, "none", (), ())
    explanation = explanation_of(analysis)
    return replace(explanation, distribution=at_a_glance(analysis, explanation.runs, settings))


@contextmanager
def within_budget(source: Source, settings: Settings, budget: Budget) -> Iterator[None]:
    try:
        with enforced(budget):
            yield
    except Overrun as overrun:
        raise NothingProved(source.name, settings, budget, overrun.limit) from None


def analyse(problem: Problem, settings: Settings, budget: Budget) -> Analysis:
    return concluded(problem, decide(problem, settings, budget), settings, budget)


def concluded(problem: Problem, last: Round, settings: Settings, budget: Budget) -> Analysis:
    file, finding, claims = problem.sources[0].name, last.finding, last.claims
    # A finer search that a requirement called for is reported as such, if it succeeded.
    is_finer = last.eps < settings.eps and not settings.shape.ask
    is_finer = is_finer and not any(wide_claims(claims, mpq(last.eps)))
    eps = last.eps if is_finer else settings.eps
    compiled, system = finding.whole.compiled, finding.models[0].model.system
    proofs = [Proof(each.model.system, each.steps) for each in finding.models]
    lemmas = [*last.lemmas.values(), *(finding.counted.lemmas.values() if finding.counted else ())]
    stats = replace(
        finding.whole.effort,
        variables=system.size - 1,
        terms=len(system.coefficients),
        seconds=budget.seconds,
        nodes=finding.explored,
        filtered=is_filtered([*proofs, *lemmas], settings.optimize),
    )
    with budget.stage("report"):
        report = report_of(compiled, claims, eps, file, problem.warnings, stats)
        report = with_answers(report, claims, settings.shape, last.answers, finding.limit)
        report = with_distributions(report, finding, claims, settings.shape, last.figures)
        shown = shown_claims(claims, settings.shape)
        if report.status == "inconclusive" and (finding.limit or any(wide_claims(shown, mpq(eps)))):
            reason = shortfall(problem, compiled, shown, eps, finding.limit)
            if not finding.limit and Method(settings.update, settings.guess) != Method():
                reason = replace(reason, help="the default --update and --guess prove more")
            elif not finding.limit and finding.whole.has_outgrown:
                help = f"a value is longer than the limit of {MAX_VALUE_BITS:,} bits"
                reason = replace(reason, help=help)
            report = replace(report, diagnostics=(*report.diagnostics, reason))
    if settings.required and compiled.model.outcomes is None:
        require_no_verdict(settings.required)
    report = with_requirements(
        report, settings.required, claims.verdict, last.answers, finding.limit
    )
    return Analysis(problem, finding, claims, report, last.answers, last.lemmas)


def certificate_of(recipe: Recipe, analysis: Analysis) -> Certificate:
    from .replay.answers import stated_answer

    models = analysis.finding.models
    recipe = recipe._replace(eps=analysis.report.eps, expanded=[each.expanded for each in models])
    recipe = recipe._replace(
        applied=analysis.finding.applied, potentials=analysis.finding.potentials
    )
    proofs = [Proof(each.model.system, each.steps, model_meaning(each.proved)) for each in models]
    answers = {text: stated_answer(a) for text, a in analysis.answers.items() if a.expression}
    lemmas = analysis.lemmas
    if counted := analysis.finding.counted:
        recipe, lemmas = recipe._replace(counted=counted.degree), {**counted.lemmas, **lemmas}
    return Certificate(recipe.to_json(), proofs, analysis.claims, answers, lemmas)
