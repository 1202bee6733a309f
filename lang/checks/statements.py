"""Type checking of statements."""

from collections.abc import Sequence

from ..source.literals import show_number
from ..source.text import Span
from ..syntax.declarators import one_by_one
from ..syntax.tree import Node
from ..types.typed import (
    BUILT_IN_REWARDS,
    Assert,
    Assign,
    Block,
    Break,
    Continue,
    Discard,
    Element,
    Expression,
    If,
    Label,
    Literal,
    Loop,
    Observe,
    Prob,
    Read,
    Return,
    Reward,
    Statement,
)
from ..types.values import BOOL, INT, RATIO, VOID, EnumType, Type
from .context import BUILT_IN_FUNCTIONS, INVALID, Constant, Context
from .conversions import constant_number, convert, expect, report_integer_division, store
from .declarations import check_variable, default_value
from .expressions import check_call, check_condition, check_expression, check_weights
from .operators import binary


class BodyChecker:
    """Checks the statements of one procedure, whose `return`s must fit `result`."""

    def __init__(self, context: Context, result: Type) -> None:
        self.context = context
        self.result = result
        self._open_loops = 0

    def statements(self, nodes: Sequence[Node]) -> Block:
        """The statements, in the current scope and with nested blocks flattened."""
        block: list[Statement] = []
        for node in nodes:
            block += self._statement(node)
        return tuple(block)

    def returned(self, value: Expression | None, span: Span) -> Expression | None:
        if value is None:
            if self.result not in (VOID, INVALID):
                message = f"this `return` needs a value of type `{self.result}`"
                self.context.error("type-mismatch", message, span)
            return None
        if self.result == VOID and value.type != INVALID:
            message = "a `void` procedure cannot return a value"
            help = "write `return;`, or give the procedure a result type"
            return self.context.error("type-mismatch", message, value.span, help)
        return store(self.context, value, self.result)

    def _scoped(self, nodes: Sequence[Node]) -> Block:
        with self.context.scope():
            return self.statements(nodes)

    def _statement(self, node: Node) -> Block:
        context, span = self.context, node.span
        match node:
            case Node("block", statements):
                return self._scoped(statements)
            case Node("declaration"):
                return (self._declaration(node),)
            case Node("declarations"):
                return self.statements(one_by_one(node))
            case Node("assignment"):
                return self._assignment(node)
            case Node("prefix_step", [symbol, target]):
                return self._assignment(Node("assignment", span, [target, symbol]))
            case Node("if", [test, then, *otherwise]):
                condition = check_condition(context, test)
                return (If(span, condition, self._scoped([then]), self._else(otherwise)),)
            case Node("while", [test, body]):
                return (Loop(span, check_condition(context, test), self._loop_body(body), ()),)
            case Node("for"):
                return self._for(node)
            case Node("prob", arms):
                weights = check_weights(
                    context, arms, Span(span.source, span.start, span.start + 4)
                )
                return (Prob(span, weights, tuple(self._scoped(arm.children[1:]) for arm in arms)),)
            case Node("return", values):
                value = check_expression(context, values[0]) if values else None
                return (Return(span, self.returned(value, span)),)
            case Node("break" | "continue"):
                if not self._open_loops:
                    context.error("outside-loop", f"`{node.kind}` is not inside a loop", span)
                return (Break(span) if node.kind == "break" else Continue(span),)
            case Node("observe", [test]):
                context.observes = True
                return (Observe(span, check_condition(context, test)),)
            case Node("assert", [test]):
                return (Assert(span, check_condition(context, test)),)
            case Node("reward", [name, amount]):
                return (Reward(span, self._reward_name(name), self._reward_amount(amount)),)
            case Node("label", [name]):
                context.check_not_reserved(name)
                context.labels.append(name.text)
                return (Label(span, name.text),)
        return (Discard(span, check_call(context, node)),)

    def _else(self, nodes: Sequence[Node]) -> Block:
        # An `else if` declares nothing, and a scope for each would slow down every look-up.
        return self.statements(nodes) if nodes and nodes[0].kind == "if" else self._scoped(nodes)

    def _declaration(self, node: Node) -> Statement:
        declared, *initial = node.children
        variable = check_variable(self.context, declared)
        if initial:
            value = store(self.context, check_expression(self.context, initial[0]), variable.type)
        else:
            value = Literal(variable.span, variable.type, default_value(variable.type))
        self.context.declare_local(variable)
        return Assign(node.span, variable, (), None, value)

    def _assignment(self, node: Node) -> Block:
        context = self.context
        target, symbol, *operand = node.children
        place = check_expression(context, target)
        value = check_expression(context, operand[0]) if operand else Literal(symbol.span, INT, 1)
        name = target.children[0] if target.kind == "element" else target
        if isinstance(constant := context.names.get(name.text), Constant):
            message = f"`{name.text}` is a constant and cannot be changed"
            related = ((constant.span, "it is defined here"),)
            enum = constant.value.type
            is_member = isinstance(enum, EnumType) and name.text in enum.members
            help = None if is_member else "remove `const` to make it a global variable"
            context.error("assignment-to-constant", message, target.span, help, related)
        whole, indices = (place.array, place.indices) if isinstance(place, Element) else (place, ())
        if not isinstance(whole, Read):
            return ()
        operator = None if symbol.kind == "=" else symbol.kind[0]
        if operator in ("/", "%"):
            binary(context, operator, place, value, node.span)  # for its errors
        elif operator:
            value = self._operand(place, value)
        else:
            value = store(context, value, place.type)
        return (Assign(node.span, whole.variable, indices, operator, value),)

    def _operand(self, place: Expression, value: Expression) -> Expression:
        """The right side of `+=`, `-=` or `*=`, which the range of `place` does not bind."""
        type = expect(self.context, place, RATIO).type
        value = expect(self.context, value, type)
        division = self.context.divisions.get(value)
        if type == RATIO and division and division.drops_remainder:
            return report_integer_division(self.context, value)
        return convert(value, type)

    def _for(self, node: Node) -> Block:
        first, test, third, body = node.children
        with self.context.scope():
            start = self.statements(first.children)
            condition: Expression = Literal(test.span, BOOL, True)
            if test.children:
                condition = check_condition(self.context, test.children[0])
            update = self._scoped(third.children)
            return (*start, Loop(node.span, condition, self._loop_body(body), update))

    def _loop_body(self, node: Node) -> Block:
        self._open_loops += 1
        body = self._scoped([node])
        self._open_loops -= 1
        return body

    def _reward_name(self, name: Node) -> str:
        self.context.check_not_reserved(name)
        if name.text in BUILT_IN_REWARDS:
            message = f"`{name.text}` is a built-in reward, and its name is reserved"
            self.context.error("reserved-name", message, name.span, "choose another name")
        self.context.rewards.append(name.text)
        return name.text

    def _reward_amount(self, node: Node) -> Expression:
        context = self.context
        context.calls.clear()
        amount = expect(context, check_expression(context, node), RATIO)
        if context.calls:
            message = "the amount of a reward cannot call a procedure"
            help = "store the result in a variable first"
            if (name := context.calls[0].text.partition("(")[0].strip()) in BUILT_IN_FUNCTIONS:
                help += f"; the built-in `{name}` is hidden by a procedure, perhaps an imported one"
            context.error("call-in-reward", message, context.calls[0], help)
        if (number := constant_number(amount)) is not None and number < 0:
            message = f"the reward {show_number(number)} is negative"
            help = "count gains and losses as two rewards"
            context.fault("negative-reward", message, amount.span, help)
        return amount
