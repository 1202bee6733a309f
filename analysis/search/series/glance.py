"""The distribution of the reward that `explain` shows, if it comes cheaply."""

from gmpy2 import mpq

from ....compiler.budget import Budget, OutOfBudget
from ...distributions.rewards import Spread
from ...questions.inquiry import Inquiry
from ...questions.needs import Effort
from ...questions.outcomes import TERMINATION
from ...request.checked_options import Settings
from ...results.findings import Analysis
from ...results.report import Distribution
from ...results.tolerance import is_narrow
from ..lemmas import SearchedLemmas

MOST_EDGES = 600
A_GLANCE = Effort(degree=1024, cells=20_000, multiplications=5e6, fractions=0)
MOST_SECONDS = 10.0  # for what the other limits do not foresee, such as a variance on the edge


def at_a_glance(analysis: Analysis, runs: str, settings: Settings) -> Distribution | None:
    """Over the same `runs` as the figures of the listing."""
    is_given = runs == "terminating"
    problem, finding = analysis.problem, analysis.finding
    automaton = finding.whole.compiled.automaton
    if runs == "none" or automaton is None or len(automaton.source) > MOST_EDGES or finding.limit:
        return None
    reward = problem.questions.rewards[0]
    if finding.counted or reward in analysis.report.distributions:
        return None
    budget = Budget(min(MOST_SECONDS, settings.timeout or MOST_SECONDS), None, settings.max_memory)
    coarse = Settings(settings.shape, max(settings.eps, Settings().eps))
    inquiry = Inquiry(problem, finding, finding.claims(), SearchedLemmas(coarse, budget), budget)
    try:
        spread = Spread(inquiry, reward, TERMINATION if is_given else None)
        if not spread.exists():
            return None
        spread.lengthen(A_GLANCE)
        figures = spread.figures() if spread.has_median() else None
    except OutOfBudget:
        return None
    if figures is None or not is_narrow(*figures.widest(), mpq(coarse.eps)):
        return None
    return figures.rounded(coarse.eps)
