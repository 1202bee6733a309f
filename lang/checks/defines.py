"""Values given on the command line with `-D NAME=VALUE`."""

from collections.abc import Collection, Mapping

from ..source.diagnostics import InputError, did_you_mean
from ..source.literals import abbreviate, parse_number
from ..source.text import Source, Span
from ..types.typed import Expression, Literal
from ..types.values import BOOL, INT, RATIO, Type
from .context import INVALID, Context
from .conversions import store


def check_define(context: Context, name: str, text: str, type: Type) -> Expression:
    """The value `text` for the constant `name`: a Literal, unless it is INVALID."""
    source = _as_source(name, text)
    span = Span(source, len(name) + 1, len(source.text))
    value = _parse_value(span, type)
    if isinstance(value, Expression):
        return store(context, value, type)
    message = f"`{name}` has the type `{type}`, so it cannot be set to `{abbreviate(text)}`"
    return context.error("invalid-define", message, span, value)


def check_defined_names(
    context: Context, defines: Mapping[str, str], constants: Collection[str]
) -> None:
    for name, text in defines.items():
        if name not in constants:
            listed = ", ".join(f"`{constant}`" for constant in constants)
            known = f"its constants are {listed}" if constants else "it declares no `const`"
            message = f"-D sets `{name}`, but the program has no such constant"
            span = Span(_as_source(name, text), 0, len(name))
            context.error("unknown-define", message, span, did_you_mean(name, constants) or known)


def _as_source(name: str, text: str) -> Source:
    return Source("<-D>", f"{name}={text}")


def _parse_value(span: Span, type: Type) -> Expression | str:
    """The value, or else a help line."""
    text = span.text.strip()
    if type == INVALID:
        return Expression(span, INVALID)
    if type == BOOL:
        is_bool = text in ("true", "false")
        return Literal(span, BOOL, text == "true") if is_bool else "write `true` or `false`"
    try:
        number = parse_number(text)
    except InputError as error:
        return error.diagnostics[0].help or error.diagnostics[0].message
    if type == RATIO:
        return Literal(span, RATIO, number)
    return (
        Literal(span, INT, number.numerator) if number.denominator == 1 else "give a whole number"
    )
