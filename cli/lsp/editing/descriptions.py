"""What hover and completion say about a name."""

import re
from typing import NamedTuple

from lsprotocol import types

from ....lang.checks.procedures import comment_above
from ....lang.source.literals import abbreviate
from ....lang.source.text import Source
from ....lang.types.members import named
from ....lang.types.text import value_text
from ....render.visible import visible
from .navigation import declaration_of, word_at
from .outline import Declaration
from .snapshot import Snapshot

_TRAILING_COMMENT = re.compile(r"[ \t]*;[ \t]*(?:#+|//+) ?(.*)")
_LEADING_COMMENT = re.compile(r"(?:(?:#|//).*\n)*")
_MARKUP = re.compile(
    r"(?P<code>(?<!`)`[^`]+`(?!`))|[\\`*_\[\]<>&~|$#]|^[-+=:]|(?<=[0-9])[.)](?= |$)"
)


class Description(NamedTuple):
    code: str
    doc: str

    def markup(self, is_markdown: bool) -> types.MarkupContent:
        lines = [visible(line.strip()) for line in self.doc.split("\n")]
        code = "\n".join(map(visible, self.code.split("\n")))
        if not is_markdown:
            text = "\n".join([code, "", *lines])
            return types.MarkupContent(types.MarkupKind.PlainText, text.strip())
        text = "\n".join(["```rpp", code, "```", "", *map(_as_text, lines)])
        return types.MarkupContent(types.MarkupKind.Markdown, text.strip())


_OPERATOR = "It is an operator, and pays no `calls`."
BUILT_INS = {
    "flip": Description("bool flip(ratio p)", "Draws `true` with probability `p`."),
    "uniform": Description(
        "int uniform(int n)\nint uniform(int a, int b)\nE uniform(E)",
        "Draws an integer from 0 to `n - 1` or from `a` to `b`, or a value of the enum `E`, "
        "each with the same probability.",
    ),
    "min": Description("min(a, b, ...)", f"The least of some ints or ratios. {_OPERATOR}"),
    "max": Description("max(a, b, ...)", f"The greatest of some ints or ratios. {_OPERATOR}"),
    "abs": Description("abs(x)", f"An int or a ratio without its sign. {_OPERATOR}"),
    "floor": Description("int floor(ratio x)", f"`x` rounded down. {_OPERATOR}"),
    "ceil": Description("int ceil(ratio x)", f"`x` rounded up. {_OPERATOR}"),
    "round": Description(
        "int round(ratio x)", f"The integer nearest to `x`; a half goes up. {_OPERATOR}"
    ),
    "pow": Description(
        "int pow(int base, int exponent)\nratio pow(ratio base, int exponent)",
        f"A power. Only a ratio may have a negative exponent. {_OPERATOR}",
    ),
}


def hover(snapshot: Snapshot, offset: int, is_markdown: bool) -> types.Hover | None:
    if not (found := word_at(snapshot.root, offset)):
        return None
    word, previous = found
    if previous == "import" and (source := snapshot.imports.get((snapshot.root.path, word.text))):
        description = describe_import(word.text, source)
    elif declaration := declaration_of(snapshot, word, previous):
        description = describe(declaration)
        program = snapshot.program
        if declaration.kind == "constant" and program:
            constant = program.constants[word.text]
            value = abbreviate(value_text(named(constant.value, constant.type)))
            if not description.code.endswith(f"= {value.replace('/', '//')}"):
                description = description._replace(code=f"{description.code}  # {value}")
    elif word.text in BUILT_INS and previous not in ("label", "reward"):
        description = BUILT_INS[word.text]
    else:
        return None
    return types.Hover(description.markup(is_markdown), snapshot.root.range(word.span))


def describe(declaration: Declaration) -> Description:
    doc = comment_above(declaration.whole)
    if trailing := _TRAILING_COMMENT.match(declaration.name.source.text, declaration.end):
        doc = f"{doc}\n{trailing[1]}".strip()
    is_variable = declaration.kind in ("global", "parameter", "local")
    return Description(declaration.heading + f"  # {declaration.kind}" * is_variable, doc)


def describe_import(written: str, source: Source) -> Description:
    comment = _LEADING_COMMENT.match(source.text)
    return Description(
        f"import {written};", re.sub(r"(?m)^[#/]+", "", comment[0]) if comment else ""
    )


def _as_text(line: str) -> str:
    """Escapes all Markdown but code spans, within which everything is text anyway."""
    return _MARKUP.sub(lambda match: match["code"] or f"\\{match[0]}", line)
