"""Why a result is not what was asked for, and what to do about it. No bound depends on this."""

from fractions import Fraction

from gmpy2 import mpq

from ...checker.claims import ALMOST_SURE, Claims
from ...compiler.budget import INTERRUPT, MEMORY
from ...compiler.flow.graph_builder import MAX_RATIO_BITS
from ...compiler.problem import Problem
from ...compiler.systems.model import Compiled
from ...lang.source.diagnostics import Diagnostic
from ...lang.types.values import INT
from .report import Outcome
from .rounding import wide_claims

UNBOUNDED_WALK = "void down() { if flip(1//2) { down(); down(); } }"


def shortfall(
    problem: Problem, compiled: Compiled, claims: Claims, eps: Fraction, limit: str | None
) -> Diagnostic:
    """Why the bounds are wider than asked."""
    file = problem.sources[0].name
    if limit == INTERRUPT:
        return Diagnostic("note", "interrupted", "these are the bounds proved so far", path=file)
    if limit:
        from .sprawl import cause_of_size

        message = f"stopped at the limit of {limit}; the bounds are sound, but wider than asked"
        # A potential that counts on the end of a range starts at about the range's size.
        runtime = compiled.model.remainders.get("runtime")
        if runtime and runtime.total > INT.high and claims.verdict == "past":
            message += ", and the verdict may rest on the range of `int`, whose overflow ends a run"
        if not (cause := compiled.automaton and cause_of_size(compiled.automaton, problem)):
            return Diagnostic("warning", "out-of-budget", message, help=remedy(limit), path=file)
        help = f"{cause.finding}. {cause.rewrite}; or {remedy(limit)}"
        return Diagnostic("warning", "out-of-budget", message, cause.span, help, path=file)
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


def about_error(error: Outcome, compiled: Compiled, verdict: str, eps: Fraction) -> str:
    """An `int` that creeps to the end of its range stands for a number that was not meant to.

    Such a run takes about as many steps as the range has values, so it weighs that much more.
    """
    help = "such a run ends with the outcome `error`"
    is_overflow = str(error.value).endswith(f"out of the range of {INT}")
    has_crept = not compiled.automaton or compiled.automaton.size > INT.high.bit_length()
    if not (is_overflow and has_crept and error.probability.lower * INT.high > eps):
        return help
    resting = "the verdict rests" if verdict in ALMOST_SURE else "the results rest"
    return (
        f"{help}, so {resting} on the range of `int`, {INT.low} to {INT.high}. If the value is "
        "just large, declare a wider range, or cap it with `min`. To write a walk with no bound, "
        f"keep its height on the stack, with a call for each step down to come: `{UNBOUNDED_WALK}`"
    )
