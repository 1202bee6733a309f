"""The functions of the public API. Each loads the heavy libraries only if it needs them."""

import os
from typing import TYPE_CHECKING, Unpack

from ..analysis.request.options import Options
from ..lang.source.decoding import read_source, source_from_text
from ..lang.source.text import Source
from .results import Explanation, Report, public_explanation, public_report

if TYPE_CHECKING:
    from ..analysis.request.checked_options import Settings
    from ..analysis.results.findings import Analysis
    from ..compiler.budget import Budget
    from ..compiler.problem import Problem


def analyze(path: str | os.PathLike[str], **options: Unpack[Options]) -> Report:
    """Certified bounds for the model in a file. Raises InputError if it or an option is bad."""
    return _analyze(read_source(path), options)


def analyze_source(text: str, name: str = "<source>", **options: Unpack[Options]) -> Report:
    """Like `analyze`, for a text. Diagnostics call it `name`, and imports are found beside that."""
    return _analyze(source_from_text(text, name), options)


def explain(path: str | os.PathLike[str], **options: Unpack[Options]) -> Explanation:
    """The analysis, with bounds per line and per procedure, and the proof of its verdict in words.

    The shares of the lines are of the first of the `rewards`, by default of the runtime.
    """
    return _explain(read_source(path), options)


def explain_source(text: str, name: str = "<source>", **options: Unpack[Options]) -> Explanation:
    """Like `explain`, for a text."""
    return _explain(source_from_text(text, name), options)


def verify(
    path: str | os.PathLike[str],
    source: str | os.PathLike[str] | None = None,
    *,
    exact: bool = False,
) -> Report:
    """What a certificate proves; the status is `refuted` if it is invalid.

    With `source`, the certificate has to be about the text of that file. With `exact`, it is
    checked with fractions alone, and without machine code.
    """
    from ..analysis.replay.verification import verify_file

    optimize = "never" if exact else "auto"
    source_path = None if source is None else os.fspath(source)
    return public_report(verify_file(os.fspath(path), source_path, _search, optimize))


def _analyze(source: Source, options: Options) -> Report:
    from ..analysis.pipeline import NothingProved, run
    from ..analysis.request.checked_options import settings_of

    try:
        return public_report(run(source, settings_of(options)).report)
    except NothingProved as failure:
        return public_report(failure.report)


def _explain(source: Source, options: Options) -> Explanation:
    from ..analysis import pipeline
    from ..analysis.request.checked_options import settings_of

    return public_explanation(pipeline.explain_source(source, settings_of(options)))


def _search(problem: "Problem", settings: "Settings", budget: "Budget") -> "Analysis":
    from ..analysis.pipeline import analyse

    return analyse(problem, settings, budget)
