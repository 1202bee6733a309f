"""Checks a certificate: compiles its source again, and replays its proofs without the solver."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from ...checker import certificate as format
from ...checker.certificate import Certificate, Proof
from ...checker.claims import UNEXPLORED, Claims, require_implied
from ...checker.meaning import model_meaning
from ...checker.notation import member
from ...checker.rationals import INF, ZERO, Interval, Rational
from ...checker.rules import InvalidProof
from ...compiler.automaton.explorer import Explorer
from ...compiler.automaton.machine import Arrival, Machine
from ...compiler.automaton.plain_walk import PlainWalk
from ...compiler.budget import Budget, OutOfBudget
from ...compiler.deadline import Overrun, enforced
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled, Questions, model_of
from ...lang.source.decoding import read_source
from ...lang.source.diagnostics import Diagnostic, InputError, input_error
from ...lang.source.text import Source, Span
from ..distributions.replayed import replayed_figures
from ..distributions.reporting import with_distributions
from ..request.checked_options import FINEST_EPS, Settings
from ..request.questions import hides_outcomes
from ..request.recipe import Recipe, compiler_fingerprint, recipe_from_json
from .answers import rounded_answer, with_answers
from .findings import Analysis, Answered, CheckedModel, Finding
from .replayed_answers import ReplayedLemmas, replayed_answers, require_answered
from .report import Report, Stats
from .report_builder import report_of
from .rounding import fraction, rounded_claims

MAX_CERTIFICATE_BYTES = 2**31
AFRESH_STATES = 300_000
AFRESH_TIGHTENINGS = (10**3, 10**12)
FREE_SECONDS, SECONDS_PER_BYTE = 20.0, 5e-5
FREE_MEMORY, MEMORY_PER_BYTE = 2**29, 1000

Search = Callable[[Problem, Settings, Budget], Analysis]


def allowance(size: int) -> Budget:
    """The time, and the growth in memory, that a certificate of this size may ask for."""
    seconds = FREE_SECONDS + SECONDS_PER_BYTE * size
    return Budget(seconds, max_memory=FREE_MEMORY + MEMORY_PER_BYTE * size)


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


def verify_file(path: str, source_path: str | None, analyse: Search, optimize: str) -> Report:
    """`analyse` is called only if the proofs are about the systems of another release.

    With `optimize` at `never`, a replay takes neither the filter nor machine code.
    """
    expected = None if source_path is None else read_source(source_path)
    file = read_source(path, MAX_CERTIFICATE_BYTES)
    budget = Budget() if expected else allowance(len(file.text))
    try:
        with budget.stage("parse"):
            certificate = format.decode(document_of(file))
            del file
            recipe, problem = problem_of(certificate, expected)
        try:
            return replay(certificate, recipe, as_reduced(problem, recipe), budget, optimize)
        except InvalidProof:
            if recipe.compiler == compiler_fingerprint():
                raise
        try:
            return prove_afresh(certificate, recipe, problem, budget, analyse, optimize)
        except InputError as error:
            raise InvalidProof(f"a question is at fault: {error.diagnostics[0]}") from None
    except (OutOfBudget, Overrun):
        message = "checking this certificate takes more time or memory than its size warrants"
        help = "if you trust where it came from, `--source FILE` lifts this limit"
        raise input_error("out-of-budget", message, help=help, path=path) from None
    except InvalidProof as flaw:
        message = f"the certificate is invalid: {flaw}"
        diagnostic = Diagnostic("error", "invalid-certificate", message, path=path)
        return Report("refuted", path, diagnostics=(diagnostic,))


def document_of(file: Source) -> dict[str, Any]:
    help = "write one with `rpp run-analysis FILE --certificate PATH`"
    try:
        document = json.loads(file.text)
    except (ValueError, RecursionError) as error:
        position = getattr(error, "pos", 0)
        message = f"this is not a certificate: {getattr(error, 'msg', 'unreadable JSON').lower()}"
        raise input_error(
            "not-a-certificate", message, Span(file, position, position), help
        ) from None
    if not isinstance(document, dict) or document.get("format") != format.FORMAT:
        raise input_error("not-a-certificate", "this is not a certificate", Span(file, 0, 0), help)
    if not 1 <= member(document, "version", int) <= format.VERSION:
        message = f"this rpp reads the certificate format up to version {format.VERSION}, not this"
        raise input_error("not-a-certificate", message, Span(file, 0, 0), "upgrade rpp")
    return document


def problem_of(certificate: Certificate, expected: Source | None) -> tuple[Recipe, Problem]:
    try:
        recipe = recipe_from_json(certificate.recipe)
        if expected and expected.text != recipe.source.text:
            raise InvalidProof(f"it is about another text than that of {expected.name}")
        recipe, problem = as_it_was_read(recipe)
    except InputError as error:
        raise InvalidProof(f"its source or options are at fault: {error.diagnostics[0]}") from None
    if expected and (assumed := ", ".join(recipe.assumptions())):
        message = f"besides the text of {expected.name}, the results depend on {assumed}"
        note = Diagnostic("note", "certificate-scope", message, path=expected.name)
        problem = problem._replace(warnings=(*problem.warnings, note))
    return recipe, problem


def as_it_was_read(recipe: Recipe) -> tuple[Recipe, Problem]:
    """Earlier releases chose between two dialects of grammars, and never refused a doubtful one."""
    try:
        return recipe, recipe.problem()
    except InputError:
        is_old = recipe.compiler != compiler_fingerprint() and not recipe.shape.input_format
        for dialect in ("weighted", "pcfg") if is_old else ():
            named = recipe._replace(shape=recipe.shape._replace(input_format=dialect))
            with suppress(InputError):
                return named, named.problem()
        raise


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
        from .stored_potentials import with_remainders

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


def prove_afresh(
    certificate: Certificate,
    recipe: Recipe,
    problem: Problem,
    budget: Budget,
    analyse: Search,
    optimize: str,
) -> Report:
    """For a certificate of another release, whose system this one does not build."""
    terms = sum(len(proof.system.coefficients) for proof in certificate.proofs)
    eps = recipe.eps
    # A truncation often goes far deeper than its tolerance asks, and its claims show that.
    left_out = certificate.claims.bounds.get(UNEXPLORED, Interval(ZERO, INF)).upper
    if 0 < left_out < 1:
        eps = min(eps, Fraction(fraction(left_out)))
    for tightening in AFRESH_TIGHTENINGS:
        finer = max(eps / tightening, FINEST_EPS / tightening)
        settings = Settings(
            recipe.shape, finer, max_states=AFRESH_STATES + 4 * terms, optimize=optimize
        )
        timeout = budget.remaining if budget.remaining < math.inf else None
        is_whole = UNEXPLORED not in certificate.claims.bounds
        analysis = analyse(
            problem, settings._replace(timeout=timeout, whole_model=is_whole), budget
        )
        derived = analysis.finding.claims()
        try:
            require_implied(certificate.claims, as_truncated(derived, certificate.claims))
            require_answered(certificate, analysis.answers)
            break
        except InvalidProof:
            budget.tick()
            if tightening == AFRESH_TIGHTENINGS[-1]:
                raise
    release = f"rpp {recipe.compiler[:40]}"
    message = f"the proof by {release} does not fit this release, so its claims were proved afresh"
    notes = [
        *problem.warnings,
        Diagnostic("note", "proved-afresh", message, path=recipe.source.name),
    ]
    report = verified(recipe, analysis.finding, analysis.answers, notes, analysis.report.stats)
    return replace(report, distributions=analysis.report.distributions)


def as_truncated(derived: Claims, stated: Claims) -> Claims:
    """The derived claims, with the outcomes that `stated` leaves unexplored counted as such."""
    if UNEXPLORED not in stated.bounds:
        return derived
    folded = {name: bounds for name, bounds in derived.bounds.items() if name in stated.bounds}
    for function in ("P", "posterior"):
        if (rest := f"{function}(unexplored)") in stated.bounds:
            unlisted = [
                bounds.upper
                for name, bounds in derived.bounds.items()
                if name.startswith(f"{function}(") and (name == rest or name not in stated.bounds)
            ]
            folded[rest] = Interval(ZERO, max(unlisted, default=ZERO))
    # How much an old truncation left out is no fact about the program; that it bounds the rest is.
    least, most = stated.bounds[UNEXPLORED]
    folded[UNEXPLORED] = folded[UNEXPLORED]._replace(lower=min(least, most))
    return Claims(derived.verdict, folded)
