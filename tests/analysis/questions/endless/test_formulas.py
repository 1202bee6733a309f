"""`P[formula]` against closed forms, and against itself on generated programs."""

from fractions import Fraction as F
from random import Random

import pytest
import rpp

TREE = """
void t() { label open; if flip(%s) { t(); t(); } label shut; }
{ for (;;) { label top; t(); } }"""
ONCE = "void t() { if flip(%s) { label split; t(); t(); } } { t(); label done; }"
FORK = "{ label go; if flip(2//7) while true { label a; label b; } while true { label b; } }"
HIDDEN = """
void g() { if flip(1//50) label rare; }
void f() { if flip(1//4) { f(); g(); f(); } }
{ if flip(2//5) while true { f(); } while true { label beat; } }"""
CLIMB = """
void down() { label level; if flip(1//3) { label back; return; } down(); }
{ down(); while true { label after; } }"""
LEAVES = """
void f() { if flip(1//4) { label leave; return; } while true { label stay; } }
{ f(); assert false; }"""
RETRIES = """
bool seen;
void attempt() { if flip(1//3) { label miss; seen = true; observe false; } }
{ query attempt(); if seen label leaked; label hit; }"""
NEVER_ACCEPTED = "void f() { label try; observe false; } { query f(); label after; }"
ENDS = (
    "{ label a; prob { 1//2: return; 1//4: observe false; 1//8: assert false; _: for (;;) { } } }"
)
ORDER = "{ for (int i = 0; i < 200; i++) { label a; if i % 2 == 0 label b; label a; } label c; }"
TINY = "{ for (int i = 0; i < 300; i++) if flip(1//2) return; while true { label on; } }"


@pytest.mark.parametrize(
    ("text", "formula", "value"),
    [
        (FORK, "G F a", F(2, 7)),
        (FORK, "X F G b", F(5, 7)),
        (FORK, "go && X G (a -> X b)", 1),
        (FORK, "X (b W a)", 1),
        (FORK, "X (b U a)", F(2, 7)),
        (FORK, "a R !b", F(2, 7)),
        (FORK, "true", 1),
        (FORK, "false", 0),
        (TREE % "1//3", "G F top", 1),
        (TREE % "1//2", "G F top", 1),
        (TREE % "1//2", "G (open -> F top)", 1),
        (TREE % "500000000000000000001//1000000000000000000000", "G F top", 0),
        (TREE % "3//4", "G F top", 0),
        (TREE % "3//4", "G F shut && F G !top", 1),
        (TREE % "3//4", "X F top", F(1, 3)),
        (TREE % "3//4", "X F (top && X F top)", F(1, 9)),
        (TREE % "1", "F shut", 0),
        (ONCE % "2//3", "G F split", F(1, 2)),
        (ONCE % "2//3", "F split && F done", F(1, 6)),
        (ONCE % "1//2", "F split && F done", F(1, 2)),
        (HIDDEN, "G F rare", F(2, 5)),
        (HIDDEN, "F G !rare", F(3, 5)),
        (HIDDEN, "F silent", 0),
        (CLIMB, "F G after", 1),
        (LEAVES, "G F leave", 0),
        (LEAVES, "F G stay", F(3, 4)),
        (LEAVES, "leave && X G error", F(1, 4)),
        (RETRIES, "miss && X miss && X X hit", F(2, 27)),
        (RETRIES, "F leaked", 0),
        (NEVER_ACCEPTED, "G try", 1),
        (ENDS, "X G return", F(1, 2)),
        (ENDS, "F rejected", F(1, 4)),
        (ENDS, "a U @error", F(1, 8)),
        (ENDS, "F G silent", F(1, 8)),
        (ORDER, "a && X b && G (b -> X (a && X (a && X (a && X (a || c))))) && F c", 1),
        (TINY, "G F on", F(1, 2**300)),
    ],
)
def test_exact_answers(asked, text, formula, value):
    report = asked(text, f"P[{formula}]")
    assert (report.status, report.answers[0].value) == ("certified", rpp.Interval(value, value))


def test_an_irrational_answer_is_narrow_and_its_certain_neighbour_exact(asked):
    text = "void f() { label x; if flip(1//2) { f(); f(); f(); } } { f(); }"
    value = asked(text, "P[G F x]").answers[0].value
    assert (3 - 5**0.5) / 2 in value and value.upper - value.lower < 1e-6
    assert rpp.analyze_source(text, require=["P[G F x || F return] == 1"]).requirements[0].holds


def test_a_formula_that_splits_a_critical_recursion(asked):
    text = "void t() { if flip(1//2) { label s; t(); t(); } else label l; } { t(); }"
    value = asked(text, "P[G !(s && X s) && F G return]").answers[0].value
    assert F(2, 3) in value and value.upper - value.lower < 1e-6


def test_a_watched_label_is_the_last_of_its_trace(asked):
    report = asked(FORK, "P[F (a && X G reached)]", reach=["a"])
    assert report.answers[0].value == rpp.Interval(F(2, 7), F(2, 7))


def test_a_formula_that_is_decided_early_needs_no_whole_model(asked):
    text = "{ if flip(1//3) label a; else label b; int n; while true { if flip(1//2) n++; } }"
    value = asked(text, "P[a]", max_states=200).answers[0].value
    assert value == rpp.Interval(F(1, 3), F(1, 3))


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("{ while true { if flip(1//2) label a; else label b; } }", "F (a && " + "X " * 30 + "b)"),
        (FORK, "X (" + " && ".join(f"({'X ' * n} a || {'X ' * n} b)" for n in range(40)) + ")"),
    ],
    ids=["states", "conjunctions"],
)
def test_a_formula_beyond_the_limit_is_refused(text, formula):
    with pytest.raises(rpp.InputError, match="formula-too-large"):
        rpp.analyze_source(text, ask=[f"P[{formula}]"])


@pytest.mark.parametrize("question", ["P[F return]", "longrun(length / length)"])
def test_only_a_program_is_asked(question):
    with pytest.raises(rpp.InputError, match="program"):
        rpp.analyze_source("S -> S S [0.25] | 'a' [0.75]", ask=[question])


def recursive_program(random):
    def statement(depth):
        chance, label = f"{random.randint(1, 6)}//7", f"label {random.choice('abc')};"
        call = f"{random.choice(['', '', 'query '])}{random.choice('fg')}();"
        if depth == 0:
            rare = random.choice(["observe on;", "assert on;", "for (;;) { }", "on = !on;", label])
            return random.choice([label, label, call, call, f"if flip({chance}) {{ {rare} }}"])
        body, other = (f"{statement(depth - 1)} {statement(0)}" for _ in range(2))
        return random.choice(
            [
                f"if flip({chance}) {{ {body} }} else {{ {other} }}",
                f"if flip({chance}) {{ {body} }}",
            ]
        )

    procedures = "".join(f"void {name}() {{ {statement(2)} }}\n" for name in "fg")
    loop = random.choice(["true", "flip(4//5)"])
    start = "if false { label a; label b; label c; }"
    return f"bool on = true;\n{procedures}{{ {start} while {loop} {{ {statement(1)} f(); }} }}"


def test_a_formula_and_its_negation_add_up_to_one(random_formula):
    """`X !φ` after a first label is a part of its own, so its automaton is not that of φ."""
    random, between = Random(15), 0
    for _ in range(25):
        text = recursive_program(random).replace("{ if false", "{ label a; if false")
        formula = random_formula(random, random.randint(2, 6), ("a", "b", "c", "silent"))
        report = rpp.analyze_source(text, ask=[f"P[X {formula}]", f"P[X ! {formula}]"])
        holds, fails = (answer.value for answer in report.answers)
        assert report.status == "certified", (text, formula)
        assert holds.lower + fails.lower <= 1 <= holds.upper + fails.upper, (text, formula)
        between += holds.lower > 0 and fails.lower > 0
    assert between >= 6


def test_endless_runs_have_the_probability_that_termination_leaves():
    """Here the sum over the regimes alone is compared, without the complement."""
    random = Random(16)
    for _ in range(10):
        text = recursive_program(random)
        ends = "F (return || error || rejected)"
        report = rpp.analyze_source(text, ask=["termination", f"P[! {ends}]"])
        ending, endless = (answer.value for answer in report.answers)
        assert report.status == "certified", text
        assert ending.lower + endless.lower <= 1 <= ending.upper + endless.upper, text


def test_a_queue_without_a_cap_overflows_and_says_so():
    text = "{ int n; for (;;) { if n == 0 label empty; if flip(1//3) n++; else if n > 0 n--; } }"
    report = rpp.analyze_source(text, ask=["P[G F empty]"])
    assert (report.status, report.answers[0].value) == ("certified", rpp.Interval(0, 0))
    assert "give it a cap" in report.diagnostics[-1].help


def test_the_passes_change_no_answer(random_formula):
    random = Random(17)
    for _ in range(8):
        text = recursive_program(random)
        formula = random_formula(random, 4, ("a", "b", "c", "silent"))
        ask = [f"P[{formula}]", "P[X X a]", "longrun(samples / runtime)"]
        plain, reduced = (
            rpp.analyze_source(text, ask=ask, optimize=how).answers for how in ("never", "always")
        )
        for first, second in zip(plain, reduced, strict=True):
            a, b = first.value, second.value
            assert a == b or max(a.lower, b.lower) <= min(a.upper, b.upper), (text, first.question)
