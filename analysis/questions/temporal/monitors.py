"""Whether a formula holds, by the Master Theorem. See docs/internals/endless.md.

A set of atoms is a number, as in a conjunction. `recurring` are the U atoms that hold infinitely
often, and `lasting` the W atoms that hold from some point on.
"""

from collections.abc import Callable, Iterable
from functools import cache
from typing import TypeAlias

from .logic import FALSE, TRUE, Logic, Normal, Numbering, bits


class Monitor:
    """Follows a formula until it is `goal`. Then it sets a mark, and begins again.

    It begins with `fresh(rest)`, where `rest` is what is left of `whole` by then.
    """

    def __init__(
        self, logic: Logic, goal: Normal, whole: Normal, fresh: Callable[[Normal], Normal]
    ) -> None:
        self.logic, self.goal, self.fresh = logic, goal, fresh
        self.states: Numbering[tuple[Normal, Normal]] = Numbering()
        self.step = cache(self._step)
        self.start = self.beginning(whole)

    def beginning(self, rest: Normal) -> int:
        return self.number(rest, self.fresh(rest))

    def number(self, rest: Normal, own: Normal) -> int:
        never_marks = own in (TRUE, FALSE) and own != self.goal
        return self.states.number((TRUE if never_marks else rest, own))

    def _step(self, state: int, letter: str) -> tuple[int, bool]:
        rest, own = (self.logic.after(part, letter) for part in self.states.items[state])
        return (self.beginning(rest), True) if own == self.goal else (self.number(rest, own), False)

    def read(self, state: int, word: Iterable[str]) -> tuple[int, bool]:
        """The state after the word, and whether there was a mark on the way."""
        has_marked = False
        for letter in word:
            state, marks = self.step(state, letter)
            has_marked |= marks
        return state, has_marked


# Whether the monitor, from this state on, marks infinitely often on the traces in question.
Oracle: TypeAlias = Callable[[Monitor, int], bool]


class Monitors:
    def __init__(self, logic: Logic) -> None:
        self.logic = logic
        self.weakened, self.strengthened = cache(self._weakened), cache(self._strengthened)
        self.repeating, self.following = cache(self._repeating), cache(self._following)

    def holds(self, whole: Normal, rest: Normal, marks_forever: Oracle) -> bool:
        """Whether `rest`, which is what is left of `whole`, holds. Inner atoms are judged first."""
        if rest in (TRUE, FALSE):
            return rest == TRUE
        logic, recurring, lasting = self.logic, 0, 0
        atoms = list(bits(logic.atoms_in(rest)))
        below_untils = [logic.inside[n] for n in atoms if logic.atoms[n].kind == "U"]
        for number in atoms:
            kind, itself = logic.atoms[number].kind, frozenset({1 << number})
            if kind == "U":
                monitor = self.repeating(
                    TRUE, logic.until(TRUE, self.strengthened(itself, lasting))
                )
                recurring |= marks_forever(monitor, monitor.start) << number
            elif kind == "W" and any(inside >> number & 1 for inside in below_untils):
                monitor = self.repeating(
                    FALSE, logic.unless(self.weakened(itself, recurring), FALSE)
                )
                lasting |= (not marks_forever(monitor, monitor.start)) << number
        monitor = self.following(whole, recurring)
        return not marks_forever(monitor, monitor.beginning(rest))

    def _repeating(self, goal: Normal, formula: Normal) -> Monitor:
        return Monitor(self.logic, goal, TRUE, lambda _: formula)

    def _following(self, whole: Normal, recurring: int) -> Monitor:
        return Monitor(self.logic, FALSE, whole, lambda rest: self.weakened(rest, recurring))

    def _weakened(self, formula: Normal, recurring: int) -> Normal:
        """A formula without U: each becomes W if it recurs, and `false` if not."""

        def weak(number: int) -> Normal:
            is_over = self.logic.atoms[number].kind == "U" and not recurring >> number & 1
            if is_over:
                return FALSE
            return self.rebuilt(
                number, lambda part: self.weakened(part, recurring), self.logic.unless
            )

        return self.logic.replaced(formula, weak)

    def _strengthened(self, formula: Normal, lasting: int) -> Normal:
        """A formula without W: each becomes `true` if it lasts, and U if not."""

        def strong(number: int) -> Normal:
            if lasting >> number & 1:
                return TRUE
            return self.rebuilt(
                number, lambda part: self.strengthened(part, lasting), self.logic.until
            )

        return self.logic.replaced(formula, strong)

    def rebuilt(
        self,
        number: int,
        changed: Callable[[Normal], Normal],
        binary: Callable[[Normal, Normal], Normal],
    ) -> Normal:
        kind, left, right, letter = self.logic.atoms[number]
        if letter:
            return frozenset({1 << number})
        return (
            self.logic.next(changed(left)) if kind == "X" else binary(changed(left), changed(right))
        )
