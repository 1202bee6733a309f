"""Expected rewards and visits: the body's, less what overflows cut off, plus the epilogue's."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from gmpy2 import mpq

from ...checker.claims import ALMOST_SURE, verdict_of
from ...checker.fractions import Fractions
from ...checker.model import Model
from ...checker.rationals import INF, ZERO, Interval, Number, Rational
from ...compiler.flow.cfg import Site
from ...compiler.passes.counts.epilogue import most_earned, total
from ...compiler.passes.counts.split import COUNT, Split
from ...compiler.systems.model import Compiled, Questions, model_of
from ...compiler.systems.rewards import amount_of
from ..questions.inquiry import Lemmas
from ..results.findings import Figures, Finding
from .distribution import Distribution

OVERFLOWS = "the body, weighted by its count"  # the key of the lemma


def figures_of(
    split: Split,
    body: Finding,
    counts: Distribution,
    later: Mapping[Site, Interval],
    unexplored: Number,
    lemmas: Lemmas,
) -> Figures:
    """`later` is what the explored runs earn in the epilogue."""
    model, lost = body.whole.model, losses(split, body, counts, lemmas)

    def with_unexplored(earned: Interval, sites: list[Site]) -> Interval:
        return Interval(earned.lower, earned.upper + unexplored * most_earned(split, sites))

    at_sites = {site: with_unexplored(earned, [site]) for site, earned in later.items()}
    figures, rewards = Figures({}, lost, at_sites, split.counting), {}
    for reward in model.on_termination:
        own = figures.less_overflows(body.claims().bounds[f"E({reward})"], [model.totals[reward]])
        sites = [site for site in later if site.reward == reward]
        rewards[reward] = total([own, with_unexplored(total(map(later.__getitem__, sites)), sites)])
    return figures._replace(rewards=rewards)


def losses(
    split: Split, body: Finding, counts: Distribution, lemmas: Lemmas
) -> Mapping[int, Number]:
    """Per variable of the body, at most how much of it comes from runs beyond the limit.

    Weighted by 2 ** (bits * count / (limit + 1)), each of those counts at least 2 ** bits times.
    """
    compiled, automaton, tail = (
        body.whole.compiled,
        body.whole.compiled.automaton,
        counts.tail.upper,
    )
    assert automaton
    if compiled.model.unexplored is None and tail == 0:
        return defaultdict(lambda: ZERO)
    if tail is INF or not is_whole_and_ends(body) or not compiled.model.on_termination:
        return defaultdict(lambda: INF)
    # Any number would do. With this one, the weights rise more slowly than the tail falls.
    fallen = tail.denominator.bit_length() - tail.numerator.bit_length()
    at_the_limit = fallen * split.limit // (counts.degree * counts.unit + 1)
    bits = max(0, min(2 * fallen, 4 * at_the_limit // 5, 1000))
    amounts = (min(int(amount_of(earned, COUNT)), split.limit + 1) for earned in automaton.earnings)
    weights = Fractions.of([above_two_to(bits * mpq(a) / (split.limit + 1)) for a in amounts])
    heavier = replace(
        automaton,
        probability=automaton.probability * weights[automaton.cost],
        traits=automaton.traits._replace(weights="excessive"),
    )
    weighted = model_of(
        heavier, Questions(list(compiled.model.on_termination), bool(compiled.visits))
    )
    twins = dict(twins_of(compiled, weighted))
    wanted = {str(twin): twin for twin in twins.values()}
    bounds = lemmas.prove(OVERFLOWS, Model(weighted.model.system, variables=wanted))
    return {variable: bounds[twin].upper * mpq(1, 1 << bits) for variable, twin in twins.items()}


def is_whole_and_ends(body: Finding) -> bool:
    return body.whole.model.unexplored is None and verdict_of(body.whole.proved) in ALMOST_SURE


def twins_of(plain: Compiled, weighted: Compiled) -> Iterator[tuple[int, int]]:
    """Each figure of all runs, with that of the weighted runs that end."""
    for reward, twin in weighted.model.on_termination.items():
        yield plain.model.totals[reward], twin
    if (visits := plain.visits) and (twins := weighted.terminating_visits):
        yield from zip(visits.activations.tolist(), twins.activations.tolist(), strict=True)
        yield from ((variable, twins.sites[site]) for site, variable in visits.sites.items())


def above_two_to(power: Rational) -> Rational:
    """Between whole powers, the curve is below its chord."""
    whole = math.floor(power)
    return (1 << int(whole)) * (1 + power - whole)
