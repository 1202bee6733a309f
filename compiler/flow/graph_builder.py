"""The growing control-flow graph that lowering writes into."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import NamedTuple

from gmpy2 import mpq

from ...lang.source.text import Span
from ...lang.types.typed import Variable
from ...lang.types.values import BOOL, RATIO, ArrayType, EnumType, IntType, Type, Value, scalar_of
from . import cfg
from .flat_values import is_shown_otherwise
from .formulas import Formula, Range, combine, within

MAX_RATIO_BITS = 1 << 16  # a run that stores a longer fraction counts as unexplored
MAX_FORMULA_DEPTH = 20  # Python's own parser limits nesting


class Counting(NamedTuple):
    """The rewards to count, and whether to tell apart the places where they are earned."""

    rewards: Collection[str]
    by_place: bool


class GraphBuilder:
    def __init__(self, global_variables: Iterable[Variable], counting: Counting) -> None:
        self.counting = counting
        self.integers: set[str] = set()
        self.names: dict[str, str] = {}
        self.types: dict[str, Type] = {}
        self.constants: dict[str, object] = {}
        self.variables: dict[Variable, Formula] = {}
        self.blocks: dict[int, cfg.Block] = {}
        self.block_count = 0
        self.procedure = cfg.MAIN
        self.globals = frozenset(self.variable(variable).text for variable in global_variables)
        self.open(self.new_block())

    def new_block(self) -> int:
        self.block_count += 1
        return self.block_count - 1

    def open(self, block: int, loop: Span | None = None) -> None:
        self.current, self.loop = block, loop
        self.instructions: list[cfg.Instruction] = []

    def close(self, terminator: cfg.Terminator, then_open: int, loop: Span | None = None) -> None:
        finished = cfg.Block(self.procedure, tuple(self.instructions), terminator, self.loop)
        self.blocks[self.current] = finished
        self.open(then_open, loop)

    def fresh(self, name: str, range: Range | None = None) -> Formula:
        variable = f"v{len(self.names)}"
        self.names[variable] = name
        return Formula(variable, frozenset((variable,)), range)

    def temporary(self, span: Span, range: Range | None = None) -> Formula:
        text = " ".join(span.source.text[span.start : min(span.end, span.start + 80)].split())
        return self.fresh(f"`{text if len(text) <= 24 else text[:21] + '...'}`", range)

    def variable(self, variable: Variable) -> Formula:
        if variable not in self.variables:
            self.variables[variable] = self.fresh(variable.name, range_of(variable.type))
            self.note_look(self.variables[variable], variable.type)
        return self.variables[variable]

    def note_type(self, formula: Formula, type: Type) -> None:
        if formula.text in self.names and (type == BOOL or isinstance(type, IntType | EnumType)):
            self.integers.add(formula.text)
        self.note_look(formula, type)

    def note_look(self, formula: Formula, type: Type) -> None:
        """Keeps the type of a variable that cannot be shown without it."""
        if formula.text in self.names and is_shown_otherwise(type):
            self.types[formula.text] = type

    def constant(self, value: object, range: Range | None = None) -> Formula:
        name = f"k{len(self.constants)}"
        self.constants[name] = value
        return Formula(name, range=range)

    def literal(self, value: Value) -> Formula:
        items = value if isinstance(value, tuple) else (value,)
        integers = [item for item in items if type(item) is int]
        range = (min(integers), max(integers)) if len(integers) == len(items) else None
        if isinstance(value, int) and abs(value) < 10**18:
            return Formula(f"({value})", range=range)
        return self.constant(machine_value(value), range)

    def set(self, target: Formula, value: Formula) -> None:
        self.instructions.append(cfg.Set(target.text, value))

    def saved(self, value: Formula, span: Span) -> Formula:
        """The value as it is now, in a form that is cheap to repeat and that no call changes."""
        if value.depth == 0 and not value.reads & self.globals:
            return value
        copy = self.temporary(span, value.range)
        self.set(copy, value)
        return copy

    def shallow(self, value: Formula, span: Span) -> Formula:
        return value if value.depth < MAX_FORMULA_DEPTH else self.saved(value, span)

    def site(self, reward: str, span: Span) -> cfg.Site:
        return cfg.Site(reward, span if self.counting.by_place else None)

    def pay(self, reward: str, span: Span, amount: Formula | None = None) -> None:
        if reward in self.counting.rewards:
            self.instructions.append(cfg.Pay(self.site(reward, span), amount))

    def pass_label(self, name: str, span: Span) -> None:
        """A payment with an amount keeps its place in the order of a cost."""
        if cfg.LABELS in self.counting.rewards:
            site = self.site(cfg.LABELS, span)._replace(label=name)
            self.instructions.append(cfg.Pay(site, self.literal(1)))

    def check(self, condition: Formula, otherwise: cfg.Ending) -> None:
        self.instructions.append(cfg.Check(condition, otherwise))

    def require(self, condition: Formula, message: str, span: Span) -> None:
        self.check(condition, cfg.Ending("error", message, span))

    def fitted(self, value: Formula, type: Type, holder: str, span: Span) -> Formula:
        """The value, checked against the type of the variable or result that is to hold it."""
        scalar = scalar_of(type)
        if scalar == RATIO and value.reads:
            value = self.saved(value, span)
            self.note_look(value, type)
            test = "all(map(is_short, {}))" if isinstance(type, ArrayType) else "is_short({})"
            self.check(combine(test, value), cfg.UNEXPLORED)
        if not isinstance(scalar, IntType) or within(value.range, (scalar.low, scalar.high)):
            return value
        value = self.saved(value, span)
        self.note_look(value, type)
        test = "{1} <= min({0}) and max({0}) <= {2}" if scalar is not type else "{1} <= {0} <= {2}"
        condition = combine(test, value, self.literal(scalar.low), self.literal(scalar.high))
        self.require(condition, f"{holder} is out of the range of {scalar}", span)
        return value


def range_of(type: Type) -> Range | None:
    scalar = scalar_of(type)
    if isinstance(scalar, EnumType):
        return 0, len(scalar.members) - 1
    return (scalar.low, scalar.high) if isinstance(scalar, IntType) else None


def machine_value(value: Value) -> object:
    if isinstance(value, tuple):
        return tuple(map(machine_value, value))
    return mpq(value) if isinstance(value, Fraction) else value
