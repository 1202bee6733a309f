"""A per-user cache of things that are slow to build, such as parser tables and object code."""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from .diagnostics import InputError
from .writing import write_atomically

CHECKSUM_BYTES = 32


def cache_folder() -> Path:
    """$RPP_CACHE_DIR, or the platform's place. Raises RuntimeError if the user has no home."""
    if chosen := os.environ.get("RPP_CACHE_DIR"):
        return Path(chosen)
    if os.path.isabs(xdg := os.environ.get("XDG_CACHE_HOME", "")):
        return Path(xdg, "rpp")
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local", "rpp/Cache")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "rpp"


def cached(name: str, key: bytes, build: Callable[[], bytes]) -> bytes:
    """The result of `build`, which runs only if no intact result is stored for `name` and `key`."""
    try:
        path = cache_folder() / f"{name}-{sha256(key).hexdigest()[:32]}"
    except RuntimeError:
        return build()
    with suppress(OSError):
        stored = path.read_bytes()
        checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
        if checksum == _checksum(key, content):
            return content
    content = build()
    store(path, _checksum(key, content) + content)
    return content


def store(path: Path, content: bytes) -> None:
    """Nothing depends on the cache, so a failure to write it is none."""
    with suppress(OSError, InputError):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(str(path), [content])


def _checksum(key: bytes, content: bytes) -> bytes:
    return sha256(sha256(key).digest() + content).digest()
