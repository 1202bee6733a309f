"""Finding what a name stands for, and explaining why it stands for nothing."""

import re
from collections.abc import Callable

from ..source.diagnostics import did_you_mean
from ..source.library import procedure_advice
from ..syntax.tree import Node
from ..syntax.word_habits import mistaken_keyword
from ..types.members import members_text
from ..types.typed import Variable
from ..types.values import EnumType
from .context import BUILT_IN_DRAWS, BUILT_IN_FUNCTIONS, Constant, Context, Signature

# Searching for a near name is slow, and nobody reads this many messages.
_MOST_SUGGESTIONS = 100
_ASSIGNED = re.compile(r"\s*=(?!=)")


def find_value(context: Context, name: Node) -> Variable | Constant | None:
    text = name.text
    if found := context.names.get(text):
        return found
    if text in BUILT_IN_DRAWS:
        message = f"`{text}` is a built-in, and its name is reserved"
        context.error("reserved-name", message, name.span, f"call it, as in `{text}(...)`")
    elif text in context.signatures:
        message = f"`{text}` is a procedure, not a variable"
        context.error("not-a-variable", message, name.span, f"call it, as in `{text}(...)`")
    elif text in context.enums:
        help = f"its values are {members_text(context.enums[text])}; `uniform({text})` draws one"
        context.error("not-a-variable", f"`{text}` is a type, not a value", name.span, help)
    elif text in context.definitions:
        _report_too_early(context, name)
    else:
        known = [*context.names, *context.enums, "true", "false"]
        _report_unknown(context, name, "name", lambda: _name_advice(name, known))
    return None


def _name_advice(name: Node, known: list[str]) -> str | None:
    text, source = name.text, name.span.source.text
    if re.search(rf"^#define +{text}\b", source, re.MULTILINE):
        return f"`#` starts a comment; write `const int {text} = ...;`"
    if _ASSIGNED.match(source, name.span.end):
        return did_you_mean(text, known) or f"declare it with its type, as in `int {text} = ...`"
    return did_you_mean(text, known)


def find_procedure(context: Context, name: Node) -> Signature | None:
    text = name.text
    if found := context.signatures.get(text):
        return found
    if text in context.names or text in context.enums:
        declared = context.names[text].span if text in context.names else context.definitions[text]
        related = ((declared, "it is declared here"),)
        context.error("not-a-procedure", f"`{text}` is not a procedure", name.span, None, related)
    elif text in context.definitions:
        _report_too_early(context, name)
    else:
        known = [*context.signatures, *BUILT_IN_DRAWS, *BUILT_IN_FUNCTIONS]
        _report_unknown(context, name, "procedure", lambda: procedure_advice(text, known))
    return None


def find_enum(context: Context, node: Node) -> EnumType | None:
    """The enum that an expression names, if it is just that name and no variable hides it."""
    is_free = node.kind == "NAME" and node.text not in context.names
    return context.enums.get(node.text) if is_free else None


def find_type(context: Context, name: Node) -> EnumType | None:
    text = name.text
    if found := context.enums.get(text):
        return found
    if len(context.diagnostics) < _MOST_SUGGESTIONS and (error := mistaken_keyword(name)):
        context.diagnostics += error.diagnostics
        return None
    kinds = f"a type is `bool`, `int`, `ratio`, or declared as `enum {text} {{ a, b }}`"
    _report_unknown(context, name, "type", lambda: did_you_mean(text, context.enums) or kinds)
    return None


def _report_too_early(context: Context, name: Node) -> None:
    message = f"`{name.text}` is not a constant that is defined by this point"
    help = "a constant expression may use numbers and earlier `const`s only"
    related = ((context.definitions[name.text], "it is defined here"),)
    context.error("not-constant", message, name.span, help, related)


def _report_unknown(
    context: Context, name: Node, what: str, advice: Callable[[], str | None]
) -> None:
    help = advice() if len(context.diagnostics) < _MOST_SUGGESTIONS else None
    context.error("unknown-name", f"unknown {what} `{name.text}`", name.span, help)
