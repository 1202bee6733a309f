"""Type checking of the top level of a program."""

from collections.abc import Mapping, Sequence

from ..source.text import Source
from ..syntax.tree import Node
from ..types.typed import Expression, Literal, Program, Variable
from ..types.values import Value
from .context import INVALID, Constant, Context
from .conversions import store
from .declarations import check_type, check_variable, default_value
from .defines import check_define, check_defined_names
from .expressions import check_constant
from .procedures import check_entry, check_main, check_procedure, check_signature


def check_program(
    context: Context,
    sources: Sequence[Source],
    definitions: Sequence[Node],
    main: Node | None,
    defines: Mapping[str, str],
) -> Program:
    """The typed tree, which means nothing if `context` has diagnostics afterwards.

    `main` is a main block or an entry. Constants are evaluated in the order of `definitions`.
    """
    for node in definitions:
        _claim_name(context, _name_of(node))
    constants = {
        _name_of(node).text: _check_constant(context, node, defines)
        for node in definitions
        if node.kind == "constant"
    }
    check_defined_names(context, defines, constants)
    globals = dict(
        _check_global(context, node) for node in definitions if node.kind == "declaration"
    )
    signatures = {
        node: check_signature(context, node) for node in definitions if node.kind == "procedure"
    }
    for signature in signatures.values():
        context.signatures.setdefault(signature.name_span.text, signature)
    procedures = [check_procedure(context, *each) for each in signatures.items()]
    if main is None:
        start = None
    elif main.kind == "entry":
        start = check_entry(context, main.children[0])
    else:
        start = check_main(context, main)
    return Program(
        sources=tuple(sources),
        constants={name: value for name, value in constants.items() if isinstance(value, Literal)},
        globals=globals,
        procedures={procedure.name: procedure for procedure in procedures},
        main=start,
        rewards=tuple(dict.fromkeys(context.rewards)),
        labels=tuple(dict.fromkeys(context.labels)),
        observes=context.observes,
    )


def _name_of(definition: Node) -> Node:
    named = definition.children[0] if definition.kind == "declaration" else definition
    return named.children[1]


def _claim_name(context: Context, name: Node) -> None:
    earlier = context.definitions.setdefault(name.text, name.span)
    if earlier is not name.span:
        context.report_duplicate(name.span, earlier)


def _check_constant(context: Context, node: Node, defines: Mapping[str, str]) -> Expression:
    type_node, name, written = node.children
    context.check_not_reserved(name)
    type = check_type(context, type_node)
    with context.evaluated_if(name.text not in defines):
        value = store(context, check_constant(context, written, "the value of a `const`"), type)
    if name.text in defines:
        value = check_define(context, name.text, defines[name.text], type)
    if isinstance(value, Literal) and type != INVALID:
        value = Literal(name.span, type, value.value)
    else:
        value = Expression(name.span, INVALID)
    context.names.setdefault(name.text, Constant(value, name.span))
    return value


def _check_global(context: Context, node: Node) -> tuple[Variable, Value]:
    declared, *initial = node.children
    variable = check_variable(context, declared)
    value = default_value(variable.type)
    if initial:
        constant = check_constant(context, initial[0], "the initial value of a global")
        if isinstance(stored := store(context, constant, variable.type), Literal):
            value = stored.value
    context.names.setdefault(variable.name, variable)
    return variable, value
