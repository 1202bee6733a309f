"""Gives each question to the code for its kind, and its expression to the checker."""

import re

from ...checker.answers import Expression, Undefined, apply, claim
from ...lang.source.diagnostics import did_you_mean
from ...lang.source.literals import abbreviate
from ..request.questions import Comparison, Question, Term
from ..results.findings import Answered
from . import moments, outcomes, returned
from .inquiry import Inquiry
from .outcomes import TERMINATION, Outcomes, outcomes_of
from .values import require_numbers

EXAMPLES = (
    "questions look like `P(true)`, `P(nodes > 100)`, `Var(nodes)` or `quantile(nodes, 0.99)`"
)
# What people write for our functions.
SYNONYMS = {
    "P": "p pr prob probability",
    "E": "e mean avg average expectation expected",
    "Var": "v var variance",
    "sd": "sd std stdev stddev sigma deviation",
    "quantile": "q quantile percentile",
    "median": "med median",
}


def answer(inquiry: Inquiry, question: Question) -> Answered:
    inquiry.notes = []
    expression = expression_of(inquiry, question)
    if question.is_root:
        expression = apply("root", expression)
    try:
        bounds = inquiry.known.bounds(expression)
    except Undefined as gap:
        return Answered(question, expression, is_undefined=gap.is_certain, notes=inquiry.notes)
    is_positive = bounds.lower == 0 and inquiry.known.is_positive(expression)
    return Answered(question, expression, bounds, is_positive, notes=inquiry.notes)


def expression_of(inquiry: Inquiry, question: Question) -> Expression:
    function, subject, term = question.function, question.subject, question.term
    if function == "name":
        return _named(inquiry, term)
    require_runs(inquiry, Term(question.span))
    is_sentence = inquiry.problem.grammar and function == "probability" and subject is term
    if function == "prefix" or (is_sentence and term.is_quoted):
        from . import sentences

        return sentences.weight(inquiry, question)
    if function in ("formula", "longrun"):
        return _of_endless_runs(inquiry, question)
    if function == "posterior":
        return outcomes.posterior(inquiry, term)
    given = None if question.given is None else outcomes_of(inquiry, question.given)
    if any(question.rewards()):
        return _of_a_reward(inquiry, question, given)
    if function == "probability":
        event = outcomes_of(inquiry, subject)
        if given is None:
            return outcomes.probability(inquiry, event)
        return outcomes.conditional(inquiry, event, given)
    require_numbers(inquiry.problem, term)
    if question.level is not None:
        return returned.quantile(inquiry, question.level, given or TERMINATION)
    return (returned.mean if function == "expectation" else returned.variance)(
        inquiry, given or TERMINATION
    )


def _of_endless_runs(inquiry: Inquiry, question: Question) -> Expression:
    if not inquiry.problem.program:
        help = "`termination` tells how likely a run is to end"
        raise question.fault("only a program can be asked about its endless runs", help)
    from .endless import averages, formulas

    is_formula = question.function == "formula"
    return (formulas.probability if is_formula else averages.longrun)(inquiry, question)


def _of_a_reward(inquiry: Inquiry, question: Question, given: Outcomes | None) -> Expression:
    reward = question.term.name
    if question.function == "expectation":
        return moments.mean(inquiry, question.text, reward, given)
    if inquiry.problem.grammar and question.function != "probability":
        given = given or TERMINATION
    if given is None and inquiry.model.weights == "excessive" and not inquiry.problem.grammar:
        help = "add `| termination`, or pass --normalize"
        raise question.fault("weights that add up to more than 1 give no distribution", help)
    if question.function == "variance":
        return moments.variance(inquiry, question.text, reward, given)
    from . import tails

    if isinstance(question.subject, Comparison):
        return tails.probability(inquiry, question.text, question.subject, given)
    assert question.level is not None
    return tails.quantile(inquiry, question.text, reward, question.level, given)


def _named(inquiry: Inquiry, term: Term) -> Expression:
    model, word = inquiry.model, term.span.text
    if word == "termination" and model.outcomes is not None:
        is_nonterminal_too = word in model.variables
        ends = outcomes_of(inquiry, term) if is_nonterminal_too else TERMINATION
        return outcomes.probability(inquiry, ends)
    for name in (word, term.name):
        if name in model.variables:
            return claim(f"variable({name})")
    if word not in ("termination", "mean"):
        head = re.match(r"\w*", word.lower())
        ours = [ours for ours, theirs in SYNONYMS.items() if head and head[0] in theirs.split()]
        help = did_you_mean(word, [*list(model.variables)[:5000], "termination", "mean"])
        if ours and model.outcomes is not None:
            help = f"the function is called `{ours[0]}`; {EXAMPLES}"
        raise term.fault(f"there is no quantity `{abbreviate(word)}`", help or EXAMPLES)
    require_runs(inquiry, term)
    if term.span.source.name == "--ask":  # a claim about the mean of no number stays undecided
        require_numbers(inquiry.problem, term)
    is_numeric = "mean" in inquiry.claims.bounds
    return returned.mean(inquiry, TERMINATION) if is_numeric else apply("undecided")


def require_runs(inquiry: Inquiry, term: Term) -> None:
    if inquiry.model.outcomes is None:
        raise term.fault("equations have no runs", "name a variable, as in `x <= 2`")
