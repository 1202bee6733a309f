"""Packs each choice that only computes one value into a single assignment, and unpacks it again.

Such a *sample* cannot fail, loop or call, and costs the same whichever way it goes. Its cost is
paid in front of it. So it can be dropped or moved like any other assignment.
"""

from collections.abc import Sequence, Set
from typing import NamedTuple

from ...flow import cfg
from ...flow.formulas import Formula
from ..groundwork.drafts import Draft
from ..groundwork.flow import Flow
from ..groundwork.steps import IMPOSSIBLE, leading_to

TICK = cfg.Pay(cfg.Site("runtime"))


class Sample(NamedTuple):
    choice: cfg.Branch | cfg.Draw | cfg.Pick
    arms: Sequence[Sequence[cfg.Set]]
    writes: frozenset[str]  # besides its target, variables that are dead after it
    draws: int


class Packed:
    """The formula of a sample is only a key of `samples`, with the variables that it reads."""

    def __init__(self, flow: Flow, packs_selections: bool = True) -> None:
        self.packs_selections = packs_selections  # choices whose arms have inputs of their own
        self.samples: dict[str, Sample] = {}
        self.draft, self.live = Draft(flow.graph), flow.live
        self.entering = {index: len(sources) for index, sources in flow.predecessors.items()}
        for index in reversed(range(len(flow.blocks))):
            self.pack(index)
        self.flow = self.draft.finished()

    def writes(self, step: cfg.Set) -> frozenset[str]:
        sample = self.samples.get(step.value.text)
        return sample.writes if sample else frozenset([step.target])

    def draws(self, step: object) -> int:
        sample = self.samples.get(step.value.text) if isinstance(step, cfg.Set) else None
        return sample.draws if sample else int(isinstance(step, cfg.Draw | cfg.Pick))

    def pack(self, index: int) -> None:
        blocks = self.draft.blocks
        _, instructions, choice, _ = blocks[index]
        packed: list[cfg.Instruction]
        if isinstance(choice, cfg.Pick) and choice.fault == IMPOSSIBLE:
            packed, join = [self.sample(choice.target, choice, [[]])], choice.next
        elif isinstance(choice, cfg.Branch) or (
            isinstance(choice, cfg.Draw) and choice.fault == IMPOSSIBLE
        ):
            arms = [blocks[arm] for arm in cfg.successors(choice)]
            end = arms[0].terminator
            if not isinstance(end, cfg.Jump) or (costs := self.common_costs(arms)) is None:
                return
            if any(not isinstance(a.terminator, cfg.Jump) or a.terminator != end for a in arms):
                return
            sets = [
                [step for step in arm.instructions if isinstance(step, cfg.Set)] for arm in arms
            ]
            outputs = self.live.at_start[end.next] & {step.target for arm in sets for step in arm}
            if len(outputs) > 1 or not (self.packs_selections or is_closed(choice, sets, outputs)):
                return
            packed = [*costs, *(self.sample(output, choice, sets) for output in outputs)]
            join = end.next
            self.entering[join] -= len(arms) - 1
        else:
            return
        if self.entering[join] == 1:
            self.draft.edit(
                index, (*instructions, *packed, *blocks[join].instructions), blocks[join].terminator
            )
        else:
            self.draft.edit(index, (*instructions, *packed), cfg.Jump(join))

    def common_costs(self, arms: Sequence[cfg.Block]) -> list[cfg.Instruction] | None:
        """What each arm pays. A runtime that nobody asks for is that of the slowest arm."""
        costs = [effects(arm) for arm in arms]
        if not all(isinstance(c, cfg.Pay) and not c.amount for each in costs for c in each):
            return None
        slowest = 0
        if not self.draft.graph.needs_runtime:
            slowest = max(each.count(TICK) for each in costs)
            costs = [[cost for cost in each if cost != TICK] for each in costs]
        return [*[TICK] * slowest, *costs[0]] if all(each == costs[0] for each in costs) else None

    def sample(
        self,
        target: str,
        choice: cfg.Branch | cfg.Draw | cfg.Pick,
        arms: Sequence[Sequence[cfg.Set]],
    ) -> cfg.Set:
        reads, kept = cfg.reads(choice), []
        for arm in arms:
            live, needed = set() if isinstance(choice, cfg.Pick) else {target}, []
            for step in reversed(arm):
                if step.target in live:
                    live = live - {step.target} | step.value.reads
                    needed.append(step)
            reads |= live
            kept.append(needed[::-1])
        inner = [step for arm in kept for step in arm]
        writes = frozenset([target]).union(*map(self.writes, inner))
        key = f"sample{len(self.samples)}"
        self.samples[key] = Sample(choice, kept, writes, sum(map(self.draws, [choice, *inner])))
        return cfg.Set(target, Formula(key, reads))

    def unpacked(self, flow: Flow) -> Flow:
        draft = Draft(flow.graph)

        def chain(procedure: str, steps: Sequence[cfg.Instruction], end: cfg.Terminator) -> int:
            """A new block that begins the steps."""
            plain: list[cfg.Instruction] = []
            for step in reversed(steps):
                if not isinstance(step, cfg.Set) or step.value.text not in self.samples:
                    plain.append(step)
                    continue
                sample, join = (
                    self.samples[step.value.text],
                    cfg.Jump(draft.add(procedure, plain[::-1], end)),
                )
                arms = [chain(procedure, arm, join) for arm in sample.arms]
                plain, end = [], leading_to(sample.choice, arms)
            return draft.add(procedure, plain[::-1], end)

        for index, (procedure, instructions, terminator, _) in enumerate(flow.blocks):
            draft.edit(index, (), cfg.Jump(chain(procedure, instructions, terminator)))
        return draft.finished()


def is_closed(choice: cfg.Terminator, arms: Sequence[Sequence[cfg.Set]], outputs: Set[str]) -> bool:
    """Whether the arms need nothing from before that the choice itself does not."""
    known = cfg.reads(choice) | outputs | {step.target for arm in arms for step in arm}
    return all(step.value.reads <= known for arm in arms for step in arm)


def effects(block: cfg.Block) -> list[cfg.Instruction]:
    return [step for step in block.instructions if not isinstance(step, cfg.Set)]
