"""Checks a certificate: compiles its source again, and replays its proofs without the solver."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..checker import certificate as format
from ..checker.certificate import Certificate, Proof
from ..checker.claims import Claims, derive, require_implied
from ..checker.model import Model
from ..checker.numbers import ZERO, Interval
from ..checker.rules import InvalidProof
from ..compiler.automaton import Automaton
from ..compiler.budget import Budget
from ..compiler.explorer import Explorer
from ..compiler.machine import Machine
from ..compiler.modelling import Compiled, Questions, model_of
from ..compiler.problem import Problem
from ..lang.decoding import read_source
from ..lang.diagnostics import Diagnostic, InputError, input_error
from ..lang.source import Source, Span
from .recipe import Recipe, compiler_fingerprint, recipe_from_json
from .report import Report, Stats
from .reporting import report_of
from .rounding import rounded_claims
from .settings import Settings

MAX_CERTIFICATE_BYTES = 2**31
AFRESH_TIGHTENINGS = (10**3, 10**12)
AFRESH_SECONDS, AFRESH_SECONDS_PER_TERM = 20, 2e-4


def verify_file(path: str, source_path: str | None) -> Report:
    budget = Budget()
    expected = None if source_path is None else read_source(source_path)
    try:
        with budget.stage("parse"):
            certificate = format.decode(document_of(read_source(path, MAX_CERTIFICATE_BYTES)))
            recipe, problem = problem_of(certificate)
        if expected and expected.text != recipe.source.text:
            raise InvalidProof(f"it is about another text than that of {expected.name}")
        try:
            return replay(certificate, recipe, problem, budget)
        except InvalidProof:
            if recipe.compiler == compiler_fingerprint():
                raise
        return prove_afresh(certificate, recipe, problem)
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
    if format.member(document, "version", int) != format.VERSION:
        message = f"this rpp reads version {format.VERSION} of the certificate format, not this one"
        raise input_error("not-a-certificate", message, Span(file, 0, 0), "upgrade rpp")
    return document


def problem_of(certificate: Certificate) -> tuple[Recipe, Problem]:
    try:
        recipe = recipe_from_json(certificate.recipe)
        return recipe, recipe.problem()
    except InputError as error:
        raise InvalidProof(f"its source or options are at fault: {error.diagnostics[0]}") from None


def replay(certificate: Certificate, recipe: Recipe, problem: Problem, budget: Budget) -> Report:
    proofs = certificate.proofs
    if not 1 <= len(proofs) == len(recipe.expanded) <= (2 if problem.slice else 1):
        raise InvalidProof("it has the wrong number of proofs")
    with budget.stage("system"):
        models = list(recompiled(problem, recipe, certificate))
    with budget.stage("check"):
        proved = [format.check(c.model, proof) for c, proof in zip(models, proofs, strict=True)]
        derived = derive(*proved)
        require_implied(certificate.claims, derived)
    system = models[0].model.system
    stats = Stats(system.size - 1, len(system.coefficients), seconds=budget.seconds)
    claims = rounded_claims(derived, recipe.eps)
    return report_of(models[0], claims, recipe.eps, recipe.source.name, problem.warnings, stats)


def recompiled(problem: Problem, recipe: Recipe, certificate: Certificate) -> Iterator[Compiled]:
    whole, *sliced = zip(certificate.proofs, recipe.expanded, strict=True)
    match problem.subject:
        case Model() as model:
            yield Compiled(model)
        case Automaton() as automaton:
            yield model_of(automaton, problem.questions)
        case machine:
            yield explored(machine, problem.questions, *whole)
    if sliced and problem.slice:
        yield explored(problem.slice(), problem.questions._replace(visits=False), *sliced[0])


def explored(machine: Machine, questions: Questions, proof: Proof, expanded: int) -> Compiled:
    """The size of the stated system limits the work, whatever the source does."""
    explorer = Explorer(machine, Budget())
    explorer.advance(proof.system.size + len(proof.system.coefficients) + 2, expanded)
    return model_of(explorer.automaton(explorer.mark()), questions)


def prove_afresh(certificate: Certificate, recipe: Recipe, problem: Problem) -> Report:
    """For a certificate of another release, whose system this one does not build."""
    from .pipeline import analyse
    from .search import WORTH_A_VERDICT

    terms = sum(len(proof.system.coefficients) for proof in certificate.proofs)
    budget = Budget(AFRESH_SECONDS + AFRESH_SECONDS_PER_TERM * terms)
    for tightening in AFRESH_TIGHTENINGS:
        settings = Settings(
            recipe.shape, recipe.eps / tightening, max_states=WORTH_A_VERDICT + 4 * terms
        )
        analysis = analyse(problem, settings._replace(timeout=budget.remaining), budget)
        derived = analysis.finding.claims()
        try:
            require_implied(certificate.claims, as_truncated(derived, certificate.claims))
            break
        except InvalidProof:
            if tightening == AFRESH_TIGHTENINGS[-1] or budget.remaining <= 0:
                raise
    message = f"rpp {recipe.compiler[:40]} compiled this source differently, so its claims were proved afresh"
    notes = [
        *problem.warnings,
        Diagnostic("note", "proved-afresh", message, path=recipe.source.name),
    ]
    claims, compiled = rounded_claims(derived, recipe.eps), analysis.finding.whole.compiled
    report = report_of(compiled, claims, recipe.eps, recipe.source.name, notes, Stats())
    return replace(report, stats=analysis.report.stats)


def as_truncated(derived: Claims, stated: Claims) -> Claims:
    """The derived claims, with the outcomes that `stated` leaves unexplored counted as such."""
    if "P(unexplored)" not in stated.bounds:
        return derived
    unlisted = [
        b.upper
        for name, b in derived.bounds.items()
        if name.startswith("P(") and name not in stated.bounds
    ]
    unlisted.append(derived.bounds.get("P(unexplored)", Interval(ZERO, ZERO)).upper)
    kept = {name: bounds for name, bounds in derived.bounds.items() if name in stated.bounds}
    # How much an old truncation left out is no fact about the program; that it bounds the rest is.
    rest = Interval(stated.bounds["P(unexplored)"].lower, max(unlisted))
    return Claims(derived.verdict, kept | {"P(unexplored)": rest})
