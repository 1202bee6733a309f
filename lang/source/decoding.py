"""Reading and decoding text, for every input format."""

import codecs
import os
import re
from contextlib import suppress
from io import BufferedIOBase, BytesIO

from .diagnostics import InputError, did_you_mean, input_error
from .text import Source

MAX_FILE_BYTES = 256 * 2**20
STANDARD_INPUT = "<stdin>"

_CHUNK_BYTES = 2**20
_SAMPLE_BYTES = 4096
# The mark of UTF-32-LE begins with that of UTF-16-LE, so it must be tried first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP = b"\x1f\x8b"
_ARCHIVES = (
    (b"PK\x03\x04", "a zip archive or a spreadsheet", "unpack it, or save the sheet as CSV"),
    (b"\xfd7zXZ\0", "packed with xz", "unpack it, or pack it with gzip"),
    (b"BZh91AY&SY", "packed with bzip2", "unpack it, or pack it with gzip"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", "unpack it, or pack it with gzip"),
)
_BEYOND_ASCII = re.compile(b"([\x80-\xff]+)")
_LINE_END = re.compile("\r\n?|[\x85\u2028\u2029]")
_SPACE = re.compile("[\v\f\xa0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")


def read_source(path: str | os.PathLike[str], limit: int | None = None) -> Source:
    """The decoded file, named by `path` as given. The string `-` is standard input."""
    name, limit = STANDARD_INPUT if path == "-" else os.fspath(path), limit or MAX_FILE_BYTES
    content = _read_bytes(name, 0 if path == "-" else name, limit)
    if content.startswith(_GZIP):
        content = _unpacked(content, name, limit)
    for mark, what, help in _ARCHIVES:
        if content.startswith(mark):
            raise input_error("binary-file", f"this file is {what}", help=help, path=name)
    text = _decode(content)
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


def _read_bytes(name: str, path_or_descriptor: str | int, limit: int) -> bytes:
    if os.path.isdir(path_or_descriptor):
        raise input_error("unreadable-file", "this is a folder, not a file", path=name)
    try:
        with open(path_or_descriptor, "rb", closefd=path_or_descriptor == name) as file:
            # Pipes and devices report no size, so the bytes are counted as well.
            content = None if os.fstat(file.fileno()).st_size > limit else _up_to(limit, file)
    except (FileNotFoundError, NotADirectoryError):
        raise _missing_file(name) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        message = f"cannot read `{name}`: {reason.lower()}"
        raise input_error("unreadable-file", message, path=name) from None
    if content is None:
        message = f"the file is larger than the limit of {limit // 2**20} MB"
        raise input_error("file-too-large", message, path=name)
    return content


def _unpacked(packed: bytes, name: str, limit: int) -> bytes:
    import gzip
    import zlib

    try:
        content = _up_to(limit, gzip.GzipFile(fileobj=BytesIO(packed)))
    except (OSError, EOFError, zlib.error):
        message = "this gzip file is damaged or cut short"
        raise input_error("unreadable-file", message, path=name) from None
    if content is None:
        message = f"the file unpacks to more than the limit of {limit // 2**20} MB"
        raise input_error("file-too-large", message, path=name)
    return content


def _up_to(limit: int, file: BufferedIOBase) -> bytes | None:
    """All of the file, or None if that is more than the limit."""
    content = bytearray()
    while len(content) <= limit and (chunk := file.read1(_CHUNK_BYTES)):
        content += chunk
    return bytes(content) if len(content) <= limit else None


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
        return _decode_with_stray_bytes(content)


def _decode_with_stray_bytes(content: bytes) -> str:
    """Windows-1252, or mostly UTF-8. No byte is replaced, as that could give two names one text."""
    runs = _BEYOND_ASCII.findall(content)
    texts = {run: run.decode("utf-8", "ignore") for run in set(runs)}
    valid = {run: text for run, text in texts.items() if text.encode() == run}
    if 2 * sum(run in valid for run in runs) < len(runs):
        valid = {}
    windows = {code: bytes([code]).decode("cp1252", "ignore") or code for code in range(128, 160)}
    return "".join(
        valid.get(part) or part.decode("latin-1").translate(windows)
        for part in _BEYOND_ASCII.split(content)
    )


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
