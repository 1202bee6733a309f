"""From checked claims to the report: outcomes in order, the status, and warnings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, cast

from gmpy2 import mpq

from ...checker.claims import UNEXPLORED, Claims, is_possible
from ...compiler.automaton.arrays import Automaton
from ...compiler.budget import INTERRUPT, MEMORY
from ...compiler.flow.graph_builder import MAX_RATIO_BITS
from ...compiler.systems.model import Compiled
from ...lang.source.diagnostics import Diagnostic
from ...lang.source.text import Span
from .report import Interval, Outcome, OutcomeKind, Report, Reward, Stats, Termination, Verdict
from .rounding import public, wide_claims

KINDS = ("return", "reached", "avoided", "rejected", "error", "unexplored")
SAMPLED_STATES = 5000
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
            help = "such a run ends with the outcome `error`"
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
        variables={name: known(f"variable({name})") for name in model.variables},
        diagnostics=(*notes, *warnings),
        stats=stats,
    )


def order(kind: str, value: Any, span: Span | None) -> tuple[Any, ...]:
    place = (span.source.name, span.start) if span else ()
    return KINDS.index(kind), place, () if value is None else (value,)


def shortfall(
    compiled: Compiled, claims: Claims, eps: Fraction, limit: str | None, file: str
) -> Diagnostic:
    """Why the bounds are wider than asked."""
    if limit == INTERRUPT:
        return Diagnostic("note", "interrupted", "these are the bounds proved so far", path=file)
    if limit:
        message = f"stopped at the limit of {limit}; the bounds are sound, but wider than asked"
        sprawl = list(sprawling_variables(compiled.automaton)) if compiled.automaton else []
        if not sprawl:
            return Diagnostic("warning", "out-of-budget", message, help=remedy(limit), path=file)
        names = ", ".join(f"{name} ({count:,} values)" for name, count, _ in sprawl)
        help = f"the states differ most in {names}; bound those, or {remedy(limit)}"
        return Diagnostic("warning", "out-of-budget", message, sprawl[0][2], help, path=file)
    wide = list(wide_claims(claims, mpq(eps)))
    listed = ", ".join(wide[:3]) + (f" and {len(wide) - 3:,} more" if wide[3:] else "")
    message = f"no proof was found for bounds as narrow as asked on {listed}"
    help = "a model at the edge between finite and infinite can be beyond the proof rules"
    if compiled.model.unexplored is not None:
        help = f"a run that stores a fraction of over {MAX_RATIO_BITS:,} bits is left unexplored"
        help += ", and so is one that computes a far longer value on the way"
    return Diagnostic("warning", "too-wide", message, help=help, path=file)


def remedy(limit: str) -> str:
    if limit == INTERRUPT:
        return "let it run for longer"
    also = " and what the system allows (ulimit, a container's limit)" if limit == MEMORY else ""
    return f"raise {limit}{also}"


def sprawling_variables(automaton: Automaton) -> Iterator[tuple[str, int, Span | None]]:
    """The variables with the most values in a sample of the states, and a place of each."""
    values: defaultdict[tuple[str, str], set[str]] = defaultdict(set)
    spans = {}
    states = automaton.configurations[1:]
    stride = len(states) // SAMPLED_STATES | 1
    for configuration in states[::stride] if automaton.frontier else ():
        procedure, span, held = automaton.legend.place(configuration)
        for name, value in held:
            values[procedure, name].add(value)
            spans[procedure, name] = span
    ranked = sorted(values, key=lambda variable: -len(values[variable]))
    for procedure, name in [variable for variable in ranked if variable[1][0] != "<"][:3]:
        if len(values[procedure, name]) > 2:
            shown = name if name.startswith("`") else f"`{name}`"
            where = "" if procedure.startswith("<") else f" in {procedure}"
            yield shown + where, len(values[procedure, name]), spans[procedure, name]
