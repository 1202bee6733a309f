"""What can be typed at a place."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from lsprotocol import types
from lsprotocol.types import CompletionItem, CompletionItemKind

from ....lang.source.decoding import read_source
from ....lang.source.imports import STDLIB_FOLDER
from ....lang.source.text import Span
from ....lang.syntax.parse_tables import parse_tables
from .descriptions import BUILT_INS, Description, describe, describe_import
from .files import imported_path
from .outline import Outline
from .snapshot import Snapshot
from .texts import Text
from .tokens import TYPES

_KINDS = {
    "enum": CompletionItemKind.Enum,
    "value": CompletionItemKind.EnumMember,
    "constant": CompletionItemKind.Constant,
    "procedure": CompletionItemKind.Function,
}
_OPEN_PATH = re.compile(r'\bimport\s*"(?P<folder>(?:[^"]*/)?)(?P<name>[^"/]*)$')


def completions(snapshot: Snapshot, offset: int, is_markdown: bool) -> Iterator[CompletionItem]:
    def item(name: str, kind: CompletionItemKind, about: Description) -> CompletionItem:
        detail = about.code.partition("\n")[0]
        documentation = about.markup(is_markdown) if about.doc else None
        return CompletionItem(name, kind=kind, detail=detail, documentation=documentation)

    text, outline = snapshot.root, snapshot.root.outline
    if any(_is_inside(comment, offset) for comment in outline.tokens.comments):
        return
    line = text.source.text[text.source.text.rfind("\n", 0, offset) + 1 : offset]
    if path := _OPEN_PATH.search(line):
        yield from _files(text, path["folder"], Span(text.source, offset - len(path[2]), offset))
        return
    previous = _token_before_word(outline, offset)
    if previous == "import":
        for module in sorted(STDLIB_FOLDER.glob("*.rpp")):
            about = describe_import(module.stem, read_source(module))
            yield item(module.stem, CompletionItemKind.Module, about)
    elif previous not in (*TYPES, "enum", "label", "reward"):  # there a new name is being made up
        for name, each in {**snapshot.top_level, **outline.members_in_scope(offset)}.items():
            yield item(name, _KINDS.get(each.kind, CompletionItemKind.Variable), describe(each))
        for name, about in BUILT_INS.items():
            if name not in snapshot.top_level:
                yield item(name, CompletionItemKind.Function, about)
        for keyword in sorted(filter(str.isalpha, parse_tables().literals)):
            yield CompletionItem(keyword, kind=CompletionItemKind.Keyword)


def _is_inside(comment: Span, offset: int) -> bool:
    if offset == comment.end:
        return not (comment.text.startswith("/*") and comment.text.endswith("*/"))
    return comment.start < offset < comment.end


def _token_before_word(outline: Outline, offset: int) -> str:
    code, at = outline.tokens.code, outline.index_before(offset - 1)
    if at >= 0 and offset <= code[at].span.end and code[at].text.isidentifier():
        at -= 1
    return code[at].kind if at >= 0 else ""


def _files(importer: Text, folder: str, typed: Span) -> Iterator[CompletionItem]:
    with suppress(OSError, ValueError), os.scandir(imported_path(importer, f'"{folder}"')) as found:
        for entry in sorted(found, key=lambda entry: entry.name):
            is_program = entry.name.endswith(".rpp") and entry.path != importer.path
            if not entry.name.startswith(".") and (is_program or entry.is_dir()):
                kind = CompletionItemKind.File if is_program else CompletionItemKind.Folder
                edit = types.TextEdit(importer.range(typed), entry.name)
                yield CompletionItem(entry.name, kind=kind, text_edit=edit)
