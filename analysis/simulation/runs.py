"""Seeded runs of the reference interpreter, counted and averaged."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from random import Random, SystemRandom
from typing import Any

from ...compiler.flow.stack_patterns import StackWatch
from ...lang.interpreter.runs import CallStack, Run, run
from ...lang.source.diagnostics import did_you_mean, input_error
from ...lang.source.literals import abbreviate
from ...lang.source.text import Span
from ...lang.types.typed import BUILT_IN_REWARDS, Program
from ...lang.types.values import RATIO, IntType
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


def simulate(
    program: Program,
    *,
    runs: int | None = None,
    seed: int | None = None,
    step_limit: int = DEFAULT_STEPS,
    rewards: Sequence[str] = (),
    reach: Sequence[str] = (),
    avoid: Sequence[str] = (),
    progress: Callable[[str], None] | None = None,
) -> Simulation:
    """Without `runs`, as many as fit into STEP_BUDGET, up to DEFAULT_RUNS.

    The budget counts steps and not seconds, so that a seed fixes the result on any machine.
    """
    _check_options(program, runs, seed, step_limit, rewards)
    stop_at = LabelWatch(program, reach, avoid) if reach or avoid else None
    seed = SystemRandom().randrange(10**6) if seed is None else seed
    chance, tally = SeededChance(seed), _Tally(program, rewards)
    wanted, budget = (DEFAULT_RUNS, STEP_BUDGET) if runs is None else (runs, math.inf)
    while tally.runs < wanted and budget > 0:
        if progress:
            progress(f"simulating run {tally.runs + 1:,}")
        ended = run(program, chance, step_limit, stop_at)
        tally.add(ended)
        # Fractions that outgrow their limit take few steps, but slow ones.
        budget -= step_limit if ended.kind == "cut-off" else int(ended.rewards["runtime"])
    return Simulation(
        file=program.sources[0].name,
        seed=seed,
        runs=tally.runs,
        step_limit=step_limit,
        cut_off=tally.cut_off,
        is_out_of_budget=tally.runs < wanted,
        outcomes=tally.outcomes(),
        termination=proportion(tally.runs - tally.cut_off, tally.runs),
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


class LabelWatch:
    """The interpreter's `stop_at` for `--reach` and `--avoid`."""

    def __init__(self, program: Program, reach: Sequence[str], avoid: Sequence[str]) -> None:
        watch = StackWatch(program, reach, avoid)
        self._triggers = {label: list(watch.triggers(label)) for label in program.labels}
        self._push = {name: watch.pusher(name) for name in program.procedures}
        self._path: list[tuple[CallStack, int]] = []  # the last stack seen, frame by frame

    def __call__(self, label: str, stack: CallStack) -> str | None:
        for kind, matches in self._triggers[label]:
            if matches is None or matches(self._state(stack)):
                return kind
        return None

    def _state(self, stack: CallStack) -> int:
        """The automaton's state, at the cost of only the frames that are new since last time."""
        path, new = self._path, []
        while stack.below is not None and (
            stack.depth > len(path) or path[stack.depth - 1][0] is not stack
        ):
            new.append(stack)
            stack = stack.below
        del path[stack.depth :]
        state = path[-1][1] if path else StackWatch.EMPTY_STACK
        for frame in reversed(new):
            state = self._push[frame.top](state)
            path.append((frame, state))
        return state


class _Tally:
    def __init__(self, program: Program, rewards: Sequence[str]) -> None:
        assert program.main
        self.observes = program.observes
        self.has_mean = program.main.result == RATIO or isinstance(program.main.result, IntType)
        self.runs = self.cut_off = 0
        self.endings: Counter[tuple[Any, Any, Span | None]] = Counter()
        self.mean = Average()
        self.rewards = {name: (Average(), Average()) for name in rewards}

    def add(self, ended: Run) -> None:
        self.runs += 1
        for name, (total, given_termination) in self.rewards.items():
            total.add(ended.rewards[name])
            if ended.kind != "cut-off":
                given_termination.add(ended.rewards[name])
        if ended.kind == "cut-off":
            self.cut_off += 1
            return
        self.endings[ended.kind, ended.value, ended.span] += 1
        if self.has_mean and isinstance(ended.value, int | Fraction):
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


def _check_options(
    program: Program, runs: int | None, seed: int | None, step_limit: int, rewards: Sequence[str]
) -> None:
    for option, value, least in (("runs", runs, 1), ("seed", seed, 0), ("steps", step_limit, 1)):
        if value is not None and value < least:
            raise input_error("bad-option", f"--{option} must be at least {least}")
    source = program.sources[0]
    if program.main is None:
        end = len(source.text.rstrip())
        help = "add one, or name a call to simulate with --entry"
        if names := [name for name, each in program.procedures.items() if not each.parameters]:
            help += f" '{names[-1]}()'"
        message = "the program has no main block"
        raise input_error("no-main-block", message, Span(source, end, end), help)
    known = (*BUILT_IN_REWARDS, *program.rewards)
    for name in rewards:
        if name not in known:
            help = did_you_mean(name, known) or f"its rewards are {', '.join(known)}"
            message = f"the program has no reward `{abbreviate(name)}`"
            raise input_error("unknown-reward", message, help=help, path=source.name)
