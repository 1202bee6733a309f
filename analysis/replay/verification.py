"""Reads a certificate as untrusted input, and decides how it is checked."""

import json
from contextlib import suppress
from typing import Any

from ...checker import certificate as format
from ...checker.certificate import Certificate
from ...checker.notation import member
from ...checker.rules import InvalidProof
from ...compiler.budget import Budget, OutOfBudget
from ...compiler.deadline import Overrun
from ...compiler.problem import Problem
from ...lang.source.decoding import read_source
from ...lang.source.diagnostics import Diagnostic, InputError, input_error
from ...lang.source.text import Source, Span
from ..request.recipe import Recipe, compiler_fingerprint, recipe_from_json
from ..results.report import Report
from .afresh import Search, prove_afresh
from .proofs import as_reduced, replay

MAX_CERTIFICATE_BYTES = 2**31
FREE_SECONDS, SECONDS_PER_BYTE = 20.0, 5e-5
FREE_MEMORY, MEMORY_PER_BYTE = 2**29, 1000


def allowance(size: int) -> Budget:
    """The time, and the growth in memory, that a certificate of this size may ask for."""
    seconds = FREE_SECONDS + SECONDS_PER_BYTE * size
    return Budget(seconds, max_memory=FREE_MEMORY + MEMORY_PER_BYTE * size)


def verify_file(path: str, source_path: str | None, analyse: Search, optimize: str) -> Report:
    """`analyse` is called only if the proofs are about the systems of another release.

    With `optimize` at `never`, a replay takes neither the filter nor machine code.
    """
    expected = None if source_path is None else read_source(source_path)
    file = read_source(path, MAX_CERTIFICATE_BYTES)
    budget = Budget() if expected else allowance(len(file.text))
    try:
        with budget.stage("parse"):
            certificate = format.decode(document_of(file))
            del file
            recipe, problem = problem_of(certificate, expected)
        try:
            return replay(certificate, recipe, as_reduced(problem, recipe), budget, optimize)
        except InvalidProof:
            if recipe.compiler == compiler_fingerprint():
                raise
        try:
            return prove_afresh(certificate, recipe, problem, budget, analyse, optimize)
        except InputError as error:
            raise InvalidProof(f"a question is at fault: {error.diagnostics[0]}") from None
    except (OutOfBudget, Overrun):
        message = "checking this certificate takes more time or memory than its size warrants"
        help = "if you trust where it came from, `--source FILE` lifts this limit"
        raise input_error("out-of-budget", message, help=help, path=path) from None
    except InvalidProof as flaw:
        message = f"the certificate is invalid: {flaw}"
        diagnostic = Diagnostic("error", "invalid-certificate", message, path=path)
        return Report("refuted", path, diagnostics=(diagnostic,))


def document_of(file: Source) -> dict[str, Any]:
    help = "write one with `rpp run-analysis FILE --certificate PATH`"
    try:
        document = json.loads(file.text)
    except (ValueError, RecursionError) as error:
        position = getattr(error, "pos", 0)
        message = f"this is not a certificate: {getattr(error, 'msg', 'unreadable JSON').lower()}"
        raise input_error(
            "not-a-certificate", message, Span(file, position, position), help
        ) from None
    if not isinstance(document, dict) or document.get("format") != format.FORMAT:
        raise input_error("not-a-certificate", "this is not a certificate", Span(file, 0, 0), help)
    if not 1 <= member(document, "version", int) <= format.VERSION:
        message = f"this rpp reads the certificate format up to version {format.VERSION}, not this"
        raise input_error("not-a-certificate", message, Span(file, 0, 0), "upgrade rpp")
    return document


def problem_of(certificate: Certificate, expected: Source | None) -> tuple[Recipe, Problem]:
    try:
        recipe = recipe_from_json(certificate.recipe)
        if expected and expected.text != recipe.source.text:
            raise InvalidProof(f"it is about another text than that of {expected.name}")
        recipe, problem = as_it_was_read(recipe)
    except InputError as error:
        raise InvalidProof(f"its source or options are at fault: {error.diagnostics[0]}") from None
    if expected and (assumed := ", ".join(recipe.assumptions())):
        message = f"besides the text of {expected.name}, the results depend on {assumed}"
        note = Diagnostic("note", "certificate-scope", message, path=expected.name)
        problem = problem._replace(warnings=(*problem.warnings, note))
    return recipe, problem


def as_it_was_read(recipe: Recipe) -> tuple[Recipe, Problem]:
    """Earlier releases chose between two dialects of grammars, and never refused a doubtful one."""
    try:
        return recipe, recipe.problem()
    except InputError:
        is_old = recipe.compiler != compiler_fingerprint() and not recipe.shape.input_format
        for dialect in ("weighted", "pcfg") if is_old else ():
            named = recipe._replace(shape=recipe.shape._replace(input_format=dialect))
            with suppress(InputError):
                return named, named.problem()
        raise
