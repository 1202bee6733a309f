"""What to tell the user when an answer about endless runs is wide, missing or surprising."""

from collections.abc import Iterable, Iterator, Sequence

from ....checker.claims import ALMOST_SURE
from ....compiler.automaton.machine import Result
from ....compiler.automaton.naming import Naming
from ....lang.source.diagnostics import Diagnostic
from ...request.questions import Question
from ..inquiry import Inquiry
from .chain import Chain

CAP = (
    "an `int` that can grow without bound overflows in the end, and that ends the run; "
    "give it a cap, as in `if n < 100 n++;`"
)


def may_go_on_unexplored(inquiry: Inquiry, exits: Iterable[int]) -> bool:
    is_cut = any(inquiry.automaton.result(exit).kind == "unexplored" for exit in exits)
    return is_cut and inquiry.claims.verdict not in ALMOST_SURE


def gaps(
    inquiry: Inquiry, question: Question, doubtful: Sequence[int], is_cut: bool
) -> Iterator[Diagnostic]:
    """`doubtful` are calls of the program's automaton."""
    if doubtful:
        automaton, naming = inquiry.automaton, Naming(inquiry.automaton, "")
        callee = int(automaton.callees[automaton.calls == doubtful[0]][0])
        message = f"no proof was found of whether {naming.call(callee)} returns almost surely"
        help = "a recursion on the very edge of diverging can be beyond the rules"
        call = naming.node_span(doubtful[0])
        related = ((call, "it is called here"),) if call else ()
        yield Diagnostic("warning", "undecided-call", message, question.span, help, related)
    if is_cut:
        message = "the answer depends on runs that leave the explored part of the model"
        yield Diagnostic("warning", "unexplored-runs", message, question.span, CAP)


def overflows(
    inquiry: Inquiry, question: Question, chain: Chain, exits: Iterable[int]
) -> Iterator[Diagnostic]:
    """If a program that was meant to go on may never do so, because a number grows."""
    if not chain.regimes and not chain.doubtful and (error := _overflow(inquiry, exits)):
        message = f"almost no run is endless, and some end because {error.value}"
        yield Diagnostic("warning", "overflow-ends-run", message, error.span, CAP)


def always_ends(inquiry: Inquiry, question: Question, exits: Iterable[int]) -> Diagnostic:
    help = CAP if _overflow(inquiry, exits) or inquiry.is_truncated else None
    help = help or "for runs that end, ask for `E` of each reward"
    return Diagnostic("warning", "no-answer", "almost no run is endless", question.span, help)


def stalls(question: Question, divisor: str) -> Diagnostic:
    message = f"`{divisor}` stops growing on endless runs of positive probability"
    help = "divide by a reward that every endless run goes on earning, such as `runtime`"
    return Diagnostic("warning", "no-answer", message, question.span, help)


def no_limit(question: Question, rewards: Sequence[str]) -> Diagnostic:
    names = " nor ".join(f"`{reward}`" for reward in rewards)
    message = f"neither {names} is proved to have a finite mean between two returns to a state"
    help = "if both means are infinite, as in a critical recursion, their ratio may have no limit"
    return Diagnostic("warning", "no-limit", message, question.span, help)


def _overflow(inquiry: Inquiry, exits: Iterable[int]) -> Result | None:
    errors = (r for r in map(inquiry.automaton.result, exits) if r.kind == "error")
    return next((error for error in errors if "out of the range of" in str(error.value)), None)
