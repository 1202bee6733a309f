"""The distribution that `--distribution` names."""

from ..questions.answering import require_runs
from ..questions.inquiry import Inquiry
from ..questions.values import require_numbers
from ..request.questions import Term, whole
from .assembly import Figures
from .returned import figures_of_return
from .rewards import figures_of_reward


def figures_of(inquiry: Inquiry, name: str) -> Figures | None:
    term = Term(whole(name, "--distribution"))
    require_runs(inquiry, term)
    if name != "return":
        return figures_of_reward(inquiry, name)
    require_numbers(inquiry.problem, term)
    return figures_of_return(inquiry.finding.whole.proved, inquiry.claims)
