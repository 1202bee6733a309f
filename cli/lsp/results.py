"""A document's results as code lenses and inlay hints."""

from collections.abc import Iterator

from lsprotocol import types

from ...render.visible import visible
from .documents import Document
from .editing.texts import Text

ANALYSE, CANCEL = "rpp.lsp.analyse", "rpp.lsp.cancel"


def code_lenses(document: Document, text: Text) -> Iterator[types.CodeLens]:
    def lens(offset: int, title: str, command: str) -> types.CodeLens:
        place = text.position(offset)
        action = types.Command(title=visible(title), command=command, arguments=[document.uri])
        return types.CodeLens(types.Range(place, place), action)

    if document.run:
        yield lens(0, "analysing… (cancel)", CANCEL)
    for offset, titles in sorted(document.results.lenses.items()):
        yield from (lens(offset, title, ANALYSE) for title in titles)


def inlay_hints(document: Document, text: Text, within: types.Range) -> Iterator[types.InlayHint]:
    for offset, hint in sorted(document.results.hints.items()):
        place = text.position(offset)
        if within.start.line <= place.line <= within.end.line:
            yield types.InlayHint(place, hint.label, tooltip=hint.tooltip, padding_left=True)
