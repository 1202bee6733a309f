"""Finding what a name stands for, and explaining why it stands for nothing."""

from ..source.diagnostics import did_you_mean
from ..syntax.tree import Node
from ..types.typed import Variable
from .context import BUILT_IN_DRAWS, Constant, Context, Signature

# Searching for a near name is slow, and nobody reads this many messages.
_MOST_SUGGESTIONS = 100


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
    elif text in context.definitions:
        _report_too_early(context, name)
    else:
        _report_unknown(context, name, "name", [*context.names, "true", "false"])
    return None


def find_procedure(context: Context, name: Node) -> Signature | None:
    text = name.text
    if found := context.signatures.get(text):
        return found
    if variable := context.names.get(text):
        related = ((variable.span, "it is declared here"),)
        context.error("not-a-procedure", f"`{text}` is not a procedure", name.span, None, related)
    elif text in context.definitions:
        _report_too_early(context, name)
    else:
        _report_unknown(context, name, "procedure", [*context.signatures, *BUILT_IN_DRAWS])
    return None


def _report_too_early(context: Context, name: Node) -> None:
    message = f"`{name.text}` is not a constant that is defined by this point"
    help = "a constant expression may use numbers and earlier `const`s only"
    related = ((context.definitions[name.text], "it is defined here"),)
    context.error("not-constant", message, name.span, help, related)


def _report_unknown(context: Context, name: Node, what: str, known: list[str]) -> None:
    help = did_you_mean(name.text, known) if len(context.diagnostics) < _MOST_SUGGESTIONS else None
    context.error("unknown-name", f"unknown {what} `{name.text}`", name.span, help)
