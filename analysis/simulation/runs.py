"""Seeded runs of a program on the reference interpreter."""

from collections.abc import Sequence
from functools import partial

from ...compiler.flow.stack_patterns import StackWatch
from ...compiler.problem import Shape
from ...lang.interpreter.runs import CallStack, run
from ...lang.source.diagnostics import did_you_mean, input_error
from ...lang.source.literals import abbreviate
from ...lang.source.text import Span
from ...lang.types.typed import BUILT_IN_REWARDS, Program
from .sampling import Sampling, Tally, sampled
from .summary import Simulation


def simulate_program(program: Program, shape: Shape, sampling: Sampling) -> Simulation:
    _check_options(program, shape.rewards)
    stop_at = LabelWatch(program, shape.reach, shape.avoid) if shape.reach or shape.avoid else None
    one_run = partial(run, program, step_limit=sampling.step_limit, stop_at=stop_at)
    tally = Tally(shape.rewards, program.observes)
    return sampled(program.sources[0].name, one_run, tally, sampling)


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


def _check_options(program: Program, rewards: Sequence[str]) -> None:
    source = program.sources[0]
    if program.main is None:
        end = len(source.text.rstrip())
        help = "end the file with statements in braces, or name a call to simulate with --entry"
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
