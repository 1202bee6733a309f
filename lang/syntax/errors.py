"""What to say when the parser meets a token that cannot come next."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from ..source.diagnostics import InputError, did_you_mean, input_error
from ..source.literals import abbreviate
from ..source.text import Span
from .number_habits import foreign_number
from .parse_tables import END, parse_tables
from .tree import Node
from .word_habits import FOREIGN_WORDS, mistaken_type

Accepts: TypeAlias = Callable[..., bool]

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_STEPS = ("++", "--")
_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "%=")


def explain_syntax_error(states: Sequence[int], read: Sequence[Node], token: Node) -> InputError:
    """The likeliest mistake, given the parser's stack and the tokens `read` before `token`."""
    accepts = partial(parse_tables().accepts, states)
    return (
        foreign_number(read, token)
        or mistaken_type(read)
        or _reserved_word(accepts, read, token)
        or _unbalanced_bracket(accepts, read, token)
        or _missing_semicolon(accepts, read, token)
        or _unexpected_token(accepts, read, token)
    )


def _is_keyword(token: Node) -> bool:
    return token.kind == token.text and token.kind.isidentifier() and not token.kind.isupper()


def _starts_line(read: Sequence[Node], token: Node) -> bool:
    return not read or read[-1].span.line < token.span.line


def _reserved_word(accepts: Accepts, read: Sequence[Node], token: Node) -> InputError | None:
    needs_name = accepts("NAME") and not accepts("NUMBER") and not accepts("if")
    if _is_keyword(token) and needs_name:
        word = token
    elif read and _is_keyword(read[-1]) and token.kind in _ASSIGNMENTS:
        word = read[-1]
        if word.kind in ("int", "bool", "true", "false"):
            return None
    else:
        return None
    message = f"`{word.text}` is a reserved word and cannot be used as a name"
    return input_error("reserved-name", message, word.span, "choose another name")


def _unbalanced_bracket(accepts: Accepts, read: Sequence[Node], token: Node) -> InputError | None:
    unclosed, misaligned = _match_brackets(read)
    if not unclosed:
        if token.kind not in _CLOSERS.values():
            return None
        return input_error("unmatched-bracket", f"this `{token.kind}` closes nothing", token.span)
    opener = unclosed[-1]
    if opener.kind == "{":
        is_at_top_level = _indentation(token.span) == 0 and _lacks_closing_brace(token.span)
        if token.kind != END and not (is_at_top_level and not accepts(";", token.kind)):
            return None
        if token.kind != END and not _may_start_definition(read, token):
            return None
        opener = next((each for each in misaligned if each.span.start > opener.span.start), opener)
    elif not (token.kind in (END, ";", "{", "}") and accepts(_CLOSERS[opener.kind])):
        return None
    message = f"this `{opener.kind}` is never closed"
    help = f"add the missing `{_CLOSERS[opener.kind]}`"
    return input_error("unclosed-bracket", message, opener.span, help)


def _match_brackets(tokens: Sequence[Node]) -> tuple[list[Node], list[Node]]:
    """The open brackets, and the braces whose `}` is indented as if it closed an outer one."""
    unclosed, misaligned = [], []
    previous_line = 0
    for token in tokens:
        line = token.span.line
        if token.kind in _CLOSERS:
            unclosed.append(token)
        elif token.kind in _CLOSERS.values():
            opener = unclosed.pop()
            stands_alone = token.kind == "}" and line > previous_line
            if stands_alone and _indentation(token.span) < _indentation(opener.span):
                misaligned.append(opener)
        previous_line = line
    return unclosed, misaligned


def _indentation(span: Span) -> int:
    line = span.source.line_text(span.line).expandtabs(4)
    return len(line) - len(line.lstrip())


def _lacks_closing_brace(span: Span) -> bool:
    code = re.sub(r"#[^\n]*|/\*[\s\S]*?(?:\*/|\Z)", "", span.source.text)
    return code.count("{") > code.count("}")


def _may_start_definition(read: Sequence[Node], token: Node) -> bool:
    return token.kind in ("const", "import", "{") or _starts_procedure(read, token)


def _starts_procedure(read: Sequence[Node], token: Node) -> bool:
    kinds = [each.kind for each in read[-2:]]
    is_declared = kinds[1:] == ["NAME"] and kinds[0] in ("int", "bool", "ratio", "]", "TYPE_NAME")
    return token.kind == "void" or (token.kind == "(" and is_declared)


def _missing_semicolon(accepts: Accepts, read: Sequence[Node], token: Node) -> InputError | None:
    if not accepts(";") or accepts("NUMBER", ")") or token.text in ("and", "or"):
        return None
    if not (accepts(";", token.kind) or _starts_line(read, token)):
        return None
    if not _starts_line(read, token) and token.kind in ("(", "[", "-", "!", "NUMBER"):
        return None
    if not _starts_line(read, token) and read[-1].kind == "return" and _is_keyword(token):
        return None
    last = read[-1].span
    end = Span(last.source, last.end, last.end)
    message = f"expected `;` after `{abbreviate(last.text)}`"
    return input_error("missing-semicolon", message, end, "add `;` here")


def _unexpected_token(accepts: Accepts, read: Sequence[Node], token: Node) -> InputError:
    if token.kind == END:
        found = "the end of the input"
    else:
        found = f"{'the reserved word ' if _is_keyword(token) else ''}`{abbreviate(token.text)}`"
    message = f"expected {_expectation(accepts)}, found {found}"
    return input_error("syntax-error", message, token.span, _way_out(accepts, read, token))


def _expectation(accepts: Accepts) -> str:
    if accepts("import"):
        return "a procedure, a declaration or the main block"
    if accepts("if"):
        return "a statement"
    if accepts("_") and accepts("}"):
        return "a weight or `}`"
    if accepts("NUMBER"):
        return "an expression"
    if accepts("NAME"):
        return "a name"
    if accepts("bool"):
        return "a type"
    if accepts("-="):
        return "an assignment or a call"
    marks = (";", ")", "]", ",", ":", "..", "{", "}", "=", "(")
    options = [f"`{mark}`" for mark in marks if accepts(mark)]
    if accepts("+"):
        options = [*(each for each in options if each != "`(`"), "an operator"]
    *others, last = options or ["`+=`" if accepts("+=") else "the end of the input"]
    return f"{', '.join(others)} or {last}" if others else last


def _way_out(accepts: Accepts, read: Sequence[Node], token: Node) -> str | None:
    previous = read[-1] if read else token
    for word in (token, *reversed(read[-2:])):
        if word.text in FOREIGN_WORDS and (word is token or token.kind != "("):
            return FOREIGN_WORDS[word.text]
    is_step = token.kind in _STEPS or (previous.kind in _STEPS and accepts("NAME"))
    if token.kind in _COMPARISONS and accepts("+"):
        return "comparisons do not chain; write `a < b && b < c`"
    if token.kind == "=" and accepts("=="):
        return "write `==` to compare"
    if token.kind == "|" and accepts("||"):
        return "write `||` for a logical or"
    if is_step or (token.kind in _ASSIGNMENTS and accepts("+")):
        return "an assignment is a statement of its own, and has no value"
    if _starts_procedure(read, token) or token.kind in ("const", "import"):
        return "procedures, constants and imports belong outside all blocks"
    if token.kind == "=" and accepts(",", "NAME", "}"):
        return "the values of an enum are just names, and have no numbers"
    if token.kind == "{" and previous.kind == "=":
        return "an array is written in square brackets, as in `[1, 2, 3]`"
    if token.kind == "," and accepts("]", "["):
        return "each index has brackets of its own, as in `a[i][j]`"
    if token.kind == ";" and previous.kind in ("}", ";"):
        return "remove this `;`"
    if token.kind == ";" and accepts("if"):
        return "remove this `;`, or write `{ }` for an empty body"
    if token.kind == ":" and accepts("if"):
        return "a body goes in braces, as in `if x > 0 { ... }`"
    if token.kind == ")" and previous.kind == ",":
        return "remove the last `,`"
    if token.kind == "," and (accepts(";") or accepts("-=")):
        return "each statement assigns one variable, and a returned tuple needs parentheses"
    if token.kind == "]" and (previous.kind == "[" or accepts("..")):
        return "an array has its length after the name, as in `int a[3] = [1, 2, 3];`"
    if accepts("import"):
        starts = ["import", "enum", "const", "void", "bool", "int", "ratio"]
        keyword = did_you_mean(token.text, starts)
        return keyword or "statements belong in a procedure or in the main block `{ ... }`"
    if previous.kind == "NAME" and accepts("-="):
        return did_you_mean(previous.text, filter(str.isalpha, parse_tables().literals))
    return None
