"""Writing to standard output and standard error, either of which may be closed or full."""

import errno
import os
import sys
from contextlib import suppress
from typing import TextIO


class OutputFailed(Exception):
    """Standard output cannot be written. The cause is the OSError."""


def write_output(text: str) -> None:
    try:
        _write(sys.stdout, text)
    except OSError as error:
        raise OutputFailed(f"cannot write to standard output: {error.strerror}") from error


def write_error(text: str) -> None:
    with suppress(OSError):  # there is nowhere left to report it
        _write(sys.stderr, text)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        raise OSError(errno.EBADF, "it is closed")
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes again at exit, and would print its own complaint.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
