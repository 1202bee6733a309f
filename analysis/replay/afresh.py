"""Proves the claims of a certificate anew, where another release built other systems."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ...checker.certificate import Certificate
from ...checker.claims import UNEXPLORED, Claims, require_implied
from ...checker.rationals import INF, ZERO, Interval
from ...checker.rules import InvalidProof
from ...compiler.budget import Budget
from ...compiler.problem import Problem
from ...lang.source.diagnostics import Diagnostic
from ..request.checked_options import FINEST_EPS, Settings
from ..request.recipe import Recipe
from ..results.findings import Analysis
from ..results.report import Report
from ..results.rounding import fraction
from .answers import require_answered
from .proofs import verified

AFRESH_STATES = 300_000
AFRESH_TIGHTENINGS = (10**3, 10**12)

Search = Callable[[Problem, Settings, Budget], Analysis]


def prove_afresh(
    certificate: Certificate,
    recipe: Recipe,
    problem: Problem,
    budget: Budget,
    analyse: Search,
    optimize: str,
) -> Report:
    """For a certificate of another release, whose system this one does not build."""
    if not (recipe.applied or recipe.potentials):
        optimize = "never"  # a reduction could list other outcomes than the certificate does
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
