"""Writing results, so that a file is either whole or as it was before."""

import os
from collections.abc import Iterable
from contextlib import suppress

from .diagnostics import InputError, input_error


def require_writable(path: str, inputs: Iterable[str] = ()) -> None:
    """Fail before the work is done, where it is plain that writing its result will."""
    folder = os.path.dirname(os.path.realpath(path))
    if not path or os.path.isdir(path):
        raise unwritable(path, "this is a folder, not a file")
    if not os.path.isdir(folder):
        raise unwritable(path, "its folder does not exist")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise unwritable(path, "permission denied")
    for name in inputs:
        with suppress(OSError, ValueError):
            if os.path.samefile(name, path):
                raise unwritable(path, "that would overwrite the model itself")


def write_atomically(path: str, pieces: Iterable[bytes]) -> None:
    is_stream = os.path.exists(path) and not os.path.isfile(path)
    final = os.path.realpath(path)
    draft = path if is_stream else f"{final}.{os.urandom(4).hex()}.part"
    try:
        try:
            with open(draft, "wb") as file:
                file.writelines(pieces)
            if not is_stream:
                os.replace(draft, final)
        finally:
            if not is_stream and os.path.exists(draft):
                os.remove(draft)
    except OSError as error:
        raise unwritable(path, (error.strerror or str(error)).lower()) from None


def unwritable(path: str, reason: str) -> InputError:
    return input_error("unwritable-file", f"cannot write `{path}`: {reason}", path=path)
