"""Remembers, per folder, the file that was last analysed there, so that `explain` needs no FILE."""

import json
import os
from argparse import Namespace
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from ...lang.source.cache import cache_folder, store
from ...lang.source.diagnostics import input_error

_REMEMBERED = ("entry", "input_format", "start", "normalize", "log_weights")
_MOST_CANDIDATES = 10


def remember(arguments: Namespace) -> None:
    note = {name: getattr(arguments, name, None) for name in ("file", "defines", *_REMEMBERED)}
    with suppress(OSError, RuntimeError):
        store(_note_path(), json.dumps(note).encode())


def recall(arguments: Namespace) -> None:
    """Fill in the file, and the options that were not given anew."""
    with suppress(OSError, RuntimeError, ValueError, KeyError, TypeError):
        note = json.loads(_note_path().read_bytes())
        if os.path.isfile(note["file"]):
            arguments.defines = [*map(tuple, note["defines"]), *arguments.defines]
            for name in _REMEMBERED:
                setattr(arguments, name, getattr(arguments, name, None) or note.get(name))
            arguments.file = note["file"]
            return
    candidates = sorted(path.name for path in Path().glob("*.rpp") if path.is_file())
    if len(candidates) == 1:
        arguments.file = candidates[0]
        return
    more = ", ..." if candidates[_MOST_CANDIDATES:] else ""
    listed = f"name one of {', '.join(candidates[:_MOST_CANDIDATES])}{more}"
    raise input_error(
        "no-file",
        f"nothing was analysed here yet, and this folder has {len(candidates) or 'no'} .rpp files",
        help=listed if candidates else "name a file, or get one with `rpp example and_or`",
    )


def _note_path() -> Path:
    return cache_folder() / "last-analysed" / sha256(os.getcwdb()).hexdigest()[:32]
