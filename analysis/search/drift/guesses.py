"""Tries ever richer forms of a potential, within a fixed amount of work."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress

from ....compiler.budget import Budget
from ....compiler.drift.cuts import Cut, Plan, Unbounded
from ....compiler.drift.paths import Case
from ....compiler.drift.potentials import MAX_FACTORS, Potential
from ....compiler.drift.regions import Box
from ....compiler.drift.rounds import Rounds
from ....compiler.flow import cfg
from ....compiler.flow.liveness import liveness
from ....compiler.passes.slicing import sliced
from ....lang.syntax.nesting import deep_recursion
from .boxes import boxes_and_cases, comparisons
from .heights import Program

# In steps of the simplex method, each about half a microsecond.
WORK_FOR_A_REWARD, WORK_FOR_A_GUESS, WORK_PER_STEP = 3_000_000, 1_200_000, 100
PARTS = (12, 128)
LARGEST_BORDER, INNER_ROUNDS = 32, 12


class Guesses:
    def __init__(self, graph: cfg.Graph, budget: Budget) -> None:
        self.graph, self.budget = sliced(graph), budget
        self.plans = list(plans_for(self.graph))
        self.found: dict[int, tuple[dict[Cut, Box], dict[Cut, list[Case]]] | None] = {}
        self.work = self.limit = 0

    def potential(self, reward: str) -> Potential | None:
        end = self.work + WORK_FOR_A_REWARD
        for degree in range(1, MAX_FACTORS + 1):
            for number in range(len(self.plans)):
                self.limit = min(self.work + WORK_FOR_A_GUESS, end)
                with suppress(Unbounded):
                    if potential := self.guess(reward, number, degree):
                        return potential
        return None

    def guess(self, reward: str, number: int, degree: int) -> Potential | None:
        plan = self.plans[number]
        if number not in self.found:
            self.found[number] = None  # which stays, if the work runs out
            with deep_recursion():
                self.found[number] = boxes_and_cases(Rounds(self.graph, plan, self.spend))
        if not (found := self.found[number]):
            return None
        boxes, cases = found
        program = Program(boxes, degree, self.spend)
        for cut in boxes:
            for case in cases[cut]:
                program.require(cut, case, reward)
        solution = program.solve()
        return solution and Potential(reward, plan, boxes, *solution)

    def spend(self, work: int = WORK_PER_STEP) -> None:
        self.work += work
        if self.work > self.limit:
            raise Unbounded("it takes too much work")
        self.budget.tick()


def plans_for(graph: cfg.Graph) -> Iterator[Plan]:
    """Whole rounds keep most of what relates the variables. Short ones have few cases."""
    blocks = {index: graph.blocks[index] for index in liveness(graph).reachable}
    ways_in = Counter(s for block in blocks.values() for s in cfg.successors(block.terminator))
    joins = [index for index, count in ways_in.items() if count > 1 and not blocks[index].loop]
    picks = any(isinstance(block.terminator, cfg.Pick) for block in blocks.values())
    yield Plan()
    if joins:
        yield Plan(frozenset(joins))
    if picks:
        yield from (Plan(parts=parts) for parts in PARTS)
    if borders := borders_of(graph):
        yield Plan(parts=PARTS[0], borders=borders)
    # A procedure that samples, such as `binomial`, is best followed through each of its rounds.
    inner = (block for block in blocks.values() if block.procedure != cfg.MAIN)
    steps = (step for block in inner for step in block.instructions if isinstance(step, cfg.Set))
    if counters := {step.target for step in steps}.intersection(graph.integers):
        yield Plan(parts=PARTS[0], borders=dict.fromkeys(sorted(counters), range(INNER_ROUNDS)))


def borders_of(graph: cfg.Graph) -> dict[str, list[int]]:
    """Below a small number that it is compared with, each value of a variable is a piece."""
    numbers: defaultdict[str, set[int]] = defaultdict(set)
    for comparison, number in comparisons(graph):
        for operand in (comparison.left, *comparison.comparators):
            if isinstance(operand, ast.Name) and abs(number) <= LARGEST_BORDER:
                numbers[operand.id].add(number)
    borders = {name: list(range(min(0, *ns), max(0, *ns) + 2)) for name, ns in numbers.items()}
    return {**{name: [1] for name in sorted(graph.integers)}, **borders}
