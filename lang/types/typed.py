"""The typed tree: a program with its names resolved and its constants folded.

Operands are evaluated from left to right. The docstrings fix the order of checks and
payments, on which the compiler and the reference interpreter must agree.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from ..source.text import Source, Span
from .values import Type, Value

BUILT_IN_REWARDS = ("runtime", "calls", "samples")


@dataclass(frozen=True, eq=False)
class Variable:
    """One declaration: variables of the same name in different scopes are different objects."""

    name: str
    type: Type
    span: Span


@dataclass(frozen=True, eq=False)
class Expression:
    span: Span
    type: Type


@dataclass(frozen=True, eq=False)
class Literal(Expression):
    """Any constant expression, folded. A `ratio` is always a Fraction, and an enum an int."""

    value: Value


@dataclass(frozen=True, eq=False)
class Read(Expression):
    variable: Variable


@dataclass(frozen=True, eq=False)
class Element(Expression):
    """Evaluates and checks each index in turn, then reads the array as it is by then.

    With fewer indices than the array has dimensions, it is a row. `array` spans just the name.
    """

    array: Read | Literal
    indices: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Operation(Expression):
    """An operator with one, two or three operands.

    One: `!`, `-`, `abs`, `floor` and `ceil` of a ratio, and `ratio`, which converts an int (or an
    array of them) wherever a ratio is stored, passed or returned.
    Two: `|| && == != < <= > >= + - * / // %`, where ints and ratios may mix, but `/` and `%` take
    ints only; `min` and `max`, of two ints or two ratios; and `pow`, which has the type of its
    base, and an int as its exponent. Three: `?:`.
    """

    operator: str
    operands: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Aggregate(Expression):
    """An array or a tuple, written out."""

    items: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Call(Expression):
    """Evaluates all arguments, checks their ranges in order, pays one `calls`, and calls."""

    procedure: str
    arguments: tuple[Expression, ...]
    is_query: bool


@dataclass(frozen=True, eq=False)
class Flip(Expression):
    """Like every draw: evaluates its operands, pays one `samples`, checks them, and draws."""

    probability: Expression


@dataclass(frozen=True, eq=False)
class Uniform(Expression):
    """One of `low`..`high`, both included; `uniform(n)` has the bounds 0 and n - 1."""

    low: Expression
    high: Expression


@dataclass(frozen=True, eq=False)
class Choice(Expression):
    """A last weight of None is the remainder."""

    weights: tuple[Expression | None, ...]
    arms: tuple[Expression, ...]


@dataclass(frozen=True, eq=False)
class Statement:
    span: Span


Block: TypeAlias = tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class Assign(Statement):
    """A declaration (with its default filled in), an assignment, or `++` as `+= 1`.

    Evaluates and checks `indices`; if `operator` is one of `+ - * / %`, reads the old value;
    evaluates `value`; checks a divisor, and then the range; stores.
    """

    variable: Variable
    indices: tuple[Expression, ...]
    operator: str | None
    value: Expression


@dataclass(frozen=True, eq=False)
class Discard(Statement):
    """A call of a procedure or a built-in that stands as a statement."""

    call: Expression


@dataclass(frozen=True, eq=False)
class If(Statement):
    condition: Expression
    then: Block
    otherwise: Block


@dataclass(frozen=True, eq=False)
class Loop(Statement):
    """`while`, or `for` with its first part moved before it. `continue` goes on at `update`."""

    condition: Expression
    body: Block
    update: Block


@dataclass(frozen=True, eq=False)
class Prob(Statement):
    """A last weight of None is the remainder."""

    weights: tuple[Expression | None, ...]
    arms: tuple[Block, ...]


@dataclass(frozen=True, eq=False)
class Return(Statement):
    """Checks the range of a procedure's result. The main block's result has no range."""

    value: Expression | None


@dataclass(frozen=True, eq=False)
class Break(Statement):
    pass


@dataclass(frozen=True, eq=False)
class Continue(Statement):
    pass


@dataclass(frozen=True, eq=False)
class Observe(Statement):
    condition: Expression


@dataclass(frozen=True, eq=False)
class Assert(Statement):
    condition: Expression


@dataclass(frozen=True, eq=False)
class Reward(Statement):
    name: str
    amount: Expression


@dataclass(frozen=True, eq=False)
class Label(Statement):
    name: str


@dataclass(frozen=True, eq=False)
class Procedure:
    """`span` covers the whole definition, and `doc` is the comment just above it."""

    name: str
    parameters: tuple[Variable, ...]
    result: Type
    body: Block
    span: Span
    name_span: Span
    doc: str


@dataclass(frozen=True, eq=False)
class Program:
    """A file with all that it imports.

    `main` is the main block, or the call given as the entry. A main block that stands for
    an entry is `return CALL;`, or `CALL;` for a `void` procedure, and pays as such.
    """

    sources: tuple[Source, ...]  # the file itself, then its imports
    constants: Mapping[str, Literal]
    globals: Mapping[Variable, Value]  # with their initial values
    procedures: Mapping[str, Procedure]
    main: Procedure | None
    rewards: tuple[str, ...]  # the program's own
    labels: tuple[str, ...]
    variable_names: frozenset[str]  # of all scopes, for advice on a question that uses one
    observes: bool
