"""How a certificate writes numbers and lists, and how they are read from untrusted JSON."""

import json
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from gmpy2 import mpq, mpz
from numpy.typing import ArrayLike, NDArray

from .fractions import Fractions
from .rationals import INF, Number, Rational
from .rules import InvalidProof, Step
from .system import System, packed
from .vectors import packing
from .vectors.doubles import Doubles

# A short file must not be able to ask for much memory.
FREE_SHIFT, SHIFT_PER_DIGIT = 1100, 256
PACKED_TERMS, PACKED_BLOCK = 10_000, 20

NUMBER = re.compile(r"(-?[0-9]+)(?:/0*[1-9][0-9]*|p-([0-9]{1,9}))?")
T = TypeVar("T")


def encode_steps(system: System, steps: Sequence[Step]) -> Iterator[str]:
    """The members `system` and `steps` of a proof. Those of a small system are easy to read."""
    coefficients = system.coefficients
    is_large = len(coefficients) >= PACKED_TERMS
    written = packing.encode if is_large else listed
    yield '"system":{"coefficients":'
    if is_large:
        yield f'{{"table":{compact(texts(coefficients.table))},"codes":'
        yield from (*written(coefficients.codes), "}")
    else:
        yield compact(texts(coefficients))
    for key, values in zip(("starts", "left", "right"), system.arrays, strict=True):
        yield f',\n"{key}":'
        yield from written(values)
    yield '},\n"steps":['
    for position, (rule, block, witnesses) in enumerate(steps):
        yield f'{"," if position else ""}\n{{"rule":{compact(rule)},"block":'
        yield from written(np.asarray(block)) if len(block) >= PACKED_BLOCK else listed(block)
        yield ',"witnesses":['
        for index, witness in enumerate(witnesses):
            yield "," if index else ""
            if isinstance(witness, Doubles) and (is_large or is_far_from_one(witness)):
                yield from ('{"mantissas":', *packing.encode(witness.mantissas))
                yield from (',"exponents":', *packing.encode(witness.exponents), "}")
            else:
                yield compact(texts(witness))
        yield "]}"
    yield "]"


def listed(values: ArrayLike) -> Iterator[str]:
    yield compact(np.asarray(values).tolist())


def is_far_from_one(witness: Doubles) -> bool:
    return bool(np.abs(witness.exponents).max() > FREE_SHIFT)


def decode_steps(proof: object) -> tuple[System, list[Step]]:
    system = member(proof, "system", dict)
    starts, left, right = (indices(system.get(key)) for key in ("starts", "left", "right"))
    steps = [
        Step(
            member(step, "rule", str),
            indices(step.get("block")),
            tuple(map(witness_of, member(step, "witnesses", list))),
        )
        for step in member(proof, "steps", list)
    ]
    return System(starts, coefficients_of(system.get("coefficients")), left, right), steps


def coefficients_of(written: object) -> Sequence[Rational]:
    if not isinstance(written, dict):
        return rationals(written)
    table, codes = rationals(written.get("table")), np.asarray(indices(written.get("codes")))
    if len(codes) and not 0 <= codes.min() <= codes.max() < len(table):
        raise InvalidProof("a coefficient is not in its table")
    return Fractions(table, codes)


def witness_of(written: object) -> Sequence[Rational]:
    """The rules see to it that doubles are well formed."""
    if not isinstance(written, dict):
        return rationals(written)
    mantissas = unpacked(written.get("mantissas"), packing.FLOATS).astype(np.float64)
    return Doubles(mantissas, np.asarray(indices(written.get("exponents")), np.int32))


def unpacked(written: object, types: Mapping[str, str]) -> NDArray[Any]:
    if (values := packing.decode(written, types)) is None:
        raise InvalidProof(f"a packed array of {' or '.join(types)} is missing or damaged")
    return values


def member(parent: object, key: str, kind: type[T]) -> T:
    value = parent.get(key) if isinstance(parent, dict) else None
    if type(value) is not kind:
        raise InvalidProof(f'"{key}" is missing or is not of type {kind.__name__}')
    return value


def items(values: object, kind: type[T]) -> list[T]:
    if not isinstance(values, list) or not set(map(type, values)) <= {kind}:
        raise InvalidProof(f"a list of {kind.__name__} is missing or holds something else")
    return values


def indices(values: object) -> Sequence[int]:
    if isinstance(values, dict):
        return packed(unpacked(values, packing.INTEGERS))
    try:
        return array("i", items(values, int))
    except OverflowError:
        raise InvalidProof("an index is too large") from None


def parsed(values: object, read: Callable[[str], T]) -> list[T]:
    written = items(values, str)
    distinct = {text: read(text) for text in dict.fromkeys(written)}
    return list(map(distinct.__getitem__, written))


def rationals(values: object) -> list[Rational]:
    return parsed(values, rational)


def rational(text: str) -> Rational:
    value = number(text)
    if value is INF:
        raise InvalidProof("a coefficient or a witness is not a finite fraction")
    return value


def number(text: str) -> Number:
    """Reads `3`, `3/7`, `3p-52` (3 over 2 to the 52) or `inf`."""
    if match := NUMBER.fullmatch(text):
        numerator, shift = match.groups()
        if shift is None:
            return mpq(text)
        if int(shift) <= FREE_SHIFT + SHIFT_PER_DIGIT * len(numerator):
            return mpq(mpz(numerator), 1 << int(shift))
    if text == "inf":
        return INF
    raise InvalidProof(f"{text[:40]!r} is not a number that a certificate may hold")


def texts(values: Iterable[Number]) -> list[str]:
    return ["inf" if value is INF else text_of(value) for value in values]


def text_of(value: Rational) -> str:
    denominator = value.denominator
    shift = denominator.bit_length() - 1
    if shift > 16 and denominator.bit_count() == 1:
        numerator = str(value.numerator)
        if shift <= FREE_SHIFT + SHIFT_PER_DIGIT * len(numerator):
            return f"{numerator}p-{shift}"
    return str(value)


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
