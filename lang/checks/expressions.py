"""Type checking of expressions."""

from collections.abc import Sequence
from dataclasses import replace

from ..source.diagnostics import InputError
from ..source.literals import parse_number
from ..source.text import Span
from ..syntax.number_habits import comma_advice
from ..syntax.tree import Node
from ..types.typed import Aggregate, Call, Choice, Expression, Literal, Read, Variable
from ..types.values import BOOL, INT, RATIO, VOID, TupleType, Type
from . import draws, operators
from .arrays import array_of, element
from .context import BUILT_IN_DRAWS, BUILT_IN_FUNCTIONS, INVALID, Constant, Context
from .conversions import convert, expect, store, unify, without_ranges
from .names import find_enum, find_procedure, find_value


def check_expression(context: Context, node: Node) -> Expression:
    """An expression that has a value. After an error its type may be INVALID."""
    span = node.span
    match node:
        case Node("NUMBER"):
            return _number(context, node)
        case Node("true" | "false"):
            return Literal(span, BOOL, node.kind == "true")
        case Node("NAME"):
            return _name(context, node)
        case Node("element", [name, *indices]):
            array = _name(context, name)
            return element(context, array, [check_expression(context, i) for i in indices], span)
        case Node("unary", [symbol, operand]):
            return operators.unary(context, symbol.kind, check_expression(context, operand), span)
        case Node("binary", [left, symbol, right]):
            return _binary(context, left, symbol.kind, right, span)
        case Node("conditional", [condition, then, otherwise]):
            return _conditional(context, condition, then, otherwise, span)
        case Node("array", items):
            return _array(context, [check_expression(context, item) for item in items], span)
        case Node("tuple", items):
            return _tuple(context, [check_expression(context, item) for item in items], span)
        case Node("choice"):
            return _choice(context, node)
    call = check_call(context, node)
    if call.type == VOID:
        message = f"`{node.children[0].text}` is `void`, so this call has no value"
        return context.error("type-mismatch", message, span, "call it as a statement of its own")
    return call


def check_condition(context: Context, node: Node) -> Expression:
    return expect(context, check_expression(context, node), BOOL)


def check_constant(context: Context, node: Node, what: str) -> Expression:
    """A Literal, unless it is INVALID."""
    value = check_expression(context, node)
    if isinstance(value, Literal) or value.type == INVALID:
        return value
    help = "a constant expression may use numbers and earlier `const`s only"
    return context.error("not-constant", f"{what} must be constant", node.span, help)


def check_call(context: Context, node: Node) -> Expression:
    name, *argument_nodes = node.children
    is_draw = name.text in BUILT_IN_DRAWS and name.text not in context.signatures
    if is_draw or (name.text in BUILT_IN_FUNCTIONS and name.text not in context.procedure_names):
        if node.kind == "query":
            message = f"`query` needs a procedure, and `{name.text}` is a built-in"
            context.error("not-a-procedure", message, name.span, "remove `query`")
        return _built_in(context, name.text, argument_nodes, node.span)
    arguments = [check_expression(context, argument) for argument in argument_nodes]
    reported = len(context.diagnostics)
    call = _procedure_call(context, node, arguments)
    if name.text in BUILT_IN_FUNCTIONS:
        hiding = context.definitions[name.text], f"this `{name.text}` hides the built-in one"
        faults = context.diagnostics[reported:]
        context.diagnostics[reported:] = [replace(each, related=(hiding,)) for each in faults]
    return call


def _built_in(context: Context, name: str, nodes: Sequence[Node], span: Span) -> Expression:
    if name == "uniform" and len(nodes) == 1 and (enum := find_enum(context, nodes[0])):
        return draws.uniform_member(enum, span)
    arguments = [check_expression(context, node) for node in nodes]
    if name in BUILT_IN_FUNCTIONS:
        return operators.function(context, name, arguments, span)
    return (draws.flip if name == "flip" else draws.uniform)(context, arguments, span)


def _procedure_call(context: Context, node: Node, arguments: Sequence[Expression]) -> Expression:
    name = node.children[0]
    signature = find_procedure(context, name)
    if signature is None:
        return Expression(node.span, INVALID)
    context.calls.append(node.span)
    if (count := len(signature.parameters)) != len(arguments):
        wanted = f"{count} argument{'' if count == 1 else 's'}"
        message = f"`{name.text}` takes {wanted}, but is given {len(arguments)}"
        related = ((signature.name_span, "it is defined here"),)
        help = comma_advice(node.span) if len(arguments) > count else None
        return context.error("argument-count", message, node.span, help, related)
    passed = [
        store(context, argument, parameter.type)
        for argument, parameter in zip(arguments, signature.parameters, strict=True)
    ]
    return Call(node.span, signature.result, name.text, tuple(passed), node.kind == "query")


def check_weights(
    context: Context, arms: Sequence[Node], span: Span
) -> tuple[Expression | None, ...]:
    weights: list[Expression | None] = []
    for arm in arms:
        weight = arm.children[0]
        if weight.kind != "remainder":
            weights.append(check_expression(context, weight))
        elif arm is arms[-1]:
            weights.append(None)
        else:
            message, help = "only the last weight can be `_`", "move this arm to the end"
            weights.append(context.error("misplaced-remainder", message, weight.span, help))
    return draws.check_weights(context, weights, span)


def _number(context: Context, node: Node) -> Expression:
    try:
        value = parse_number(node.text, node.span)
    except InputError as error:
        context.diagnostics += error.diagnostics
        return Expression(node.span, INVALID)
    if node.text.isdigit():
        return Literal(node.span, INT, value.numerator)
    return Literal(node.span, RATIO, value)


def _name(context: Context, name: Node) -> Expression:
    match find_value(context, name):
        case Variable() as variable:
            return Read(name.span, variable.type, variable)
        case Constant(Literal() as literal):
            return Literal(name.span, literal.type, literal.value)
    return Expression(name.span, INVALID)


def _may_be(context: Context, condition: Expression, truth: bool) -> bool:
    """False also after an error, since a fault may then only seem to be reached."""
    if isinstance(condition, Literal):
        return condition.value == truth
    return condition.type != INVALID and context.decided.get(condition, truth) == truth


def _binary(context: Context, left: Node, symbol: str, right: Node, span: Span) -> Expression:
    first = check_expression(context, left)
    is_cut_short = symbol in ("&&", "||") and not _may_be(context, first, symbol == "&&")
    with context.evaluated_if(not is_cut_short):
        second = check_expression(context, right)
    result = operators.binary(context, symbol, first, second, span)
    if is_cut_short:
        context.decided[result] = symbol == "||"
    return result


def _conditional(
    context: Context, test: Node, then: Node, otherwise: Node, span: Span
) -> Expression:
    condition = check_condition(context, test)
    arms = []
    for arm, truth in ((then, True), (otherwise, False)):
        with context.evaluated_if(_may_be(context, condition, truth)):
            arms.append(check_expression(context, arm))
    return operators.conditional(context, condition, arms, span)


def _choice(context: Context, node: Node) -> Expression:
    weights = check_weights(context, node.children, node.span)
    arms = [check_expression(context, arm.children[1]) for arm in node.children]
    type = unify(context, arms, "the arms of this choice")
    choice = Choice(node.span, type, weights, tuple(convert(arm, type) for arm in arms))
    return operators.inherit_division(context, choice, arms)


def _array(context: Context, items: list[Expression], span: Span) -> Expression:
    common = unify(context, items, "the items of this array")
    if (type := array_of(context, common, len(items), span)) == INVALID:
        return Expression(span, INVALID)
    array = _aggregate([convert(item, common) for item in items], type, span)
    return operators.inherit_division(context, array, items)


def _tuple(context: Context, items: list[Expression], span: Span) -> Expression:
    for item in items:
        if item.type == INVALID:
            return Expression(span, INVALID)
        if isinstance(item.type, TupleType):
            message, help = "a tuple cannot hold a tuple", "write one flat tuple"
            return context.error("type-mismatch", message, item.span, help)
    return _aggregate(items, TupleType(tuple(without_ranges(item.type) for item in items)), span)


def _aggregate(items: list[Expression], type: Type, span: Span) -> Expression:
    values = tuple(item.value for item in items if isinstance(item, Literal))
    if len(values) == len(items):
        return Literal(span, type, values)
    return Aggregate(span, type, tuple(items))
