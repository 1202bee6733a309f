"""Type checking of the top level of a program."""

from collections.abc import Mapping, Sequence

from ..source.imports import STDLIB_PREFIX
from ..source.text import Source
from ..syntax.tree import Node
from ..types.typed import Expression, Literal, Program, Variable
from ..types.values import EnumType, Value
from .context import INVALID, Constant, Context
from .conversions import expect, store
from .declarations import check_variable, default_value
from .defines import check_define, check_defined_names
from .expressions import check_constant
from .procedures import check_entry, check_main, check_procedure, check_signature

# Programs were free to define these before the library did, so their own definitions win.
_OVERRIDABLE = {"isqrt", "truncated_negative_binomial"}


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
    definitions = _without_overridden(definitions)
    for node in definitions:
        for name in _names_of(node):
            _claim_name(context, name)
        if node.kind == "procedure":
            context.procedure_names.add(node.children[1].text)
        elif node.kind == "enum":
            _check_enum(context, node)
    constants = {
        _names_of(node)[0].text: _check_constant(context, node, defines)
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
        variable_names=frozenset(context.variable_names - constants.keys()),
        observes=context.observes,
    )


def _names_of(definition: Node) -> Sequence[Node]:
    if definition.kind == "enum":
        return definition.children
    named = definition if definition.kind == "procedure" else definition.children[0]
    return named.children[1:2]


def _without_overridden(definitions: Sequence[Node]) -> list[Node]:
    own = {node for node in definitions if not node.span.source.name.startswith(STDLIB_PREFIX)}
    taken = {name.text for node in own for name in _names_of(node)} & _OVERRIDABLE
    return [node for node in definitions if node in own or _names_of(node)[0].text not in taken]


def _claim_name(context: Context, name: Node) -> None:
    earlier = context.definitions.setdefault(name.text, name.span)
    if earlier is not name.span:
        context.report_duplicate(name.span, earlier)


def _check_enum(context: Context, node: Node) -> None:
    name, *members = node.children
    type = EnumType(name.text, tuple(member.text for member in members))
    context.enums.setdefault(name.text, type)
    for each in node.children:
        context.check_not_reserved(each)
    for position, member in enumerate(members):
        value = Literal(member.span, type, position)
        context.names.setdefault(member.text, Constant(value, member.span))


def _check_constant(context: Context, node: Node, defines: Mapping[str, str]) -> Expression:
    declared, written = node.children
    variable = check_variable(context, declared)
    name, type = variable.name, variable.type
    # A range keeps the states few. A constant adds none, so it has only the range that is written.
    fit = expect if declared.children[0].text == "int" else store
    with context.evaluated_if(name not in defines):
        value = fit(context, check_constant(context, written, "the value of a `const`"), type)
    if name in defines:
        value = fit(context, check_define(context, name, defines[name], type), type)
    if isinstance(value, Literal) and type != INVALID:
        value = Literal(variable.span, type, value.value)
    else:
        value = Expression(variable.span, INVALID)
    context.names.setdefault(name, Constant(value, variable.span))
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
