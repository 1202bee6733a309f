"""Values given on the command line with `-D NAME=VALUE`."""

from collections.abc import Collection, Mapping

from ..source.diagnostics import InputError, did_you_mean
from ..source.literals import abbreviate, parse_number, split_list
from ..source.text import Source, Span
from ..types.members import members_text
from ..types.typed import Expression, Literal
from ..types.values import BOOL, RATIO, ArrayType, EnumType, Type, Value
from .context import INVALID, Context


def check_define(context: Context, name: str, text: str, type: Type) -> Expression:
    """The value `text` for the constant `name`: a Literal, unless it is INVALID.

    Its range is yet to be checked.
    """
    source = _as_source(name, text)
    span = Span(source, len(name) + 1, len(source.text))
    if type == INVALID:
        return Expression(span, INVALID)
    try:
        return Literal(span, type, _parse_value(text, type))
    except ValueError as help:
        message = f"`{name}` has the type `{type}`, so it cannot be set to `{abbreviate(text)}`"
        return context.error("invalid-define", message, span, str(help))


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


def _parse_value(text: str, type: Type) -> Value:
    """Raises a ValueError that holds a help line."""
    text = text.strip()
    if isinstance(type, ArrayType):
        items = split_list(text[1:-1]) if text.startswith("[") and text.endswith("]") else []
        if len(items) != type.length:
            raise ValueError(f"write a list of length {type.length} in brackets, with commas")
        return tuple(_parse_value(item, type.element) for item in items)
    if isinstance(type, EnumType):
        if text not in type.members:
            raise ValueError(f"its values are {members_text(type)}")
        return type.members.index(text)
    if type == BOOL:
        if text not in ("true", "false"):
            raise ValueError("write `true` or `false`")
        return text == "true"
    try:
        number = parse_number(text)
    except InputError as error:
        raise ValueError(error.diagnostics[0].help or error.diagnostics[0].message) from None
    if type != RATIO and number.denominator != 1:
        raise ValueError("give a whole number")
    return number if type == RATIO else number.numerator
