"""The language of questions: from the text of one to its parts. Names are looked up later."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from gmpy2 import mpq

from ...checker.rationals import INF, Number, Rational
from ...compiler.problem import Shape
from ...lang.source.diagnostics import InputError, input_error
from ...lang.source.literals import abbreviate, parse_number
from ...lang.source.text import Source, Span

if TYPE_CHECKING:
    from lark import Lark

RELATIONS: dict[str, Callable[[Number, Number], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
SPELLINGS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!="}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
APPLICATION = re.compile(
    r"\s*(?:(P|E|Var|sd|posterior|quantile|median|prefix|longrun)\s*\(|P\s*\[)"
)
IS_NUMBER = re.compile(r"[-+]?[.0-9]|inf$").match
MOST_NESTING = 50
FORMS = {
    "P": "write `P(true)`, `P(nodes > 100)`, `P(2 <= nodes <= 5)` or `P(nodes > 9 | termination)`",
    "E": "write `E(nodes)`, `E(return)` or `E(nodes | true)`",
    "Var": "write `Var(nodes)`, `Var(return)` or `Var(nodes | true)`",
    "sd": "write `sd(nodes)`, `sd(return)` or `sd(nodes | true)`",
    "posterior": "write `posterior(true)`",
    "quantile": "write `quantile(nodes, 0.99)` or `quantile(nodes, 0.99 | true)`",
    "median": "write `median(nodes)`, `median(return)` or `median(nodes | true)`",
    "prefix": 'write `prefix("the cat")`',
    "longrun": "write `longrun(busy / steps)` or `longrun(busy / (busy + idle))`, with rewards",
    None: "write `P[G F idle]`, with a formula over the program's labels",
}
AS_AN_OUTCOME = (
    "to ask how likely a condition is, `return` it from the main block and ask `P(true)`; "
    "to assume it, `observe` it there and add `| return`"
)
NO_ARITHMETIC = "questions have no arithmetic, so ask for each part with an `--ask` of its own"
HINTS = dict.fromkeys(("&&", "||", "!", "&"), AS_AN_OUTCOME) | dict.fromkeys("+-*/", NO_ARITHMETIC)


class Term(NamedTuple):
    """A name or a value. In quotes it is the user's own name; in brackets it has `items`."""

    span: Span
    items: tuple["Term", ...] = ()

    @property
    def is_quoted(self) -> bool:
        text = self.span.text
        return len(text) > 1 and text[0] == text[-1] and text[0] in "\"'"

    @property
    def name(self) -> str:
        text = self.span.text
        return re.sub(r"\\(.)", r"\1", text[1:-1]) if self.is_quoted else text

    @property
    def addends(self) -> tuple["Term", ...]:
        """Of one side of a long-run ratio."""
        return self.items or (self,)

    def is_word(self, word: str) -> bool:
        return self.span.text == word

    def number(self) -> Number:
        return INF if self.is_word("inf") else mpq(parse_number(self.span.text, self.span))

    def fault(self, message: str, help: str | None = None) -> InputError:
        is_claim = self.span.source.name == "--require"
        return input_error("bad-claim" if is_claim else "bad-question", message, self.span, help)


class Comparison(NamedTuple):
    """The quantity stands in each relation to its bound."""

    quantity: Term
    tests: tuple[tuple[str, Number], ...]

    def holds(self, value: Number) -> bool:
        return all(RELATIONS[relation](value, bound) for relation, bound in self.tests)


class Match(NamedTuple):
    """`return == value` or `return != value`, where the value is no number."""

    quantity: Term
    value: Term
    is_equal: bool


Event = Term | Comparison | Match


class Question(NamedTuple):
    """`function` is a rule of questions.lark, or `name` for a bare word such as `termination`."""

    span: Span
    function: str
    subject: Event
    given: Event | None = None
    level: Rational | None = None  # of a quantile
    divisor: Term | None = None  # of a long-run ratio
    is_root: bool = False  # `sd` is the root of a `variance`

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def term(self) -> Term:
        return self.subject if isinstance(self.subject, Term) else self.subject.quantity

    @property
    def is_probability(self) -> bool:
        return self.function in ("probability", "posterior", "prefix", "formula")

    def rewards(self) -> Iterator[Term]:
        if self.divisor:
            yield from (*self.term.addends, *self.divisor.addends)
        is_quantity = self.function in ("expectation", "variance", "quantile")
        if (is_quantity or isinstance(self.subject, Comparison)) and not self.term.is_word(
            "return"
        ):
            yield self.term

    def fault(self, message: str, help: str | None = None) -> InputError:
        return Term(self.span).fault(message, help)


def whole(text: str, option: str) -> Span:
    return Span(Source(option, text), 0, len(text))


def parse_question(span: Span) -> Question:
    """Anything but a call of one of our functions is a name: a nonterminal may look any way."""
    if not (application := APPLICATION.match(span.text)):
        if not span.text.strip():
            raise Term(span).fault("the question is empty", FORMS["P"])
        return Question(span, "name", Term(_stripped(span)))
    return _Reader(span, FORMS[application[1]]).question()


def questions_in(shape: Shape) -> list[Question]:
    texts = dict.fromkeys(shape.compared, "--require") | dict.fromkeys(shape.ask, "--ask")
    return [parse_question(whole(text, option)) for text, option in texts.items()]


def is_about_endless_runs(shape: Shape) -> bool:
    """Whether it has questions, and all are formulas or long-run averages."""
    functions = {question.function for question in questions_in(shape)}
    return bool(functions) and functions <= {"formula", "longrun"}


def asks_about_outcomes(shape: Shape) -> bool:
    """Whether some question has a condition, or is about no reward."""
    return any(each.given or not any(each.rewards()) for each in questions_in(shape))


def hides_outcomes(shape: Shape) -> bool:
    """Whether its questions take the place of the outcomes and the verdict in a report."""
    return bool(shape.ask) or is_about_endless_runs(shape)


def with_needs(shape: Shape) -> Shape:
    """The shape, with all that its questions need of the compiler."""
    questions = questions_in(shape)
    with_means = [q for q in questions if q.function in ("expectation", "variance")]
    rewards = [*shape.rewards, *(term.name for q in with_means for term in q.rewards())]
    counted = {term.name: term.span for question in questions for term in question.rewards()}
    if shape.distribution not in (None, "return"):
        rewards.append(name := str(shape.distribution))
        counted[name] = whole(name, "--distribution")
    return shape._replace(
        rewards=tuple(dict.fromkeys(rewards)),
        counted=counted,
        traces=any(question.function == "formula" for question in questions),
    )


class _Reader:
    def __init__(self, span: Span, form: str) -> None:
        self.span, self.form = span, form

    def question(self) -> Question:
        tree = self.tree()
        function, (first, *rest) = str(tree.data), tree.children
        if function in ("prefix", "formula"):
            return Question(self.span, function, Term(_stripped(self.place(first))))
        if function == "longrun":
            return Question(self.span, function, self.term(first), divisor=self.term(rest[0]))
        event = self.event(first) if function == "probability" else self.term(first)
        level = self.level(self.term(rest[0])) if function == "quantile" else None
        if function == "median":
            function, level = "quantile", mpq(1, 2)
        condition = rest[-1].children[0] if rest else None
        given = None if condition is None else self.given(condition)
        if function == "deviation":
            return Question(self.span, "variance", event, given, is_root=True)
        return Question(self.span, function, event, given, level)

    def given(self, tree: Any) -> Event:
        terms = list(map(self.term, tree.children[::2]))
        names = [term for term in terms if not IS_NUMBER(term.span.text)] or terms
        if len(terms) == 1 or any(term.is_word("return") for term in names):
            event = self.event(tree)
            if not isinstance(event, Comparison) or event.quantity.is_word("return"):
                return event
        place, text = self.place(tree.meta), self.span.text
        rewritten = f"{text[: tree.meta.start_pos]}return{text[tree.meta.end_pos :]}"
        help = (
            f"for a variable, write `observe {_as_code(tree, terms)};` at the end of the main "
            f"block, before any `return`, and ask `{rewritten.strip()}`; a condition may name a "
            "value, a kind of outcome, `termination` or a range of `return`"
        )
        message = "a question cannot be conditioned on a reward or a variable"
        raise Term(place if len(names) > 1 else names[0].span).fault(message, help)

    def tree(self) -> Any:
        from lark import UnexpectedInput

        text = self.span.text
        depths = accumulate((mark in "([") - (mark in ")]") for mark in text)
        if max(depths) > MOST_NESTING:
            raise Term(self.span).fault("this question is nested too deeply")
        try:
            return _parser().parse(text)
        except UnexpectedInput as error:
            is_end = getattr(getattr(error, "token", None), "type", "") == "$END"
            start = len(text) if is_end else error.pos_in_stream or 0
        found = re.match(r"\w+|[<>=!&|]+|\S", text[start:])
        place = self.between(start, start + len(found[0] if found else ""))
        message = f"`{abbreviate(found[0])}` cannot stand here" if found else "this ends too early"
        hint = HINTS.get(found[0]) if found else None
        raise Term(place).fault(message, f"{self.form}; {hint}" if hint else self.form)

    def event(self, tree: Any) -> Event:
        terms = list(map(self.term, tree.children[::2]))
        relations = [SPELLINGS.get(token, str(token)) for token in tree.children[1::2]]
        has_number = any(IS_NUMBER(term.span.text) for term in terms)
        match terms, relations:
            case [only], []:
                return only
            case [left, right], [relation] if IS_NUMBER(left.span.text):
                return Comparison(right, ((MIRRORED.get(relation, relation), left.number()),))
            case [left, right], ["==" | "!="] if right.is_word("return"):
                return Match(right, left, relations == ["=="])
            case [left, right], ["==" | "!="] if left.is_word("return") and not has_number:
                return Match(left, right, relations == ["=="])
            case [_, right], [_] if right.span.text.isidentifier() and not has_number:
                help = f"write a number, as in `P(nodes > 100)`; {AS_AN_OUTCOME}"
                raise right.fault(f"`{abbreviate(right.span.text)}` is not a number", help)
            case [left, right], [relation]:
                return Comparison(left, ((relation, right.number()),))
            case [low, middle, high], [first, second] if first[0] == second[0] in "<>":
                return Comparison(
                    middle, ((MIRRORED[first], low.number()), (second, high.number()))
                )
        raise Term(self.place(tree.meta)).fault("this is no range", "write `2 <= nodes <= 5`")

    def term(self, tree: Any) -> Term:
        items: Sequence[Any] = [child for child in tree.children if not isinstance(child, str)]
        return Term(self.place(tree.meta), tuple(map(self.term, items)))

    def level(self, term: Term) -> Rational:
        text = term.span.text
        level = None if text.endswith("%") else term.number()
        if level is None or level is INF or not 0 < level <= 1:
            help = "the 99th percentile is the level 0.99"
            raise term.fault("the level of a quantile is above 0 and at most 1", help)
        return level

    def place(self, part: Any) -> Span:
        return self.between(part.start_pos, part.end_pos)

    def between(self, start: int, end: int) -> Span:
        return Span(self.span.source, self.span.start + start, self.span.start + end)


def _as_code(event: Any, terms: Sequence[Term]) -> str:
    """A program has no chains of comparisons, and one spelling for each."""
    links = zip(terms, event.children[1::2], terms[1:], strict=False)
    return " && ".join(f"{a.span.text} {SPELLINGS.get(r, r)} {b.span.text}" for a, r, b in links)


def _stripped(span: Span) -> Span:
    start = span.end - len(span.text.lstrip())
    return Span(span.source, start, start + len(span.text.strip()))


@cache
def _parser() -> "Lark":
    from lark import Lark

    grammar = Path(__file__).with_name("questions.lark").read_text("utf-8")
    return Lark(grammar, parser="lalr", propagate_positions=True)
