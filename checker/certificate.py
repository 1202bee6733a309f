"""The certificate format: one JSON document, read as untrusted input.

See docs/internals/certificates.md.
"""

import json
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from gmpy2 import mpq, mpz

from .claims import Claims, Proved
from .model import Model
from .rationals import INF, Interval, Number, Rational
from .rules import Bounds, InvalidProof, Step
from .system import System

FORMAT = "rpp-certificate"
VERSION = 2

# A short file must not be able to ask for much memory.
FREE_SHIFT, SHIFT_PER_DIGIT = 1100, 256

NUMBER = re.compile(r"(-?[0-9]+)(?:/0*[1-9][0-9]*|p-([0-9]{1,9}))?")
T = TypeVar("T")


class Proof(NamedTuple):
    system: System
    steps: Sequence[Step]
    meaning: Mapping[str, object] | None = None  # version 1 has none


class StatedAnswer(NamedTuple):
    expression: Sequence[object]  # as JSON
    bounds: Interval | None


class Certificate(NamedTuple):
    """`recipe` says how to compile the models again; `proofs` has one proof for each."""

    recipe: Mapping[str, Any]
    proofs: Sequence[Proof]
    claims: Claims
    answers: Mapping[str, StatedAnswer] = {}
    lemmas: Mapping[str, Proof] = {}


def check(model: Model, proof: Proof, tick: Callable[[], None] = lambda: None) -> Proved:
    """Replay a proof about the system of this very model. `tick` may raise to give up."""
    system = model.system
    if proof.system != system:
        raise InvalidProof("the source does not compile to the system of the certificate")
    bounds = Bounds(system, model.exit_of)
    for step in proof.steps:
        tick()
        bounds.accept(step)
    return Proved(model, bounds)


def encode(certificate: Certificate) -> Iterator[str]:
    """The document, in pieces of about a line each."""
    recipe, proofs, claims, answers, lemmas = certificate
    stated = {name: texts(interval) for name, interval in claims.bounds.items()}
    answered = {
        question: {"expression": expression, "bounds": bounds and texts(bounds)}
        for question, (expression, bounds) in answers.items()
    }
    yield f'{{"format":"{FORMAT}","version":{VERSION},\n"recipe":{compact(recipe)},\n'
    yield f'"claims":{compact({"verdict": claims.verdict, "bounds": stated})},\n'
    yield f'"answers":{compact(answered)},\n"proofs":['
    for index, proof in enumerate(proofs):
        yield ",\n" if index else "\n"
        yield from encode_proof(proof)
    yield '],\n"lemmas":{'
    for index, (key, proof) in enumerate(lemmas.items()):
        yield f"{',' if index else ''}\n{compact(key)}:"
        yield from encode_proof(proof)
    yield "}}\n"


def encode_proof(proof: Proof) -> Iterator[str]:
    system, steps, meaning = proof
    yield f'{{"meaning":{compact(meaning)},\n"system":{{"starts":{compact(list(system.starts))},\n'
    yield f'"coefficients":{compact(texts(system.coefficients))},\n'
    yield f'"left":{compact(list(system.left))},\n'
    yield f'"right":{compact(list(system.right))}}},\n"steps":['
    for position, (rule, block, witnesses) in enumerate(steps):
        step = {"rule": rule, "block": list(block), "witnesses": list(map(texts, witnesses))}
        yield f"{',' if position else ''}\n{compact(step)}"
    yield "]}"


def decode(document: Mapping[str, Any]) -> Certificate:
    """The certificate that a parsed JSON object of this format holds, in any version so far."""
    claims = member(document, "claims", dict)
    stated = {name: interval(pair) for name, pair in member(claims, "bounds", dict).items()}
    certificate = Certificate(
        member(document, "recipe", dict),
        [decode_proof(proof) for proof in member(document, "proofs", list)],
        Claims(member(claims, "verdict", str), stated),
    )
    if document["version"] == 1:
        return certificate
    answers = {
        question: StatedAnswer(
            member(answer, "expression", list),
            None if answer.get("bounds") is None else interval(answer["bounds"]),
        )
        for question, answer in member(document, "answers", dict).items()
    }
    lemmas = {key: decode_proof(proof) for key, proof in member(document, "lemmas", dict).items()}
    if any(proof.meaning is None for proof in certificate.proofs):
        raise InvalidProof("a proof does not say what its variables mean")
    return certificate._replace(answers=answers, lemmas=lemmas)


def interval(pair: object) -> Interval:
    if len(bounds := parsed(pair, number)) != 2:
        raise InvalidProof("a claim is not a pair of bounds")
    return Interval(*bounds)


def decode_proof(proof: Any) -> Proof:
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
    meaning = member(proof, "meaning", dict) if "meaning" in proof else None
    return Proof(System(starts, rationals(system.get("coefficients")), left, right), steps, meaning)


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
