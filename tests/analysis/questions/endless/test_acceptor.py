"""The parser of formulas, and their automata against the definition of LTL."""

from random import Random

import pytest
from rpp.analysis.questions.temporal.acceptor import Acceptor
from rpp.analysis.questions.temporal.syntax import parse_formula
from rpp.analysis.request.questions import whole
from rpp.lang.source.diagnostics import InputError

LABELS = ("a", "b", "c", "d", "e", "request", "error", "F")


def parsed(text):
    return parse_formula(whole(text, "--ask"), LABELS)


def truths(formula, word, loop):
    """Per position of the word, whose last position is followed by position `loop`."""
    operator, operands, letter = formula
    following = [*range(1, len(word)), loop]
    parts = [truths(operand, word, loop) for operand in operands]

    def fixed_point(start, now, meanwhile):
        values = [start] * len(word)
        for _ in word:
            values = [now[i] or (meanwhile[i] and values[j]) for i, j in enumerate(following)]
        return values

    def negated(values):
        return [not value for value in values]

    always, never = [True] * len(word), [False] * len(word)
    return {
        "true": lambda: always,
        "false": lambda: never,
        "letter": lambda: [each == letter for each in word],
        "!": lambda: negated(parts[0]),
        "&&": lambda: list(map(all, zip(*parts, strict=True))),
        "||": lambda: list(map(any, zip(*parts, strict=True))),
        "->": lambda: [b or not a for a, b in zip(*parts, strict=True)],
        "<->": lambda: [a == b for a, b in zip(*parts, strict=True)],
        "X": lambda: [parts[0][j] for j in following],
        "F": lambda: fixed_point(False, parts[0], always),
        "G": lambda: fixed_point(True, never, parts[0]),
        "U": lambda: fixed_point(False, parts[1], parts[0]),
        "W": lambda: fixed_point(True, parts[1], parts[0]),
        "R": lambda: negated(fixed_point(False, negated(parts[1]), negated(parts[0]))),
    }[operator]()


def test_the_automaton_agrees_with_the_definition_on_periodic_words(random_formula):
    random, accepted = Random(15), 0
    for _ in range(400):
        text = random_formula(random, random.randint(1, 9), ("a", "b", "c"))
        acceptor = Acceptor(formula := parsed(text))
        for _ in range(12):
            stem = random.choices("abcd", k=random.randint(0, 4))
            cycle = random.choices(random.sample("abcd", 3), k=random.randint(1, 4))
            state = acceptor.read(acceptor.start, stem)
            expected = truths(formula, stem + cycle, len(stem))[0]
            assert acceptor.accepts_forever(state, cycle) == expected, (text, stem, cycle)
            accepted += expected
    assert 1500 < accepted < 3300


@pytest.mark.parametrize(
    ("text", "most"),
    [
        ("(G F a && G F b && G F c) -> G (d -> F e)", 2),
        ("(G F a -> G F b) && (G F c -> G F d) && (F G e || G F a)", 1),
        ("G (a -> F (b && X (c U (d && F (e && X (a W b))))))", 1000),
        ("G ((a -> F b) && (b -> F c) && (c -> F d) && (d -> F e) && (e -> F a))", 40),
        ("G (a -> F (b && F (c && F (d && F (e && F (a && F (b && F (c && F d))))))))", 100),
    ],
)
def test_everyday_formulas_are_far_below_the_limit(text, most):
    acceptor = Acceptor(parsed(text))
    for state, _ in enumerate(acceptor.states.items):
        for letter in "abcdef":
            acceptor.step(state, letter)
    assert 0 < len(acceptor.states.items) <= most


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("!a U F b", "(!a) U (F b)"),
        ("a U b W c R d", "a U (b W (c R d))"),
        ("a U b && c || d", "((a U b) && c) || d"),
        ("a | b & c -> d -> e <-> a", "((a || (b && c)) -> (d -> e)) <-> a"),
        ("GF a", "G(F(a))"),
        ('F"F"', 'F ("F")'),
        ("F return", "F @return"),
    ],
)
def test_precedence(text, meaning):
    assert parsed(text) == parsed(meaning)


def test_a_label_and_an_outcome_of_one_name_differ():
    assert [parsed(text).letter for text in ('"error"', "@error")] == ["error", "@error"]


@pytest.mark.parametrize(
    ("text", "column", "says"),
    [
        ("G F requst", 5, "did you mean `request`"),
        ("F error", 3, "@error"),
        ('F "return"', 3, "no label `return`"),
        ("F @done", 3, "`@silent`"),
        ("G Fa", 3, "`F a`"),
        ("G F", 4, '`"F"`'),
        ("a and b", 3, "write `&&`"),
        ("always a", 8, "write `G`"),
        ("a => b", 3, "write `->`"),
        ("F a > 3", 5, "labels only"),
        ("(a U b", 7, "ends too early"),
        ("!" * 5000 + "a", 1, "nested"),
        ("X" * 5000 + " a", 1, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_points_into_the_formula(text, column, says):
    with pytest.raises(InputError) as raised:
        parsed(text)
    (error,) = raised.value.diagnostics
    assert error.column == column
    assert says in f"{error.message} {error.help}"
