"""The weight of a sentence of a grammar, and of all finished sentences that begin with it."""

from ...checker.answers import Expression, apply, at_least, at_most, claim, variables
from ...checker.model import Model
from ...compiler.automaton.arrays import START
from ...compiler.automaton.explorer import Explorer
from ...compiler.systems.model import return_system
from ...lang.source.diagnostics import Diagnostic, did_you_mean
from ...lang.source.literals import abbreviate
from ..request.questions import Question
from .inquiry import Inquiry
from .sentence_machine import SentenceMachine

MOST_STATES = 4_000_000
STATES_PER_LOOK = 50_000  # at the budget


def weight(inquiry: Inquiry, question: Question) -> Expression:
    grammar, words, span = inquiry.problem.grammar, question.term.name.split(), question.term.span
    if grammar is None:
        raise question.fault("only a grammar has sentences")
    if question.given:
        raise question.fault("a sentence cannot have a condition", "divide by `termination`")
    sentences = SentenceMachine(grammar, words, question.function == "prefix")
    if unknown := next((word for word in words if word not in sentences.vocabulary), None):
        message = f"the grammar has no word `{abbreviate(unknown)}`"
        help = did_you_mean(unknown, sorted(sentences.vocabulary)[:50_000])
        inquiry.notes.append(Diagnostic("warning", "unknown-word", message, span, help))
        return variables("model", [])

    explorer = Explorer(sentences.machine(), inquiry.budget)
    while not explorer.is_complete and explorer.mark().states < MOST_STATES:
        inquiry.budget.tick()
        explorer.advance(min(explorer.mark().states + STATES_PER_LOOK, MOST_STATES))
    automaton = explorer.automaton(explorer.mark())
    ends = [e for e in automaton.exits_of(START) if automaton.result(e).value == len(words)]
    lemma = Model(return_system(automaton).build(), variables={str(end): end for end in ends})
    inquiry.prove(question.text, lemma)
    found = variables(question.text, ends)
    if not explorer.is_complete:
        message = f"parsing this takes more than {MOST_STATES:,} states"
        inquiry.notes.append(Diagnostic("warning", "too-wide", message, span, "shorten it"))
        found = at_least(found)
    return apply("meet", found, at_most(claim("termination")))
