"""Seeded runs of any model, counted and averaged."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from random import Random, SystemRandom
from typing import Any, NamedTuple

from ...lang.interpreter.runs import Chance, Run
from ...lang.source.diagnostics import input_error
from ...lang.source.text import Span
from .estimates import Average, Estimate, proportion
from .summary import (
    DEFAULT_RUNS,
    DEFAULT_STEPS,
    STEP_BUDGET,
    SampledOutcome,
    SampledReward,
    Simulation,
)

_KINDS = ("return", "reached", "avoided", "rejected", "error")
_UNFINISHED = ("cut-off", "lost")


class Sampling(NamedTuple):
    """Without `runs`, as many as fit into STEP_BUDGET, up to DEFAULT_RUNS.

    The budget counts steps and not seconds, so that a seed fixes the result on any machine.
    """

    runs: int | None = None
    seed: int | None = None
    step_limit: int = DEFAULT_STEPS
    progress: Callable[[str], None] | None = None


def sampled(
    file: str, run: Callable[[Chance], Run], tally: "Tally", sampling: Sampling
) -> Simulation:
    runs, seed, step_limit, progress = sampling
    for option, value, least in (("runs", runs, 1), ("seed", seed, 0), ("steps", step_limit, 1)):
        if value is not None and value < least:
            raise input_error("bad-option", f"--{option} must be at least {least}")
    seed = SystemRandom().randrange(10**6) if seed is None else seed
    chance = SeededChance(seed)
    wanted, budget = (DEFAULT_RUNS, STEP_BUDGET) if runs is None else (runs, math.inf)
    while tally.runs < wanted and budget > 0:
        if progress:
            progress(f"simulating run {tally.runs + 1:,}")
        ended = run(chance)
        tally.add(ended)
        # Fractions that outgrow their limit take few steps, but slow ones.
        budget -= step_limit if ended.kind == "cut-off" else int(ended.rewards["runtime"])
    return Simulation(
        file=file,
        seed=seed,
        runs=tally.runs,
        step_limit=step_limit,
        cut_off=tally.unfinished["cut-off"],
        lost=tally.unfinished["lost"],
        is_out_of_budget=tally.runs < wanted,
        outcomes=tally.outcomes(),
        termination=proportion(tally.endings.total(), tally.runs),
        mean=tally.mean.estimate(),
        rewards={
            name: SampledReward(_not_negative(total), _not_negative(given_termination))
            for name, (total, given_termination) in tally.rewards.items()
        },
    )


class SeededChance:
    """Draws with exactly the given probabilities, however small."""

    def __init__(self, seed: int) -> None:
        self._below = Random(seed).randrange

    def choose(self, weights: Sequence[Fraction]) -> int:
        ratios = [weight.as_integer_ratio() for weight in weights]
        tickets = math.lcm(*[denominator for _, denominator in ratios])
        ticket = self._below(tickets)
        for index, (numerator, denominator) in enumerate(ratios):
            ticket -= numerator * (tickets // denominator)
            if ticket < 0:
                return index
        raise ValueError("the weights add up to less than 1")

    def pick(self, low: int, high: int) -> int:
        return low + self._below(high - low + 1)


class Tally:
    def __init__(self, rewards: Sequence[str], observes: bool) -> None:
        self.observes, self.runs = observes, 0
        self.unfinished: Counter[str] = Counter()
        self.endings: Counter[tuple[Any, Any, Span | None]] = Counter()
        self.mean = Average()
        self.rewards = {name: (Average(), Average()) for name in rewards}

    def add(self, ended: Run) -> None:
        self.runs += 1
        for name, (total, given_termination) in self.rewards.items():
            total.add(ended.rewards[name])
            if ended.kind not in _UNFINISHED:
                given_termination.add(ended.rewards[name])
        if ended.kind in _UNFINISHED:
            self.unfinished[ended.kind] += 1
            return
        self.endings[ended.kind, ended.value, ended.span] += 1
        if isinstance(ended.value, int | Fraction) and not isinstance(ended.value, bool):
            self.mean.add(ended.value)

    def outcomes(self) -> tuple[SampledOutcome, ...]:
        accepted = self.runs - self.endings["rejected", None, None]
        outcomes = [
            SampledOutcome(
                kind,
                value,
                span,
                count,
                proportion(count, self.runs),
                proportion(count, accepted) if self.observes and kind == "return" else None,
            )
            for (kind, value, span), count in self.endings.items()
        ]
        return tuple(sorted(outcomes, key=_reading_order))


def _reading_order(outcome: SampledOutcome) -> tuple[Any, ...]:
    place = outcome.span and (outcome.span.source.name, outcome.span.start, outcome.span.end)
    return _KINDS.index(outcome.kind), place, outcome.value


def _not_negative(reward: Average) -> Estimate | None:
    estimate = reward.estimate()
    if estimate is None or estimate.interval is None:
        return estimate
    lower, upper = estimate.interval
    return Estimate(estimate.value, (max(lower, Decimal(0)), upper))
