"""Reorders the samples of one block so that few values are live at a time, as in a network."""

from collections.abc import Mapping, Sequence, Set
from heapq import nsmallest
from typing import NamedTuple

from ...flow import cfg
from .samples import Packed

FEWEST_SAMPLES, MOST_SAMPLES = 4, 200
EFFORT = 30_000  # about the number of partial orders that are tried


class Prefix(NamedTuple):
    """A beginning of an order. `done` has a bit per step, and the other numbers are guesses."""

    edges: int
    states: int
    done: int
    order: tuple[int, ...]


def reordered(
    packed: Packed, steps: Sequence[cfg.Instruction], outliving: Set[str], sizes: Mapping[str, int]
) -> list[cfg.Instruction]:
    """The best order that a beam search finds, or the given one. All but samples come at once."""
    samples = [position for position, step in enumerate(steps) if packed.draws(step)]
    if not FEWEST_SAMPLES <= len(samples) <= MOST_SAMPLES:
        return list(steps)
    plan = Plan(packed, steps, outliving, sizes)
    given = empty = Prefix(0, plan.first_states, 0, ())
    for position in range(len(steps)):
        given = plan.after(given, position)
    beam = [plan.settled(empty, range(len(steps)))]
    for _ in samples:
        longer: dict[int, Prefix] = {}
        for prefix in beam:
            for position in samples:
                if plan.is_ready(prefix, position):
                    new = plan.settled(plan.after(prefix, position), plan.followers[position])
                    longer[new.done] = min(new, longer.get(new.done, new))
        width = 1 + EFFORT // len(samples) ** 2
        beam = nsmallest(width, longer.values(), key=lambda p: p.edges + 8 * p.states)
    best = min(given, beam[0], key=lambda prefix: prefix.edges)
    assert len(best.order) == len(steps)
    return [steps[position] for position in best.order]


class Plan:
    """Which steps must precede which, and until when each value is live."""

    def __init__(
        self,
        packed: Packed,
        steps: Sequence[cfg.Instruction],
        outliving: Set[str],
        sizes: Mapping[str, int],
    ) -> None:
        self.is_sample = [bool(packed.draws(step)) for step in steps]
        self.needs = [0] * len(steps)
        self.followers: list[list[int]] = [[] for _ in steps]
        # Steps that are no assignments keep their order, as if all of them wrote one variable.
        writer: dict[str, int] = {}
        readers: dict[str, list[int]] = {}
        values: dict[tuple[str, int], int] = {}  # by variable and writer, its readers
        guard: set[int] = set()  # the last check, on which any later formula may rely
        for position, step in enumerate(steps):
            reads = cfg.reads(step)
            writes = packed.writes(step) if isinstance(step, cfg.Set) else {""}
            earlier = {writer[v] for v in reads | writes if v in writer} | guard
            guard = {position} if isinstance(step, cfg.Check) else guard
            for other in sorted(earlier.union(*(readers.pop(v, ()) for v in writes))):
                self.needs[position] |= 1 << other
                self.followers[other].append(position)
            for v in reads:
                readers.setdefault(v, []).append(position)
                value = v, writer.get(v, -1)
                values[value] = values.get(value, 0) | 1 << position
            writer.update(dict.fromkeys(writes, position))
        for v in outliving:
            values[v, writer.get(v, -1)] = values.get((v, writer.get(v, -1)), 0) | 1 << len(steps)
        self.first_states, self.growth = 1, [1] * len(steps)
        self.inputs: list[list[tuple[int, int]]] = [[] for _ in steps]
        for (v, source), users in values.items():
            if source < 0:
                self.first_states *= sizes[v]
            else:
                self.growth[source] *= sizes[v]
            for position in range(len(steps)):
                if users >> position & 1:
                    self.inputs[position].append((users, sizes[v]))

    def is_ready(self, prefix: Prefix, position: int) -> bool:
        return not prefix.done >> position & 1 and not self.needs[position] & ~prefix.done

    def after(self, prefix: Prefix, position: int) -> Prefix:
        done, states = prefix.done | 1 << position, prefix.states * self.growth[position]
        edges = prefix.edges + states * self.is_sample[position]
        for users, size in self.inputs[position]:
            states //= 1 if users & ~done else size
        return Prefix(edges, states, done, (*prefix.order, position))

    def settled(self, prefix: Prefix, candidates: Sequence[int]) -> Prefix:
        """With every step that draws nothing and has become ready."""
        pending = list(candidates)
        for position in pending:
            if not self.is_sample[position] and self.is_ready(prefix, position):
                prefix = self.after(prefix, position)
                pending += self.followers[position]
        return prefix
