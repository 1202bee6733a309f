"""Checks that some variables are counts: all that is added to them is held exactly once.

Then at every step, the counts that are not spent add up to all that was added so far.
"""

from collections.abc import Set
from typing import NamedTuple

from ...flow import cfg
from ...flow.formulas import Formula
from .steps import Steps, closure
from .sums import RangeCheck, addends, as_range_check, as_sum, reads_only_their_sum


class Holding(NamedTuple):
    """The counts that may hold more than 0, and those whose value may have moved on."""

    full: frozenset[str]
    spent: frozenset[str]


class Holdings:
    """Follows all paths from the start to a cut. The variables are counts if none is blamed."""

    def __init__(self, steps: Steps, counts: frozenset[str]) -> None:
        self.steps, self.counts = steps, counts
        self.misread: set[str] = set()  # not just added to a count, or rolled back by a query
        self.lost: set[str] = set()  # dropped, used twice, or lowered
        self.rivals: set[str] = set()  # read at a cut, beside another count
        self.cuts: set[int] = set()
        self.checks: dict[int, RangeCheck] = {}
        self.is_undivided = True  # at most one count is full, in all frames together
        self.before: dict[int, Holding] = {}
        self.pending: list[int] = []
        self.reach(steps.graph.routines[cfg.MAIN].entry, Holding(frozenset(), counts))
        while self.pending:
            self.follow(self.pending.pop())

    def reach(self, index: int, holding: Holding) -> None:
        old = self.before.get(index, holding)
        joined = Holding(old.full | holding.full, old.spent | holding.spent)
        if joined != self.before.get(index):
            self.before[index] = joined
            self.pending.append(index)

    def follow(self, index: int) -> None:
        steps, holding = self.steps, self.before[index]
        self.is_undivided &= len(holding.full) <= 1
        if self.is_cut(index):
            self.cut(index, holding)
            return
        self.misread |= self.misread_at(index)
        self.lost |= self.not_added_at(index)
        match step := steps[index]:
            case cfg.Set() if step.target in self.counts:
                total = as_sum(step.value, self.counts)
                is_zero = total and total.amount == 0 and not total.counts & holding.full
                holding = self.received(self.moved(holding, step.value), {step.target})
                if is_zero:
                    holding = holding._replace(full=holding.full - {step.target})
            case cfg.Check() if check := self.range_check(index):
                self.checks[index] = check
            case cfg.Invoke():
                holding = self.called(index, step, holding)
            case cfg.Leave():
                outputs = set(steps.graph.routines[steps.graph.blocks[index].procedure].outputs)
                self.lost |= (holding.full - outputs) | (holding.spent & outputs)
        for following in steps.next(index):
            self.reach(following, holding)

    def moved(self, holding: Holding, value: Formula) -> Holding:
        added = value.reads & self.counts
        self.lost |= added & holding.spent
        return Holding(holding.full - added, holding.spent | added)

    def received(self, holding: Holding, targets: Set[str]) -> Holding:
        self.lost |= targets & holding.full
        return Holding(holding.full | targets, holding.spent - targets)

    def called(self, index: int, call: cfg.Invoke, holding: Holding) -> Holding:
        steps, callee = self.steps, self.steps.graph.routines[call.procedure]
        inputs = steps.live[callee.entry] & self.counts
        for name in inputs:
            holding = self.moved(holding, steps.assignments(index)[name])
        self.is_undivided &= not holding.full
        self.reach(callee.entry, Holding(inputs, self.counts - inputs))
        for retried in closure([callee.entry], steps.following) if call.retry else ():
            self.misread |= self.counts.intersection(steps.assignments(retried))
        return self.received(holding, self.counts.intersection(callee.outputs))

    def misread_at(self, index: int) -> set[str]:
        step, counts = self.steps[index], self.counts
        if isinstance(step, cfg.Pick):
            return {step.target, step.low, step.high} & counts
        if not isinstance(step, cfg.Set | cfg.Invoke):
            return set() if self.range_check(index) else set(cfg.reads(step) & counts)
        assigned = self.steps.assignments(index).items()
        return {
            name
            for target, value in assigned
            for name in value.reads & counts
            if target not in counts or name not in addends(value)
        }

    def not_added_at(self, index: int) -> set[str]:
        """The counts that the step sets to anything but a sum."""
        assigned = self.steps.assignments(index).items()
        return {v for v, value in assigned if v in self.counts and not as_sum(value, self.counts)}

    def range_check(self, index: int) -> RangeCheck | None:
        """That of a count, if it can only fail by too large a value."""
        check = as_range_check(self.steps[index], self.steps.graph)
        if check is None or check.variable not in self.counts or check.high < 0:
            return None
        earlier = [i for i in self.steps.reachable if check.low > 0 and index in self.steps.next(i)]
        floors = [self.steps.assignments(i).get(check.variable) for i in earlier]
        is_set = floors and all(isinstance(self.steps[i], cfg.Set) for i in earlier)
        is_high = is_set and all(f and f.range and f.range[0] >= check.low for f in floors)
        return check if check.low <= 0 or is_high else None

    def is_cut(self, index: int) -> bool:
        """Whether the count is complete here, so that the rest of the main block may read it."""
        steps = self.steps
        if steps.graph.blocks[index].procedure != cfg.MAIN or index not in steps.bounds:
            return False
        step, read = steps[index], steps.reads(index) & self.counts
        is_copied = isinstance(step, cfg.Set) and read & steps.live_after(index)
        if isinstance(step, cfg.Leave) or is_copied:
            return True
        if self.misread_at(index) or self.not_added_at(index):
            return True
        return bool(read) and self.reads_one_number(index) and not steps.may_draw(index)

    def reads_one_number(self, index: int) -> bool:
        """Whether all from here on depends on the counts only by their sum."""
        steps, step, live = self.steps, self.steps[index], self.steps.live[index] & self.counts
        if len(live) <= 1:
            return True
        if live & steps.live_after(index) or not isinstance(step, cfg.Set | cfg.Check | cfg.Branch):
            return False
        formula = step.value if isinstance(step, cfg.Set) else step.condition
        return reads_only_their_sum(formula, live)

    def cut(self, index: int, holding: Holding) -> None:
        self.cuts.add(index)
        if live := self.steps.live[index] & self.counts:
            self.lost |= (holding.full - live) | (holding.spent & live)
            self.rivals |= set() if self.reads_one_number(index) else live
