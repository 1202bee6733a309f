"""Go to definition, and the symbols of a document."""

from collections.abc import Iterator

from lsprotocol import types

from ....lang.source.text import Span
from ....lang.syntax.tree import Node
from .outline import Declaration, Kind
from .snapshot import Snapshot
from .texts import Text

_WORDS = ("NAME", "TYPE_NAME", "STRING")
_SYMBOL_KINDS: dict[Kind, types.SymbolKind] = {
    "enum": types.SymbolKind.Enum,
    "value": types.SymbolKind.EnumMember,
    "constant": types.SymbolKind.Constant,
    "procedure": types.SymbolKind.Function,
    "main block": types.SymbolKind.Function,
}


def word_at(text: Text, offset: int) -> tuple[Node, str] | None:
    """The name or string that the cursor is in or just behind, and the token before it."""
    code, index = text.outline.tokens.code, text.outline.index_before(offset)
    for at in (index, index - 1):
        if at >= 0 and code[at].kind in _WORDS and offset <= code[at].span.end:
            return code[at], code[at - 1].kind if at else ""
    return None


def declaration_of(snapshot: Snapshot, word: Node, previous: str) -> Declaration | None:
    if previous in ("import", "label", "reward"):  # these names are no variables
        return None
    outline, name = snapshot.root.outline, word.text
    if word.kind == "TYPE_NAME":  # which no variable hides
        return snapshot.top_level.get(name)
    return (
        outline.declared_at(word.span)
        or outline.members_in_scope(word.span.start).get(name)
        or snapshot.top_level.get(name)
    )


def definition(snapshot: Snapshot, offset: int) -> types.Location | None:
    if not (found := word_at(snapshot.root, offset)):
        return None
    word, previous = found
    if previous == "import" and (source := snapshot.imports.get((snapshot.root.path, word.text))):
        return snapshot.texts[source.name].location(Span(source, 0, 0))
    if declaration := declaration_of(snapshot, word, previous):
        return snapshot.texts[declaration.name.source.name].location(declaration.name)
    return None


def symbols(text: Text) -> list[types.DocumentSymbol]:
    def symbol(declaration: Declaration) -> types.DocumentSymbol:
        is_main = declaration.kind == "main block"
        return types.DocumentSymbol(
            name="main block" if is_main else declaration.name.text,
            kind=_SYMBOL_KINDS.get(declaration.kind, types.SymbolKind.Variable),
            range=text.range(declaration.whole),
            selection_range=text.range(declaration.name),
            detail=None if is_main else declaration.heading,
            children=list(map(symbol, declaration.members)),
        )

    return list(map(symbol, text.outline.declarations))


def flat_symbols(text: Text) -> Iterator[types.SymbolInformation]:
    for owner in symbols(text):
        for each in (owner, *(owner.children or ())):
            yield types.SymbolInformation(
                location=types.Location(text.uri, each.range),
                name=each.name,
                kind=each.kind,
                container_name=None if each is owner else owner.name,
            )
