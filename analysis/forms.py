"""The intermediate forms that `rpp compile` writes."""

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from ..checker.model import Model
from ..checker.rationals import INF, UNIT, ZERO, Interval, finite
from ..compiler.automaton.explorer import Explorer
from ..compiler.automaton.naming import Naming
from ..compiler.budget import Budget
from ..compiler.formats.automata import writers as automaton_writers
from ..compiler.formats.equations import writers as system_writers
from ..compiler.problem import Problem
from ..compiler.systems.model import Compiled, model_of
from ..lang.source.diagnostics import Diagnostic, input_error
from ..lang.source.text import Source
from .pipeline import within_budget
from .request.checked_options import Settings
from .request.recipe import record
from .results.rounding import digits_for, floored, widened
from .search.doubles.ovi import Method
from .search.jit.native import optimised_module
from .search.prover import Prover
from .search.reductions import chosen
from .search.truncations import SMALL_MODEL, search

WORK_FOR_LOWER_BOUNDS = 1_000_000


class Emitted(NamedTuple):
    lines: Iterable[str]
    diagnostics: list[Diagnostic]


def emit(source: Source, form: str, settings: Settings) -> Emitted:
    _, problem = record(source, settings.shape, settings.eps)
    warnings = list(problem.warnings)
    if form == "llvm":
        header = "; The solver's kernels for this processor. Every model's arrays go through them."
        return Emitted([header, *str(optimised_module()).splitlines()], warnings)
    budget = Budget(settings.timeout, settings.progress, settings.max_memory)
    with within_budget(source, settings, budget):
        if form in ("cfg", "optimized"):
            return Emitted(graph_lines(problem, form, source), warnings)
        compiled = model_to_write(problem, settings, budget)
    automaton = compiled.automaton
    naming = Naming(automaton, source.name) if automaton else None
    if compiled.model.unexplored is not None:
        message = (
            "the model is truncated as in its analysis: runs that leave it end as `unexplored`"
        )
        help = "a smaller --eps keeps more of it"
        warnings.append(Diagnostic("warning", "truncated", message, help=help, path=source.name))
    if form == "ppda":
        if automaton is None:
            message = "a system of equations has no automaton"
            raise input_error("bad-option", message, help="try --emit pps", path=source.name)
        return Emitted(automaton_writers.ppda_lines(automaton), warnings)
    if form == "dot" and automaton and naming:
        return Emitted(automaton_writers.dot_lines(automaton, naming), warnings)
    listing = system_writers.listing_of(compiled, naming)
    if form == "smt2":
        return Emitted(smt2_query(compiled.model, listing, settings), warnings)
    writer = system_writers.pps_lines if form == "pps" else system_writers.dependency_lines
    return Emitted(writer(listing), warnings)


def graph_lines(problem: Problem, form: str, source: Source) -> list[str]:
    from ..compiler.passes.listing import Listing
    from ..compiler.passes.optimiser import optimised

    if problem.graph is None:
        message = "only a program has a control-flow graph"
        raise input_error("bad-option", message, help="try --emit pps", path=source.name)
    graph, heading = problem.graph(), "# Before the passes"
    if form == "optimized":
        graph, passes = optimised(graph)
        heading = f"# After the passes: {', '.join(passes) or 'none applies'}"
    return [heading, *Listing(graph).lines()]


def model_to_write(problem: Problem, settings: Settings, budget: Budget) -> Compiled:
    """The whole model if it is small. Else the analysis has to say how much of it matters."""
    problem = chosen(problem, settings, budget)
    subject = problem.model_or_machine()
    if isinstance(subject, Compiled):
        return subject
    explorer = Explorer(subject, budget, settings.optimize)
    explorer.advance(min(SMALL_MODEL, settings.max_states))
    if explorer.is_complete:
        return model_of(explorer.automaton(explorer.mark()), problem.questions)
    return search(problem, settings, budget).whole.compiled


def smt2_query(model: Model, listing: system_writers.Listing, settings: Settings) -> Iterable[str]:
    prover = Prover(
        model, Method(), float(settings.eps), Budget(), WORK_FOR_LOWER_BOUNDS, settings.optimize
    )
    prover.prove(list(listing.equations), exactly=False)
    bounds, digits, eps = prover.ledger.bounds, digits_for(settings.eps), mpq(settings.eps)

    def box(proved: Interval) -> Interval:
        """As wide as `eps` allows, and never so narrow that it leaves out the solution."""
        least = floored(finite(proved.lower), digits) if proved.lower > eps / 1000 else ZERO
        return Interval(least, max(least + eps * max(UNIT, least), widened(proved, digits).upper))

    boxed = [variable for variable in listing.equations if bounds.lower[variable] is not INF]
    return system_writers.smt2_lines(listing, {v: box(bounds[v]) for v in boxed})
