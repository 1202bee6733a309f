"""Reading and decoding text, for every input format."""

import codecs
import os
import re
from contextlib import suppress

from .diagnostics import InputError, did_you_mean, input_error
from .source import Source

MAX_FILE_BYTES = 256 * 2**20

_CHUNK_BYTES = 2**20
_SAMPLE_BYTES = 4096
# The mark of UTF-32-LE begins with that of UTF-16-LE, so it must be tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
_SPACE = re.compile("[\v\f\xa0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_source(path: str | os.PathLike[str], limit: int | None = None) -> Source:
    """The decoded file, named by `path` as given."""
    name = os.fspath(path)
    text = _decode(_read_bytes(name, limit or MAX_FILE_BYTES))
    if text is None or _looks_binary(text):
        raise input_error(
            "binary-file",
            "this is a binary file, or its text is damaged",
            help="save it as plain text in UTF-8",
            path=name,
        )
    return source_from_text(text, name)


def source_from_text(text: str, name: str) -> Source:
    """`text` with plain line ends and spaces, and without a byte-order mark or a final Ctrl-Z."""
    text = text.removeprefix("\ufeff")
    if not text.isascii() or any(character in text for character in "\r\v\f"):
        text = _SPACE.sub(" ", _LINE_END.sub("\n", text))
    if text.rstrip().endswith("\x1a"):
        text = text.rstrip().rstrip("\x1a")
    return Source(name, text)


def _read_bytes(name: str, limit: int) -> bytes:
    if os.path.isdir(name):
        raise input_error("unreadable-file", "this is a folder, not a file", path=name)
    content = bytearray()
    try:
        with open(name, "rb") as file:
            # Pipes and devices report no size, so the bytes are counted as well.
            size = os.fstat(file.fileno()).st_size
            while size <= limit and (chunk := file.read(_CHUNK_BYTES)):
                content += chunk
                size = max(size, len(content))
    except (FileNotFoundError, NotADirectoryError):
        raise _missing_file(name) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        message = f"cannot read `{name}`: {reason.lower()}"
        raise input_error("unreadable-file", message, path=name) from None
    if size > limit:
        message = f"the file is larger than the limit of {limit // 2**20} MB"
        raise input_error("file-too-large", message, path=name)
    return bytes(content)


def _missing_file(name: str) -> InputError:
    folder, base = os.path.split(name)
    help = None
    with suppress(OSError):
        help = did_you_mean(base, os.listdir(folder or "."))
    return input_error("file-not-found", f"no such file: `{name}`", help=help, path=name)


def _decode(content: bytes) -> str | None:
    if encoding := _wide_encoding(content):
        # DOS tools append their Ctrl-Z as a single byte, whatever the encoding.
        if len(content) % 2:
            content = content.removesuffix(b"\x1a")
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            return None
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, told by its mark or by where the zero bytes of ASCII characters fall."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:_SAMPLE_BYTES]
    zeros = [sample[offset::4].count(0) for offset in range(4)]
    if sum(zeros) <= len(sample) // 32:
        return None
    quarter = len(sample) / 4
    if zeros[3] == quarter and zeros[2] > quarter / 2:
        return "utf-32-le"
    if zeros[0] == quarter and zeros[1] > quarter / 2:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if odd > 4 * even:
        return "utf-16-le"
    return "utf-16-be" if even > 4 * odd else None


def _looks_binary(text: str) -> bool:
    sample = text[:_SAMPLE_BYTES]
    return "\0" in text or len(_CONTROL.findall(sample)) > 1 + len(sample) // 50
