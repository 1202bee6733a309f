"""Finding the file that an `import` names."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from .decoding import read_source
from .diagnostics import InputError, did_you_mean, input_error
from .text import Source, Span

# Takes the importing source, the import as written (`lists` or `"other.rpp"`) and its span.
ImportReader: TypeAlias = Callable[[Source, str, Span], Source]

STDLIB_FOLDER = Path(__file__).parents[2] / "stdlib"
# Names of sources end up in reports and certificates, which should not depend on the installation.
STDLIB_PREFIX = "<stdlib>/"


def read_import_from_disk(importer: Source, written: str, span: Span) -> Source:
    if not written.startswith('"'):
        return _read_module(written, span)
    path = os.path.join(os.path.dirname(importer.name), written[1:-1])
    try:
        source = read_source(Path(path) if path == "-" else path)  # a file, not standard input
    except InputError as error:
        raise InputError(*(replace(each, span=span) for each in error.diagnostics)) from None
    # Dropping `folder/..` from a path changes its meaning if the folder is a symbolic link.
    tidy, real = os.path.normpath(path), os.path.realpath(path)
    return Source(tidy if os.path.realpath(tidy) == real else real, source.text)


def _read_module(name: str, span: Span) -> Source:
    modules = sorted(path.stem for path in STDLIB_FOLDER.glob("*.rpp"))
    if name not in modules:
        listed = f"the modules are {', '.join(modules)}; " if modules else ""
        help = did_you_mean(name, modules) or f'{listed}a file is imported as `"{name}.rpp"`'
        message = f"the standard library has no module `{name}`"
        raise input_error("unknown-module", message, span, help)
    return Source(f"{STDLIB_PREFIX}{name}.rpp", read_source(STDLIB_FOLDER / f"{name}.rpp").text)
