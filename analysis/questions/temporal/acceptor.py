"""The deterministic automaton of a formula, built as far as the program's traces lead it.

A state is what is left of each temporal part under the outermost connectives. Monitors decide
whether a trace is accepted. Each runs on its own: side by side, their states would multiply.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

from .logic import FALSE, TRUE, Logic, Normal, Numbering
from .monitors import Monitor, Monitors, Oracle
from .syntax import Formula

HOLDS, FAILS = -1, -2  # the states in which the rest of the trace does not matter
CONNECTIVES = ("!", "&&", "||", "->", "<->")


class Acceptor:
    def __init__(self, formula: Formula) -> None:
        self.formula, self.logic = _spread(formula), Logic()
        self.parts = {part: self.logic.normal(part, True) for part in _temporal_parts(self.formula)}
        self.monitors = Monitors(self.logic)
        self.states: Numbering[tuple[Normal, ...]] = Numbering()
        self.step, self.number = cache(self._step), cache(self._number)
        self.start = self.number(tuple(self.parts.values()))

    def _number(self, rests: tuple[Normal, ...]) -> int:
        known = map({TRUE: True, FALSE: False}.get, rests)
        verdict = _value(self.formula, dict(zip(self.parts, known, strict=True)))
        return self.states.number(rests) if verdict is None else HOLDS if verdict else FAILS

    def _step(self, state: int, letter: str) -> int:
        if state in (HOLDS, FAILS):
            return state
        self.logic.spend(len(self.parts))
        return self.number(tuple(self.logic.after(r, letter) for r in self.states.items[state]))

    def read(self, state: int, word: Iterable[str]) -> int:
        for letter in word:
            state = self.step(state, letter)
        return state

    def accepts(self, state: int, marks_forever: Oracle) -> bool:
        """Of the traces that go on from the state, and of which the oracle speaks."""
        if state in (HOLDS, FAILS):
            return state == HOLDS
        parts = zip(self.parts.items(), self.states.items[state], strict=True)
        values = {p: self.monitors.holds(whole, rest, marks_forever) for (p, whole), rest in parts}
        return bool(_value(self.formula, values))

    def accepts_forever(self, state: int, word: Sequence[str]) -> bool:
        """Of the trace that goes on from the state by repeating the word."""

        def marks_forever(monitor: Monitor, own: int) -> bool:
            marks: dict[int, bool] = {}
            while own not in marks:
                following, marks[own] = monitor.read(own, word)
                own = following
            return any(list(marks.values())[list(marks).index(own) :])

        return self.accepts(state, marks_forever)


def _spread(formula: Formula) -> Formula:
    """`G (a && b)` as `G a && G b`, and `F (a || b)` as `F a || F b`: smaller parts."""
    operator, operands = formula.operator, tuple(map(_spread, formula.operands))
    if operands and (operator, operands[0].operator) in (("G", "&&"), ("F", "||")):
        parts = (_spread(Formula(operator, (part,))) for part in operands[0].operands)
        return Formula(operands[0].operator, tuple(parts))
    return formula._replace(operands=operands) if operator in CONNECTIVES else formula


def _temporal_parts(formula: Formula) -> Iterator[Formula]:
    if formula.operator not in CONNECTIVES:
        yield formula
        return
    for operand in formula.operands:
        yield from _temporal_parts(operand)


def _value(formula: Formula, parts: Mapping[Formula, bool | None]) -> bool | None:
    """None stands for a value that is not known."""
    if formula.operator not in CONNECTIVES:
        return parts[formula]
    values = [_value(operand, parts) for operand in formula.operands]
    if formula.operator in ("!", "->") and values[0] is not None:
        values[0] = not values[0]
    if formula.operator == "<->":
        return None if None in values else values[0] == values[1]
    decisive = formula.operator != "&&"
    return decisive if decisive in values else None if None in values else not decisive
