"""The files that the server sees: the editor's buffers, and the disk behind them."""

import os
from contextlib import suppress
from pathlib import Path

from pygls.uris import from_fs_path, to_fs_path
from pygls.workspace import PositionCodec

from ....lang.source.decoding import read_source, source_from_text
from ....lang.source.diagnostics import InputError, input_error
from ....lang.source.imports import STDLIB_FOLDER
from .texts import Text


class Files:
    def __init__(self, codec: PositionCodec) -> None:
        self.buffers: dict[str, Text] = {}  # by URI
        self._codec = codec
        self._on_disk: dict[str, tuple[object, Text]] = {}

    def put(self, uri: str, content: str) -> None:
        path = to_fs_path(uri)
        self.buffers[uri] = Text(uri, _real(path) if path else uri, content, self._codec)

    def read(self, path: str) -> Text:
        """The buffer of a file if it is open, else the file. Raises InputError."""
        for text in self.buffers.values():
            if text.path == path:
                return text
        if os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path)):
            # Reading a pipe or a device could block the server for good.
            raise input_error("unreadable-file", "this is not a regular file", path=path)
        stamp = _stamp(path)
        if path not in self._on_disk or self._on_disk[path][0] != stamp:
            text = Text(from_fs_path(path) or path, path, _content(path), self._codec)
            self._on_disk[path] = stamp, text
        return self._on_disk[path][1]

    def find(self, path: str) -> Text | None:
        with suppress(InputError):
            return self.read(path)
        return None


def imported_path(importer: Text, written: str) -> str:
    if not written.startswith('"'):
        return _real(str(STDLIB_FOLDER / f"{written}.rpp"))
    folder = os.path.dirname(to_fs_path(importer.uri) or "")
    return _real(os.path.join(folder, written[1:-1]))


def _real(path: str) -> str:
    return path if "\0" in path or not _is_encodable(path) else os.path.realpath(path)


def _is_encodable(path: str) -> bool:
    try:
        os.fsencode(path)
    except UnicodeError:
        return False
    return True


def _stamp(path: str) -> object:
    with suppress(OSError, ValueError):
        status = os.stat(path)
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    return None


def _content(path: str) -> str:
    """The text before rpp normalises it, which is what an editor would show."""
    source = read_source(path)
    with suppress(OSError, UnicodeError):
        content = Path(path).read_bytes().decode("utf-8-sig")
        if source_from_text(content, path) == source:
            return content
    return source.text
