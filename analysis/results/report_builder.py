"""From checked claims to the report: outcomes in order, the status, and warnings."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

from gmpy2 import mpq

from ...checker.claims import UNEXPLORED, Claims, is_possible
from ...compiler.systems.model import Compiled
from ...lang.source.diagnostics import Diagnostic
from ...lang.source.text import Span
from .advice import about_error
from .report import Interval, Outcome, OutcomeKind, Report, Reward, Stats, Termination, Verdict
from .rounding import public, wide_claims
from .solutions import Decimals, Variables

KINDS = ("return", "reached", "avoided", "rejected", "error", "unexplored")
NEVER = Interval(Fraction(0), Fraction(0))


def report_of(
    compiled: Compiled,
    claims: Claims,
    eps: Fraction,
    file: str,
    notes: Sequence[Diagnostic],
    stats: Stats,
) -> Report:
    """`claims` are rounded already."""
    model = compiled.model

    def claimed(name: str) -> Interval | None:
        return public(claims.bounds[name]) if name in claims.bounds else None

    def known(name: str) -> Interval:
        return public(claims.bounds[name])

    outcomes, warnings = [], []
    for name, (kind, value, span) in sorted(compiled.results.items(), key=lambda r: order(*r[1])):
        if claims.bounds[f"P({name})"].upper == 0:
            continue
        place = (span.source.name, span.line, span.column) if span else ()
        posterior = claimed(f"posterior({name})")
        outcomes.append(
            Outcome(cast(OutcomeKind, kind), value, known(f"P({name})"), posterior, *place)
        )
        if kind == "error":
            help = about_error(outcomes[-1], compiled, claims.verdict, eps)
            warnings.append(Diagnostic("warning", "run-may-fail", str(value), span, help))
    if [outcome.kind for outcome in outcomes] == ["rejected"] and outcomes[
        0
    ].probability.lower == 1:
        message = (
            "the evidence is impossible: every run fails an `observe`, so there is no posterior"
        )
        warnings.append(Diagnostic("warning", "impossible-evidence", message, path=file))

    unlisted = Interval(Fraction(0), (claimed(UNEXPLORED) or NEVER).upper)
    for kind in compiled.automaton.traits.watched if compiled.automaton else ():
        if kind not in compiled.results:
            outcomes.append(Outcome(cast(OutcomeKind, kind), None, unlisted))
    outcomes.sort(key=lambda outcome: KINDS.index(outcome.kind))

    returns_numbers = any(outcome.number is not None for outcome in model.outcomes or ())
    if returns_numbers and "mean" not in claims.bounds:
        message = "there is no mean, because the unexplored runs could return any ratio"
        help = "return an integer, whose range is bounded, or use a `reward`"
        warnings.append(Diagnostic("warning", "no-mean", message, help=help, path=file))

    nodes = len(compiled.automaton.configurations) - 1 if compiled.automaton else 0
    verdict, is_certified = cast(Verdict, claims.verdict), not any(wide_claims(claims, mpq(eps)))
    return Report(
        status="certified" if is_certified else "inconclusive",
        file=file,
        eps=eps,
        outcomes=tuple(outcomes),
        termination=None if model.outcomes is None else Termination(known("termination"), verdict),
        mean=claimed("mean")
        if "mean" in claims.bounds and is_possible(model, ["return"])
        else None,
        rewards={
            name: Reward(known(f"E({name})"), claimed(f"E({name} | termination)"))
            for name in model.on_termination
        },
        variables=Variables(claims.bounds, public)
        if isinstance(claims.bounds, Decimals)
        else {name: known(f"variable({name})") for name in model.variables},
        diagnostics=(*notes, *warnings),
        stats=replace(stats, nodes=max(stats.nodes, nodes)),
    )


def order(kind: str, value: Any, span: Span | None) -> tuple[Any, ...]:
    place = (span.source.name, span.start) if span else ()
    return KINDS.index(kind), place, () if value is None else (value,)
