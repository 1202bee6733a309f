"""Type checking of procedures, the main block and the entry call."""

import re

from ..source.text import Span
from ..syntax.tree import Node
from ..types.typed import Block, Discard, Expression, Procedure, Return
from ..types.values import VOID, Type
from .context import INVALID, Context, Signature
from .conversions import convert, unify, without_ranges
from .declarations import check_type, check_variable
from .expressions import check_call
from .flow import can_fall_through
from .statements import BodyChecker

MAIN = "<main>"


def check_signature(context: Context, node: Node) -> Signature:
    result, name, parameters, _ = node.children
    context.check_not_reserved(name)
    variables = tuple(check_variable(context, parameter) for parameter in parameters.children)
    return Signature(variables, check_type(context, result), name.span)


def check_procedure(context: Context, node: Node, signature: Signature) -> Procedure:
    parameters, result, name = signature
    with context.scope():
        for parameter in parameters:
            context.declare_local(parameter)
        body = BodyChecker(context, result).statements(node.children[-1].children)
    _check_returns(context, f"`{name.text}`", body, result, name, node.span)
    return Procedure(name.text, parameters, result, body, node.span, name, comment_above(node.span))


class _MainChecker(BodyChecker):
    """The main block declares no result type, so its `return`s are collected and not checked."""

    def __init__(self, context: Context, result: Type) -> None:
        super().__init__(context, result)
        self.values: list[Expression] = []

    def returned(self, value: Expression | None, span: Span) -> Expression | None:
        self.values.append(value or Expression(span, VOID))
        return value and convert(value, self.result)


def check_main(context: Context, node: Node) -> Procedure:
    checker = _MainChecker(context, INVALID)
    with context.scope():
        body = checker.statements(node.children)
    values = checker.values
    result = unify(context, values, "the main block's `return`s") if values else VOID
    brace = Span(node.span.source, node.span.start, node.span.start + 1)
    _check_returns(context, "the main block", body, result, brace, node.span)
    if not context.diagnostics and any(without_ranges(value.type) != result for value in values):
        # Only now is it known which ints must be returned as ratios.
        with context.scope():
            body = _MainChecker(context, result).statements(node.children)
    return Procedure(MAIN, (), result, body, node.span, brace, comment_above(node.span))


def check_entry(context: Context, node: Node) -> Procedure:
    span = node.span
    if node.kind in ("call", "query"):
        call = check_call(context, node)
    else:
        example = f"{node.text if node.kind == 'NAME' else 'f'}()"
        help = f"write it with its arguments, as in `--entry '{example}'`"
        call = context.error("invalid-entry", "the entry must be a call", span, help)
    statement = Discard(span, call) if call.type == VOID else Return(span, call)
    return Procedure(MAIN, (), without_ranges(call.type), (statement,), span, span, "")


def _check_returns(
    context: Context, what: str, body: Block, result: Type, name: Span, whole: Span
) -> None:
    if result not in (VOID, INVALID) and can_fall_through(body):
        message = f"{what} can reach its end without a `return`"
        help = f"every path must return a value of type `{result}`"
        related = ((Span(whole.source, whole.end - 1, whole.end), "a path ends here"),)
        context.error("missing-return", message, name, help, related)


def comment_above(span: Span) -> str:
    source, line = span.source, span.line
    if not _starts_line(span):
        return ""
    if line > 1 and source.line_text(line - 1).rstrip().endswith("*/"):
        end = source.text.rfind("*/", 0, span.start)
        start = source.text.rfind("/*", 0, end)
        if start >= 0 and _starts_line(Span(source, start, end)):
            lines = source.text[start + 2 : end].split("\n")
            return "\n".join(each.strip().lstrip("*").strip() for each in lines).strip()
    lines = []
    while (line := line - 1) and (
        comment := re.match(r"\s*(?:#+|//+) ?(.*)", source.line_text(line))
    ):
        lines.append(comment[1].rstrip())
    return "\n".join(reversed(lines))


def _starts_line(span: Span) -> bool:
    text, position = span.source.text, span.start
    while position and text[position - 1] in " \t":
        position -= 1
    return position == 0 or text[position - 1] == "\n"
