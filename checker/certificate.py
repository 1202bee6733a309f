"""The certificate format: one JSON document, read as untrusted input.

See docs/internals/certificates.md.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from .claims import Claims, Proved
from .filter import filter_for
from .model import Model
from .notation import compact, decode_steps, encode_steps, member, number, parsed, texts
from .rationals import Interval
from .rules import Bounds, InvalidProof, Step
from .series.proof import SeriesProof, decode_series, encode_series
from .system import System

FORMAT = "rpp-certificate"
VERSION = 2


class Proof(NamedTuple):
    system: System
    steps: Sequence[Step]
    meaning: Mapping[str, object] | None = None  # version 1 has none


Lemma: TypeAlias = Proof | SeriesProof


class StatedAnswer(NamedTuple):
    expression: Sequence[object]  # as JSON
    bounds: Interval | None


class Certificate(NamedTuple):
    """`recipe` says how to compile the models again; `proofs` has one proof for each."""

    recipe: Mapping[str, Any]
    proofs: Sequence[Proof]
    claims: Claims
    answers: Mapping[str, StatedAnswer] = {}
    lemmas: Mapping[str, Lemma] = {}


def check(
    model: Model, proof: Proof, tick: Callable[[], None] = lambda: None, optimize: str = "never"
) -> Proved:
    """Replay a proof about the system of this very model. `tick` may raise to give up."""
    system = model.system
    if proof.system != system:
        raise InvalidProof("the source does not compile to the system of the certificate")
    bounds = Bounds(system, model.exit_of, filter_for(system, optimize))
    for step in proof.steps:
        tick()
        bounds.accept(step)
    return Proved(model, bounds)


def is_filtered(proofs: Iterable[Lemma], optimize: str) -> bool:
    """Whether the filter has a part in checking any of them."""
    systems = (proof.system if isinstance(proof, Proof) else proof.at_one for proof in proofs)
    return any(filter_for(system, optimize) for system in systems)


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
    for index, (key, lemma) in enumerate(lemmas.items()):
        yield f"{',' if index else ''}\n{compact(key)}:"
        yield from encode_proof(lemma) if isinstance(lemma, Proof) else encode_series(lemma)
    yield "}}\n"


def encode_proof(proof: Proof) -> Iterator[str]:
    yield f'{{"meaning":{compact(proof.meaning)},\n'
    yield from encode_steps(proof.system, proof.steps)
    yield "}"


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
        if "answers" in document:
            raise InvalidProof("version 1 has no answers")
        return certificate
    answers = {
        question: StatedAnswer(
            member(answer, "expression", list),
            None if answer.get("bounds") is None else interval(answer["bounds"]),
        )
        for question, answer in member(document, "answers", dict).items()
    }
    lemmas = {key: decode_lemma(lemma) for key, lemma in member(document, "lemmas", dict).items()}
    if any(proof.meaning is None for proof in certificate.proofs):
        raise InvalidProof("a proof does not say what its variables mean")
    return certificate._replace(answers=answers, lemmas=lemmas)


def interval(pair: object) -> Interval:
    if len(bounds := parsed(pair, number)) != 2:
        raise InvalidProof("a claim is not a pair of bounds")
    return Interval(*bounds)


def decode_proof(proof: Any) -> Proof:
    system, steps = decode_steps(proof)
    return Proof(system, steps, member(proof, "meaning", dict) if "meaning" in proof else None)


def decode_lemma(lemma: object) -> Lemma:
    is_series = isinstance(lemma, dict) and "shifts" in lemma
    return decode_series(lemma) if is_series else decode_proof(lemma)
