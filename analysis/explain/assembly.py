"""Puts the explanation of an analysis together."""

from ..results.findings import Analysis
from .annotations import Annotations
from .argument import argument
from .counterexamples import counterexamples
from .explanation import Explanation, File


def explanation_of(analysis: Analysis) -> Explanation:
    problem, proof = analysis.problem, tuple(argument(analysis))
    if analysis.finding.whole.compiled.automaton is None:
        file = File(problem.sources[0].name, problem.sources[0].text, {}, ())
        return Explanation(analysis.report, None, "none", (file,), proof, is_program=False)
    reward = problem.questions.rewards[0]
    annotations = Annotations(analysis, reward)
    files, is_program = tuple(annotations.files()), problem.program is not None
    failures = tuple(counterexamples(analysis))
    return Explanation(
        analysis.report, reward, annotations.runs, files, proof, is_program, failures
    )
