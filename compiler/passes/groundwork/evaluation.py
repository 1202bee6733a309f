"""Which values a term can have in a state, and what a condition tells about that state."""

from collections.abc import Mapping

from ...flow.formulas import Formula
from . import ranges, terms
from .ranges import EITHER, UNKNOWN, State, Values, hull, values_of
from .terms import AT_LEAST, AT_MOST, EQUAL, LESS, MORE, UNEQUAL, Term

OPPOSITE = dict(
    zip(terms.COMPARISONS, (AT_LEAST, MORE, AT_MOST, LESS, UNEQUAL, EQUAL), strict=True)
)
MIRRORED = dict(
    zip(terms.COMPARISONS, (MORE, AT_LEAST, LESS, AT_MOST, EQUAL, UNEQUAL), strict=True)
)


def merged(a: State | None, b: State | None) -> State | None:
    """None is the state in which no run is."""
    if a is None or b is None or a is b:
        return b if a is None else a
    return {v: own if own is b[v] else hull(own, b[v]) for v, own in a.items() if v in b}


class Evaluator:
    def __init__(self, constants: Mapping[str, object]) -> None:
        self.constants = constants
        self.known = {terms.TRUE: values_of(True), terms.FALSE: values_of(False)}

    def formula(self, formula: Formula, state: State) -> Values:
        found = self.values(terms.term_of(formula), state)
        if formula.range and found.kind is int:
            low, high = max(found.low, formula.range[0]), min(found.high, formula.range[1])
            return found._replace(low=low, high=high) if low <= high else found
        return found

    def values(self, term: Term, state: State) -> Values:
        if isinstance(term, int):
            return Values(term, term, int)
        if isinstance(term, str):
            return state.get(term) or self.named(term)
        template, *operands = term
        if template == terms.IF:
            cases = zip(operands[1:], self.cases(operands[0], state), strict=True)
            arms = [self.values(arm, inner) for arm, inner in cases if inner is not None]
            return hull(arms[0], arms[-1]) if arms else UNKNOWN
        if template == terms.NOT or template in terms.COMPARISONS:
            holds, fails = self.cases(term, state)
            return EITHER if (holds is None) == (fails is None) else values_of(fails is None)
        found = [self.values(operand, state) for operand in operands]
        if terms.is_array(term):
            return ranges.array_with(found, len(found))
        match template, found:
            case terms.CELL, [array, index] if array.length:
                table = self.constants.get(operands[0])
                if isinstance(table, tuple) and index.is_single and 0 <= index.low < len(table):
                    return values_of(table[index.low])
                return array._replace(length=None)
            case terms.ROW, [array, _, count] if array.length:
                return array._replace(length=count.low)
            case terms.STORE, [array, _, new, count] if array.length and new.length == count.low:
                return hull(array, new._replace(length=array.length))
            case _, [operand]:
                return ranges.unary(template, operand)
            case _, [left, right]:
                return ranges.arithmetic(template, left, right)
        return UNKNOWN

    def named(self, name: str) -> Values:
        if name not in self.known and name in self.constants:
            self.known[name] = values_of(self.constants[name])
        return self.known.get(name, UNKNOWN)

    def cases(self, condition: Term, state: State | None) -> tuple[State | None, State | None]:
        """The states in which it holds, and those in which it fails."""
        if state is None:
            return None, None
        match condition:
            case (terms.NOT, operand):
                return self.cases(operand, state)[::-1]
            case (terms.IF, first, then, otherwise):
                holds, fails = self.cases(first, state)
                arms = self.cases(then, holds), self.cases(otherwise, fails)
                return merged(arms[0][0], arms[1][0]), merged(arms[0][1], arms[1][1])
            case (template, left, right) if template in terms.COMPARISONS:
                pass
            case _:
                template, left, right = EQUAL, condition, terms.TRUE
        a, b = self.values(left, state), self.values(right, state)
        if a.length or b.length or not (a.kind and b.kind):
            return state, state

        def assuming(relation: str) -> State | None:
            own, other = ranges.narrowed(relation, a, b), ranges.narrowed(MIRRORED[relation], b, a)
            if own is None or other is None:
                return None
            sides = ((left, own, a), (right, other, b))
            news = {v: new for v, new, old in sides if new != old and v in state}
            return {**state, **news} if news else state

        return assuming(template), assuming(OPPOSITE[template])
