"""What the type checker knows at a point of the program, and what it has found so far."""

from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..source.diagnostics import Diagnostic
from ..source.text import Span
from ..syntax.tree import Node
from ..types.typed import Expression, Variable
from ..types.values import EnumType, PlainType, Type

BUILT_IN_DRAWS = ("flip", "uniform")
# A procedure may take their names.
BUILT_IN_FUNCTIONS = ("min", "max", "abs", "floor", "ceil", "round", "pow")

# The type of whatever has been reported already. It fits everywhere, so no error follows from it.
INVALID = PlainType("invalid")


class Signature(NamedTuple):
    parameters: tuple[Variable, ...]
    result: Type
    name_span: Span


class Constant(NamedTuple):
    value: Expression  # a Literal, unless it is INVALID
    span: Span


class Division(NamedTuple):
    """An integer division whose quotient goes into the value of an expression."""

    left: Span
    right: Span
    span: Span
    drops_remainder: bool  # known of constants, and assumed of powers


class Context:
    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.definitions: dict[str, Span] = {}  # every top-level name, even if not yet checked
        self.names: ChainMap[str, Variable | Constant] = ChainMap()
        self.procedure_names: set[str] = set()
        self.enums: dict[str, EnumType] = {}
        self.signatures: dict[str, Signature] = {}
        self.divisions: dict[Expression, Division] = {}
        self.decided: dict[Expression, bool] = {}  # such as `true || x`, which is not folded
        self.calls: list[Span] = []
        self.rewards: list[str] = []
        self.labels: list[str] = []
        self.variable_names: set[str] = set()
        self.observes = False
        self.is_evaluated = True

    def error(
        self,
        code: str,
        message: str,
        span: Span,
        help: str | None = None,
        related: tuple[tuple[Span, str], ...] = (),
    ) -> Expression:
        """Report an error, and return an expression to stand for what is wrong."""
        self.diagnostics.append(Diagnostic("error", code, message, span, help, related))
        return Expression(span, INVALID)

    def fault(self, code: str, message: str, span: Span, help: str | None = None) -> None:
        """Report a constant that would end a run as `error`, unless it is never evaluated."""
        if self.is_evaluated:
            self.error(code, message, span, help)

    @contextmanager
    def evaluated_if(self, condition: bool) -> Iterator[None]:
        outer = self.is_evaluated
        self.is_evaluated = outer and condition
        yield
        self.is_evaluated = outer

    @contextmanager
    def scope(self) -> Iterator[None]:
        self.names.maps.insert(0, {})
        yield
        del self.names.maps[0]

    def declare_local(self, variable: Variable) -> None:
        if earlier := self.names.maps[0].get(variable.name):
            self.report_duplicate(variable.span, earlier.span)
        self.names[variable.name] = variable

    def report_duplicate(self, name: Span, earlier: Span) -> None:
        message = f"`{name.text}` is defined twice"
        related = ((earlier, "the first definition"),)
        self.error("duplicate-name", message, name, "rename one of the two", related)

    def check_not_reserved(self, name: Node) -> None:
        if name.text in BUILT_IN_DRAWS:
            message = f"`{name.text}` is a built-in, and its name is reserved"
            self.error("reserved-name", message, name.span, "choose another name")
