"""The reference interpreter's expressions, as functions of the state. Calls are not made here."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from ..source.text import Span
from ..types.typed import (
    Aggregate,
    Call,
    Choice,
    Element,
    Expression,
    Flip,
    Literal,
    Operation,
    Read,
    Uniform,
    Variable,
)
from ..types.values import (
    RATIO,
    ArrayType,
    IntType,
    Type,
    cells,
    dimensions,
    least_power_bits,
    scalar_of,
)
from .run_state import Ended, Getter, State

MAX_FRACTION_BITS = 2**16

Number = TypeVar("Number", bound=int | Fraction)


@dataclass(frozen=True, eq=False)
class Position(Expression):
    """An index into the array or row `name`, checked."""

    name: str
    length: int
    index: Expression


def positions(name: str, array: Type, indices: Sequence[Expression]) -> list[Position]:
    pairs = enumerate(zip(dimensions(array), indices, strict=False))
    return [
        Position(index.span, index.type, name + "[...]" * depth, row.length, index)
        for depth, (row, index) in pairs
    ]


def _as_ratio(value: Any) -> Any:
    return tuple(map(_as_ratio, value)) if isinstance(value, tuple) else Fraction(value)


def _remainder(dividend: int, divisor: int) -> int:
    return dividend % abs(divisor) if dividend >= 0 else -(-dividend % abs(divisor))


_UNARY: dict[str, Callable[[Any], Any]] = {
    "!": operator.not_,
    "-": operator.neg,
    "ratio": _as_ratio,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
}
_DIVISIONS: dict[str, Callable[[Any, Any], Any]] = {
    "/": lambda dividend, divisor: (dividend - _remainder(dividend, divisor)) // divisor,
    "%": _remainder,
    "//": Fraction,
}
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "min": min,
    "max": max,
}


def _operands(expression: Expression) -> Sequence[Expression]:
    match expression:
        case Element(array=array):
            return positions(array.span.text, array.type, expression.indices)
        case Position():
            return (expression.index,)
        case Operation():
            return expression.operands
        case Aggregate():
            return expression.items
        case Call():
            return expression.arguments
        case Flip():
            return (expression.probability,)
        case Uniform():
            return (expression.low, expression.high)
        case Choice():
            return (*filter(None, expression.weights), *expression.arms)
    return ()


def within_size(number: Number) -> Number:
    """Cuts the run off where arithmetic would take longer than any step limit suggests."""
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > MAX_FRACTION_BITS:
        raise Ended("cut-off")
    return number


def _power(base: int | Fraction, exponent: int, operation: Operation) -> int | Fraction:
    if exponent < 0 and operation.type != RATIO:
        message = "an int has no negative powers; make the base a ratio, as in pow(2.0, n)"
        raise Ended("error", message, operation.span)
    if exponent < 0 and base == 0:
        raise Ended("error", "division by zero", operation.span)
    if least_power_bits(base, exponent) > MAX_FRACTION_BITS:
        raise Ended("cut-off")
    return base**exponent


def range_checked(get: Getter, type: Type, what: str, span: Span) -> Getter:
    element = scalar_of(type)
    if not isinstance(element, IntType):
        return get
    low, high = element.low, element.high

    def fault() -> Ended:
        return Ended("error", f"{what} is out of the range of {element}", span)

    def number(state: State) -> Any:
        if low <= (value := get(state)) <= high:
            return value
        raise fault()

    def array(state: State) -> Any:
        flat: Any = cells(items := get(state))
        if low <= min(flat) and max(flat) <= high:
            return items
        raise fault()

    return array if isinstance(type, ArrayType) else number


def _distribution(given: Sequence[Any], has_remainder: bool) -> tuple[Fraction, ...] | None:
    weights = tuple(map(Fraction, given))
    rest = Fraction(1) - sum(weights)
    if any(weight < 0 for weight in weights) or rest < 0 or (rest and not has_remainder):
        return None
    return (*weights, rest) if has_remainder else weights


class Evaluation:
    """The expressions of one procedure.

    Each local variable has a slot, and so has each expression that an earlier step evaluates.
    """

    def __init__(self, global_slots: Mapping[Variable, int]) -> None:
        self.global_slots = global_slots
        self.slots: dict[Variable | Expression, int] = {}
        self._operands: dict[Expression, Sequence[Expression]] = {}

    def operands(self, expression: Expression) -> Sequence[Expression]:
        """The same objects each time, so that they can have slots."""
        if expression not in self._operands:
            self._operands[expression] = _operands(expression)
        return self._operands[expression]

    def slot(self, owner: Variable | Expression) -> int:
        return self.slots.setdefault(owner, len(self.slots))

    def value(self, expression: Expression) -> Getter:
        if expression in self.slots:
            return self._read(expression)
        return self.computed(expression)

    def computed(self, expression: Expression) -> Getter:
        span = expression.span
        match expression:
            case Literal(value=constant):
                return lambda state: constant
            case Read():
                return self._read(expression.variable)
            case Position():
                return self._position(expression)
            case Element():
                path = [self.value(position) for position in self.operands(expression)]
                array = self.value(expression.array)

                def element(state: State) -> Any:
                    found = array(state)  # no index that is still to be evaluated can change it
                    for position in path:
                        found = found[position(state)]
                    return found

                return element
            case Operation():
                return self._operation(expression)
            case Aggregate():
                items = [self.value(item) for item in expression.items]
                return lambda state: tuple([item(state) for item in items])
            case Flip():
                message = "the probability is not between 0 and 1"
                side = self._draw((expression.probability, None), message, span)
                return lambda state: side(state) == 0
            case Uniform():
                return self._uniform(expression)
            case Choice():
                arm = self.chosen_arm(expression.weights, span)
                arms = [self.value(each) for each in expression.arms]
                return lambda state: arms[arm(state)](state)
        raise TypeError(f"{type(expression).__name__} needs a step of its own")

    def chosen_arm(self, weights: Sequence[Expression | None], span: Span) -> Getter:
        return self._draw(weights, "the weights are negative or do not add up to 1", span)

    def _read(self, owner: Variable | Expression) -> Getter:
        if isinstance(owner, Variable) and owner in self.global_slots:
            slot = self.global_slots[owner]
            return lambda state: state.globals[slot]
        slot = self.slot(owner)
        return lambda state: state.locals[slot]

    def _position(self, checked: Position) -> Getter:
        get, length = self.value(checked.index), checked.length

        def position(state: State) -> Any:
            if 0 <= (found := get(state)) < length:
                return found
            message = f"the index is outside {checked.name}[0..{length - 1}]"
            raise Ended("error", message, checked.span)

        return position

    def _operation(self, operation: Operation) -> Getter:
        symbol, getters = operation.operator, [self.value(each) for each in operation.operands]
        if len(getters) == 1:
            unary, only = _UNARY[symbol], getters[0]
            return lambda state: unary(only(state))
        if symbol == "?:":
            condition, then, otherwise = getters
            return lambda state: then(state) if condition(state) else otherwise(state)
        left, right = getters
        if symbol == "&&":
            return lambda state: left(state) and right(state)
        if symbol == "||":
            return lambda state: left(state) or right(state)
        if symbol == "pow":
            return lambda state: _power(left(state), right(state), operation)

        def divide(dividend: Any, divisor: Any) -> Any:
            if divisor == 0:
                raise Ended("error", "division by zero", operation.span)
            return _DIVISIONS[symbol](dividend, divisor)

        binary = divide if symbol in _DIVISIONS else _BINARY[symbol]
        if operation.type == RATIO:
            return lambda state: within_size(binary(left(state), right(state)))
        return lambda state: binary(left(state), right(state))

    def _uniform(self, uniform: Uniform) -> Getter:
        get_low, get_high = self.value(uniform.low), self.value(uniform.high)

        def pick(state: State) -> int:
            low, high = get_low(state), get_high(state)
            state.samples += 1
            if low > high:
                raise Ended("error", "uniform has no value to choose from", uniform.span)
            return state.chance.pick(low, high)

        return pick

    def _draw(self, weights: Sequence[Expression | None], fault: str, span: Span) -> Getter:
        given, has_remainder = list(filter(None, weights)), weights[-1] is None
        getters = [self.value(weight) for weight in given]
        constants = [weight.value for weight in given if isinstance(weight, Literal)]
        fixed = _distribution(constants, has_remainder) if len(constants) == len(given) else None

        def draw(state: State) -> int:
            found = fixed or _distribution([get(state) for get in getters], has_remainder)
            state.samples += 1
            if found is None:
                raise Ended("error", fault, span)
            return state.chance.choose(found)

        return draw
