"""How a certificate writes numbers and lists, and how they are read from untrusted JSON."""

import json
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from gmpy2 import mpq, mpz

from .rationals import INF, Number, Rational
from .rules import InvalidProof, Step
from .system import System

# A short file must not be able to ask for much memory.
FREE_SHIFT, SHIFT_PER_DIGIT = 1100, 256

NUMBER = re.compile(r"(-?[0-9]+)(?:/0*[1-9][0-9]*|p-([0-9]{1,9}))?")
T = TypeVar("T")


def encode_steps(system: System, steps: Sequence[Step]) -> Iterator[str]:
    """The members `system` and `steps` of a proof."""
    yield f'"system":{{"starts":{compact(list(system.starts))},\n'
    yield f'"coefficients":{compact(texts(system.coefficients))},\n'
    yield f'"left":{compact(list(system.left))},\n'
    yield f'"right":{compact(list(system.right))}}},\n"steps":['
    for position, (rule, block, witnesses) in enumerate(steps):
        step = {"rule": rule, "block": list(block), "witnesses": list(map(texts, witnesses))}
        yield f"{',' if position else ''}\n{compact(step)}"
    yield "]"


def decode_steps(proof: object) -> tuple[System, list[Step]]:
    system = member(proof, "system", dict)
    starts, left, right = (indices(system.get(key)) for key in ("starts", "left", "right"))
    steps = [
        Step(
            member(step, "rule", str),
            indices(member(step, "block", list)),
            tuple(map(rationals, member(step, "witnesses", list))),
        )
        for step in member(proof, "steps", list)
    ]
    return System(starts, rationals(system.get("coefficients")), left, right), steps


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
