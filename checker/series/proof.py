"""A proof about a system of power series: its replay, and its form in a certificate."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..meaning import lemma_meaning
from ..notation import (
    compact,
    decode_steps,
    encode_steps,
    indices,
    items,
    member,
    rational,
    text_of,
)
from ..rationals import Rational
from ..rules import Bounds, InvalidProof, Step
from ..system import System
from .polynomials import Polynomial
from .rules import SeriesBounds, SeriesStep
from .system import SeriesSystem

SERIES = re.compile(r"[0-9a-f ]*+/[0-9a-f]++")


class SeriesProof(NamedTuple):
    """`origin` are the steps about the coefficients of z⁰."""

    at_one: System
    shifts: Sequence[int]
    meaning: Mapping[str, object]
    origin: Sequence[Step]
    degree: int
    scale: Rational
    steps: Sequence[SeriesStep]


def check_series(
    system: SeriesSystem, proof: SeriesProof, tick: Callable[[], None] = lambda: None
) -> SeriesBounds:
    """Replay a proof about this very system. `tick` may raise to give up."""
    if proof.at_one != system.at_one or list(proof.shifts) != list(system.shifts):
        raise InvalidProof("the source does not compile to the series of the certificate")
    at_zero = system.at_zero()
    if proof.meaning != lemma_meaning(at_zero):
        raise InvalidProof("a series misstates what its variables mean")
    origin = Bounds(at_zero.system, at_zero.exit_of)
    for first_step in proof.origin:
        tick()
        origin.accept(first_step)
    bounds = SeriesBounds(system, origin, proof.degree, proof.scale)
    for step in proof.steps:
        bounds.accept(step, tick)
    return bounds


def encode_series(proof: SeriesProof) -> Iterator[str]:
    yield f'{{"meaning":{compact(proof.meaning)},\n'
    yield from encode_steps(proof.at_one, proof.origin)
    yield f',\n"shifts":{compact(list(proof.shifts))},\n'
    yield f'"degree":{proof.degree},"scale":"{text_of(proof.scale)}","series_steps":['
    for position, (rule, block, witnesses, bits) in enumerate(proof.steps):
        written = [list(map(text_of_series, witness)) for witness in witnesses]
        step = {"rule": rule, "block": list(block), "bits": bits, "witnesses": written}
        yield f"{',' if position else ''}\n{compact(step)}"
    yield "]}"


def decode_series(proof: object) -> SeriesProof:
    at_one, origin = decode_steps(proof)
    steps = [
        SeriesStep(
            member(step, "rule", str),
            indices(member(step, "block", list)),
            tuple(list(map(series, items(w, str))) for w in member(step, "witnesses", list)),
            member(step, "bits", int),
        )
        for step in member(proof, "series_steps", list)
    ]
    shifts, meaning = indices(member(proof, "shifts", list)), member(proof, "meaning", dict)
    degree, scale = member(proof, "degree", int), rational(member(proof, "scale", str))
    return SeriesProof(at_one, shifts, meaning, origin, degree, scale, steps)


def text_of_series(polynomial: Polynomial) -> str:
    numerators = " ".join(map(hex, polynomial.numerators()))
    return f"{numerators}/{hex(polynomial.denominator)}".replace("0x", "")


def series(text: str) -> Polynomial:
    """Reads `3 0 1f/40`: the numerators from that of z⁰ on, and their denominator, in base 16."""
    if not SERIES.fullmatch(text):
        raise InvalidProof(f"{text[:40]!r} is not a series that a certificate may hold")
    numerators, denominator = text.split("/")
    return Polynomial.of([int(each, 16) for each in numerators.split()], int(denominator, 16))
