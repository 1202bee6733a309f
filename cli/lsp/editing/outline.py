"""What a file declares, and where each name is in scope.

It is read from the tokens, not from the syntax tree, so that it exists while the text has errors.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

from ....lang.source.text import Source, Span
from ....lang.syntax.tree import Node
from .tokens import TYPES, Tokens, scan

Kind = Literal[
    "enum", "value", "constant", "global", "procedure", "main block", "parameter", "local"
]

# No declaration goes on past one of these, even if its `;` is missing.
_DECLARATION_ENDS = {
    *TYPES,
    *(";", "{", "}", "enum", "const", "import", "if", "else", "while", "for", "prob"),
    *("return", "break", "continue", "observe", "assert", "reward", "label"),
}


@dataclass(eq=False)
class Declaration:
    kind: Kind
    name: Span
    start: int
    end: int
    heading: str  # as written, without a body or the initial value of a variable
    members: "list[Declaration]" = field(default_factory=list)  # parameters and locals
    scope_start: int = 0
    scope_end: int = 0

    @property
    def whole(self) -> Span:
        return Span(self.name.source, self.start, self.end)


@dataclass(frozen=True)
class Outline:
    tokens: Tokens
    imports: list[Span]  # each as written
    declarations: list[Declaration]  # those of the top level

    def index_before(self, offset: int) -> int:
        """Of the last token that starts at `offset` or before it; -1 if there is none."""
        return bisect_right(self.tokens.code, offset, key=lambda token: token.span.start) - 1

    def members_in_scope(self, offset: int) -> dict[str, Declaration]:
        return {
            member.name.text: member
            for owner in self.declarations
            for member in owner.members
            if member.scope_start <= offset <= member.scope_end
        }

    def declared_at(self, name: Span) -> Declaration | None:
        everything = (each for owner in self.declarations for each in (owner, *owner.members))
        return next((each for each in everything if each.name.start == name.start), None)


def outline_of(source: Source) -> Outline:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.tokens = source, scan(source)
        self.code = self.tokens.code
        self.closers = self._closers()

    def read(self) -> Outline:
        imports, declarations, at = [], [], 0
        while at < len(self.code):
            last = at
            if self.kind(at) == "import" and self.kind(at + 1) in ("NAME", "STRING"):
                imports.append(self.code[at + 1].span)
            elif self.kind(at) == "enum":
                last = self.closers[at + 2] if self.kind(at + 2) == "{" else at + 1
                declarations += self.enum(at, last)
            elif self.kind(at) == "{":
                last = self.closers[at]
                main = self.declaration("main block", at, at, at, last)
                self.read_body(main, at)
                declarations.append(main)
            elif name := self.declared_name(at + (self.kind(at) == "const")):
                if self.kind(name + 1) == "(":
                    found, last = self.procedure(at, name)
                    declarations.append(found)
                else:
                    last = self.declaration_end(name)
                    kind: Kind = "constant" if self.kind(at) == "const" else "global"
                    declarations += self.variables(kind, at, name, last)
            at = last + 1
        return Outline(self.tokens, imports, declarations)

    def kind(self, at: int) -> str:
        return self.code[at].kind if 0 <= at < len(self.code) else ""

    def declared_name(self, at: int) -> int | None:
        """If a type and then a name stand at `at`, where that name is."""
        if self.kind(at) not in TYPES:
            return None
        name = self.after_brackets(at + 1)
        return name if self.kind(name) == "NAME" else None

    def after_brackets(self, at: int) -> int:
        while self.kind(at) == "[":
            at = self.closers[at] + 1
        return at

    def declaration_end(self, at: int) -> int:
        while self.kind(at + 1) and self.kind(at + 1) not in _DECLARATION_ENDS:
            at += 1
        return at

    def declaration(self, kind: Kind, first: int, name: int, shown: int, last: int) -> Declaration:
        start, end = self.code[first].span.start, self.code[last].span.end
        heading = _one_line(self.code[first : shown + 1])
        return Declaration(kind, self.code[name].span, start, end, heading)

    def variables(self, kind: Kind, first: int, name: int, last: int) -> Iterator[Declaration]:
        """One for each name of `int a = 1, b`. All headings start with the type."""
        names, at = [name], name
        while at < last:
            if (self.kind(at), self.kind(at + 1)) == (",", "NAME"):
                names.append(at + 1)
            at = self.closers.get(at, at) + 1
        type = _one_line(self.code[first:name])
        for own, end in zip(names, [*(later - 2 for later in names[1:]), last], strict=True):
            shown = end if kind == "constant" else self.after_brackets(own + 1) - 1
            found = self.declaration(kind, first if own == name else own, own, shown, end)
            yield found if own == name else replace(found, heading=f"{type} {found.heading}")

    def enum(self, first: int, last: int) -> list[Declaration]:
        """The enum, and then its values, which are names of the top level too."""
        found = [self.declaration("enum", first, first + 1, last, last)]
        for name in self.code[first + 3 : last + 1]:
            if name.kind == "NAME":
                span, heading = name.span, f"{self.code[first + 1].text} {name.text}"
                found.append(Declaration("value", span, span.start, span.end, heading))
        return found

    def procedure(self, first: int, name: int) -> tuple[Declaration, int]:
        close = self.closers[name + 1]
        has_body = self.kind(close + 1) == "{"
        last = self.closers[close + 1] if has_body else close
        procedure = self.declaration("procedure", first, name, close, last)
        for at in range(name + 2, close + 1):
            if own := self.declared_name(at):
                (parameter,) = self.variables("parameter", at, own, own)
                parameter.scope_start = self.code[close].span.end
                parameter.scope_end = self.scope_end(last)
                procedure.members.append(parameter)
        if has_body:
            self.read_body(procedure, close + 1)
        return procedure, last

    def read_body(self, owner: Declaration, brace: int) -> None:
        scopes = [self.closers[brace]]  # the last token of each that is open
        statement = ""  # the first token of the statement at hand
        for at in range(brace + 1, scopes[0] + 1):
            while scopes[-1] < at:
                scopes.pop()
            kind, previous = self.kind(at), self.kind(at - 1)
            if previous in (";", "{", "}"):
                statement = kind
            if kind == "{":
                scopes.append(self.closers[at])
            elif kind == "for":
                scopes.append(self.statement_end(at, scopes[-1]))
            elif name := self.declared_name(at):
                is_whole_body = statement in ("if", "else", "while") and previous != "("
                last = self.declaration_end(name)
                for local in self.variables("local", at, name, last):
                    local.scope_start = local.end + 1  # its initial value cannot use it
                    local.scope_end = self.code[last].span.end
                    if not (is_whole_body or previous == ":"):
                        local.scope_end = self.scope_end(scopes[-1])
                    owner.members.append(local)

    def statement_end(self, at: int, limit: int) -> int:
        open_ifs = 0
        while at < limit:
            open_ifs += self.kind(at) == "if"
            at = self.closers.get(at, at)
            if self.kind(at) in (";", "}"):
                if not open_ifs or self.kind(at + 1) != "else":
                    break
                open_ifs -= 1
            at += 1
        return min(at, limit)

    def scope_end(self, last: int) -> int:
        """An unfinished scope takes in the blank space after it, where the typing goes on."""
        if self.kind(last) == "}":
            return self.code[last].span.start
        return self.code[last + 1].span.start - 1 if self.kind(last + 1) else len(self.source.text)

    def _closers(self) -> dict[int, int]:
        """The last token of each bracket. One that is left open ends where it has to."""
        closers: dict[int, int] = {}
        opened: dict[str, list[int]] = {"{": [], "(": [], "[": []}

        def abandon(brackets: str, last: int) -> None:
            for bracket in brackets:
                closers.update(dict.fromkeys(opened[bracket], last))
                opened[bracket].clear()

        for at, token in enumerate(self.code):
            if token.kind in ("{", "}"):
                abandon("([", at - 1)
            elif token.kind in (";", *TYPES):
                abandon("[", at - 1)
            if token.kind in opened:
                opened[token.kind].append(at)
            elif stack := opened.get({"}": "{", ")": "(", "]": "["}.get(token.kind, "")):
                closers[stack.pop()] = at
            if token.kind in ("enum", "const", "import") or self._starts_procedure(at):
                abandon("{([", at - 1)
        abandon("{([", len(self.code) - 1)
        return closers

    def _starts_procedure(self, at: int) -> bool:
        if self.kind(at) not in TYPES:
            return False
        name = at + 1
        if self.kind(name) == "[":
            while self.kind(name) not in ("]", "", ";", *TYPES):
                name += 1
            name += 1
        return (self.kind(name), self.kind(name + 1)) == ("NAME", "(")


def _one_line(tokens: list[Node]) -> str:
    pieces, end = [], tokens[0].span.start
    for token in tokens:
        pieces.append(" " * (token.span.start > end) + token.text)
        end = token.span.end
    return "".join(pieces)
