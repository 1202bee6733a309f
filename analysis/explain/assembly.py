"""Runs the analysis that an explanation needs, and puts the explanation together."""

from ...lang.source.text import Source
from ..pipeline import Analysis, NothingProved, run
from ..request.checked_options import Settings
from .annotations import Annotations
from .argument import argument
from .explanation import Explanation, File


def explain_source(source: Source, settings: Settings) -> Explanation:
    """The margin shows the first reward that was asked for, or the runtime."""
    shape = settings.shape._replace(visits=True)
    try:
        return explanation_of(run(source, settings._replace(shape=shape)))
    except NothingProved as failure:
        return Explanation(failure.report, None, "none", (), ())


def explanation_of(analysis: Analysis) -> Explanation:
    problem, proof = analysis.problem, tuple(argument(analysis))
    if analysis.finding.whole.compiled.automaton is None:
        file = File(problem.sources[0].name, problem.sources[0].text, {}, ())
        return Explanation(analysis.report, None, "none", (file,), proof, is_program=False)
    reward = problem.questions.rewards[0]
    annotations = Annotations(analysis, reward)
    files, is_program = tuple(annotations.files()), problem.program is not None
    return Explanation(analysis.report, reward, annotations.runs, files, proof, is_program)
