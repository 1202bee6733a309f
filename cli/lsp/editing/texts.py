"""A file as the editor has it, and the way between its positions and rpp's offsets."""

import re
from bisect import bisect_right
from functools import cached_property

from lsprotocol import types
from pygls.workspace import PositionCodec

from ....lang.source.decoding import source_from_text
from ....lang.source.text import Source, Span
from .outline import Outline, outline_of

_BOM = "\ufeff"


class Text:
    """rpp drops a BOM, shortens CRLF, and swaps some characters for a space or a line feed.

    `_aligned` has had only the first two done to it, so it has rpp's offsets, but the lines
    and the widths of characters that the editor sees.
    """

    def __init__(self, uri: str, path: str, content: str, codec: PositionCodec) -> None:
        self.uri, self.path, self.content = uri, path, content
        self.source: Source = source_from_text(content, path)
        self._width = codec.client_num_units
        self._bom_width = self._width(_BOM) if content.startswith(_BOM) else 0
        self._aligned = re.sub("\r\n?", "\n", content.removeprefix(_BOM))
        self._line_starts = [0, *(match.end() for match in re.finditer("\n", self._aligned))]

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.source)

    def position(self, offset: int) -> types.Position:
        line = bisect_right(self._line_starts, offset) - 1
        before = self._aligned[self._line_starts[line] : offset]
        width = len(before) if before.isascii() else self._width(before)
        return types.Position(line, width + (0 if line else self._bom_width))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri, self.range(span))

    def offset(self, position: types.Position) -> int:
        """A position beyond the end of its line, or of the text, stands for that end."""
        if position.line >= len(self._line_starts):
            return len(self.source.text)
        offset, text = self._line_starts[position.line], self._aligned
        remaining = position.character - (0 if position.line else self._bom_width)
        while remaining > 0 and offset < len(text) and text[offset] != "\n":
            remaining -= self._width(text[offset])
            offset += 1
        return min(offset, len(self.source.text))
