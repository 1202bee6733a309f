"""The finding about a program, from one about its body. See docs/internals/counts.md."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from gmpy2 import mpq

from ...checker.claims import ALMOST_SURE, UNKNOWN, Proved, derive
from ...checker.fractions import Fractions
from ...checker.model import Exit, Model
from ...checker.rationals import UNIT, Interval, finite
from ...checker.rules import Bounds, InvalidProof, raise_lower, reduce_upper
from ...compiler.automaton.machine import Result
from ...compiler.budget import Budget
from ...compiler.flow.graph_builder import machine_value
from ...compiler.passes.counts.epilogue import (
    NEVER,
    Epilogue,
    Handover,
    LongEpilogue,
    increase,
    total,
)
from ...compiler.passes.counts.split import COUNT, Split
from ...compiler.problem import Shape
from ...compiler.systems.builder import SystemBuilder
from ...compiler.systems.model import Compiled, number_of, outcome_name
from ..questions.inquiry import Lemmas
from ..request.questions import questions_in, with_needs
from ..request.recipe import Recipe
from ..results.findings import CheckedModel, Counted, Finding
from .distribution import CountSeries, Distribution
from .figures import figures_of

UNEXPLORED = Result("unexplored")


def can_answer(shape: Shape) -> bool:
    """The joined model has outcomes and mean rewards, but no runs to ask more about."""
    shape = with_needs(shape)
    questions = questions_in(shape)
    means = [q for q in questions if q.function == "expectation" and q.given is None]
    asks_more = any(any(question.rewards()) for question in questions if question not in means)
    asks_more |= shape.distribution not in (None, "return")
    return not asks_more and not shape.traces and set(shape.counted) <= set(shape.rewards)


def joined(
    split: Split, body: Finding, counts: Distribution, lemmas: Lemmas, budget: Budget
) -> Finding:
    automaton, epilogue = body.whole.compiled.automaton, Epilogue(split, budget.tick)
    assert automaton
    results = epilogue.results
    for exit, chances in counts.by_exit.items():
        match automaton.result(exit):
            case ("return", (int(cut), *kept), _):
                epilogue.add(Handover(cut, list(map(machine_value, kept)), chances, counts.unit))
            case ("return", _, _):
                raise InvalidProof("the body returns elsewhere than at a cut")
            case result:
                increase(results, result, total(chances), UNIT)
    overflow = split.overflow if counts.degree == split.limit // counts.unit else None
    is_certain = overflow and (split.overflows_at_once or always_checks(split, body))
    increase(
        results, Result(*overflow) if overflow and is_certain else UNEXPLORED, counts.tail, UNIT
    )

    whole = model_of_results(split, body.whole, results)
    claims = derive(whole.proved, verdict=carried_verdict(split, body, counts))
    unexplored = results[UNEXPLORED].upper
    figures = figures_of(split, body, counts, epilogue.earned, unexplored, lemmas)
    bounds = dict(claims.bounds)
    for reward, expected in figures.rewards.items():
        bounds[f"E({reward})"] = expected
        bounds[f"E({reward} | termination)"] = (
            expected if claims.verdict in ALMOST_SURE else UNKNOWN
        )
    listing = replace(whole.model, on_termination=dict.fromkeys(figures.rewards, 1))
    whole.compiled = whole.compiled._replace(model=listing)
    claims = claims._replace(bounds=bounds)
    counted = Counted(body, counts.degree, claims, figures, dict(lemmas.proofs))
    return body._replace(whole=whole, sliced=None, counted=counted)


def rejoined(
    split: Split, body: Finding, recipe: Recipe, lemmas: Lemmas, budget: Budget
) -> Finding:
    """For a certificate."""
    series = CountSeries(body)
    if not can_answer(recipe.shape) or recipe.counted * series.unit > split.limit:
        raise InvalidProof("the series of the count cannot tell what it claims")
    counts = series.distribution(series.proved(lemmas), recipe.counted)
    try:
        return joined(split, body, counts, lemmas, budget)
    except LongEpilogue:
        raise InvalidProof("the end of the main block has too many runs") from None


def always_checks(split: Split, body: Finding) -> bool:
    """Whether almost every run of the body ends at a cut whose count has passed a range check."""
    checked = [index for index, cut in split.cuts.items() if cut.is_checked]
    return body.claims().verdict in ALMOST_SURE and all(
        isinstance(result.value, tuple) and result.value[0] in checked
        for result in body.whole.compiled.results.values()
    )


def carried_verdict(split: Split, body: Finding, counts: Distribution) -> str:
    """A run is one of the body with a bounded epilogue, or is cut short by an overflow."""
    verdict, model = body.claims().verdict, body.whole.model
    is_whole = model.unexplored is None
    if verdict == "past" or (is_whole and counts.tail.upper == 0):
        return verdict
    must_overflow = is_whole and split.overflows_at_once and COUNT in model.earned_forever
    return "ast" if verdict in ALMOST_SURE or must_overflow else "unknown"


def model_of_results(
    split: Split, body: CheckedModel, chances: Mapping[Result, Interval]
) -> CheckedModel:
    """Variable 1 is the runtime, of which it knows nothing. Each result has one of the others.

    Its equations only state their lower bounds. The bounds are not proved of it, but set.
    """
    first: dict[str, Result] = {}  # errors at places that begin alike are one outcome
    possible: defaultdict[Result, Interval] = defaultdict(lambda: NEVER)
    for result, chance in chances.items():
        if chance.upper > 0:
            increase(possible, first.setdefault(outcome_name(result), result), chance, UNIT)
    builder, graph = SystemBuilder(), split.whole.graph
    runtime, *variables = builder.variables(1 + len(possible)).tolist()
    lower, upper = zip(*possible.values(), NEVER, strict=True)
    builder.add(variables, Fractions.of(list(map(finite, lower[:-1]))))
    bounds = Bounds(builder.build())
    raise_lower(bounds, variables, lower[:-1])
    reduce_upper(bounds, variables, [min(most, UNIT) for most in upper[:-1]])
    names = list(first)
    exits = [
        Exit(name, result.kind, variable, number_of(result))
        for name, result, variable in zip(names, possible, variables, strict=True)
    ]
    model = Model(
        bounds.system,
        "stochastic",
        outcomes=[exit for exit in exits if exit.kind != UNEXPLORED.kind],
        unexplored=next((exit.variable for exit in exits if exit.kind == UNEXPLORED.kind), None),
        result_range=graph.result_range and Interval(*map(mpq, graph.result_range)),
        observes=graph.observes,
        totals={"runtime": runtime},
    )
    compiled = Compiled(model, body.compiled.automaton, dict(zip(names, possible, strict=True)))
    return CheckedModel(compiled, body.expanded, Proved(model, bounds), (), body.effort)
