"""An array in a certificate as its bytes, in base 64. See docs/internals/certificates.md."""

import binascii
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

INTEGERS = {"int8": "<i1", "int16": "<i2", "int32": "<i4"}
FLOATS = {"float64": "<f8"}
PIECE = 3 << 18  # items; a multiple of 3, so that only the last piece is padded


def encode(values: NDArray[Any]) -> Iterator[str]:
    """A JSON object, in pieces. Integers get the narrowest type that holds them."""
    name = "float64"
    if values.dtype.kind == "i":
        size = max(~values.min(initial=0), values.max(initial=0))
        name = next(name for name, type in INTEGERS.items() if size <= np.iinfo(type).max)
    yield f'{{"type":"{name}","base64":"'
    for start in range(0, len(values), PIECE):
        piece = values[start : start + PIECE].astype((INTEGERS | FLOATS)[name])
        yield binascii.b2a_base64(piece.data, newline=False).decode()
    yield '"}'


def decode(written: object, types: Mapping[str, str]) -> NDArray[Any] | None:
    """None unless it is a packed array of one of the types."""
    match written:
        case {"type": str(name), "base64": str(text)} if name in types:
            try:
                return np.frombuffer(binascii.a2b_base64(text, strict_mode=True), types[name])
            except ValueError:
                return None
    return None
