"""A buffer with all that it imports, at one moment, and what the front end says of it."""

from dataclasses import replace
from functools import cached_property

from ....lang.loader import load_program
from ....lang.source.diagnostics import Diagnostic, InputError
from ....lang.source.imports import read_import_from_disk
from ....lang.source.text import Source, Span
from ....lang.types.typed import Program
from .files import Files, imported_path
from .outline import Declaration
from .texts import Text


class Snapshot:
    def __init__(self, root: Text, files: Files) -> None:
        self.root, self._files = root, files
        self.texts = {root.path: root}
        self.imported_by: dict[str, Span] = {}  # the import in `root` that leads to each file
        self.imports: dict[tuple[str, str], Source] = {}  # by importer, and import as written
        self._unreadable: dict[str, InputError] = {}
        pending = [(root, span, span) for span in reversed(root.outline.imports)]
        while pending:
            importer, written, origin = pending.pop()
            path = imported_path(importer, written.text)
            if path not in self.texts:
                try:
                    text = self.texts[path] = files.read(path)
                except InputError as error:
                    self._unreadable[path] = error
                    continue
                self.imported_by[path] = origin
                pending += [(text, span, origin) for span in reversed(text.outline.imports)]
            self.imports[importer.path, written.text] = self.texts[path].source

    def is_current(self) -> bool:
        """Whether every imported file is still what it was."""
        for path in self.imported_by:
            text = self._files.find(path)
            if text is None or text.content != self.texts[path].content:
                return False
        return not any(map(self._files.find, self._unreadable))

    @property
    def program(self) -> Program | None:
        return self._checked[0]

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        return self._checked[1]

    @cached_property
    def top_level(self) -> dict[str, Declaration]:
        """Of two definitions with one name, that of the buffer itself wins."""
        names: dict[str, Declaration] = {}
        for text in self.texts.values():
            for declaration in text.outline.declarations:
                if declaration.kind != "main block":
                    names.setdefault(declaration.name.text, declaration)
        return names

    @cached_property
    def _checked(self) -> tuple[Program | None, tuple[Diagnostic, ...]]:
        try:
            return load_program(self.root.source, read_import=self._read_import), ()
        except InputError as error:
            return None, error.diagnostics

    def _read_import(self, importer: Source, written: str, span: Span) -> Source:
        if source := self.imports.get((importer.name, written)):
            return source
        error = self._unreadable.get(imported_path(self.texts[importer.name], written))
        if error and written.startswith('"'):
            raise InputError(*(replace(each, span=span) for each in error.diagnostics))
        return read_import_from_disk(importer, written, span)  # which explains an unknown module
