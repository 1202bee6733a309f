from fractions import Fraction

import pytest
from rpp.lang.interpreter.runs import run
from rpp.lang.loader import load_program
from rpp.lang.source.decoding import source_from_text


class Script:
    """Gives the listed answers, and notes what it was asked."""

    def __init__(self, *answers):
        self.answers, self.asked = list(answers), []

    def choose(self, weights):
        self.asked.append(tuple(weights))
        return self.answers.pop(0)

    def pick(self, low, high):
        self.asked.append((low, high))
        return self.answers.pop(0)


def run_text(text, chance=None, step_limit=10_000, stop_at=None):
    program = load_program(source_from_text(text, "test.rpp"))
    return run(program, chance or Script(), step_limit, stop_at)


COUNTER = "int g; int next() { g++; return g; } bool yes() { g++; return true; }"


@pytest.mark.parametrize(
    ("main", "value"),
    [
        ("int a = -7; return (a / 2, a % 2, -a / -2, -a % -2, a / -2);", (-3, -1, -3, 1, 3)),
        ("int a = 1; ratio r = a; r += a // 3; return r;", Fraction(4, 3)),
        ("return (g, next(), g, next() * 10 + g);", (0, 1, 1, 22)),
        ("g += next(); return g;", 1),
        ("int a[3]; a[next()] += next(); return a;", (0, 2, 0)),
        ("int a[2]; int b[2] = a; b[0] = 1; return (a, b, a == b);", ((0, 0), (1, 0), False)),
        ("return (g > 0 && yes(), g == 0 || yes(), g == 0 ? 7 : next(), g);", (False, True, 7, 0)),
        ("return (g == 0 && yes(), g == 0 || yes(), g);", (True, True, 2)),
        ("for (int i = 0; ; i++) { if i == 1 continue; if i == 4 break; g += i; } return g;", 5),
        ("while next() < 3 { int fresh; fresh++; assert fresh == 1; } return g;", 3),
    ],
)
def test_value(main, value):
    assert run_text(f"{COUNTER} {{ {main} }}")[:2] == ("return", value)


def test_an_element_is_read_after_its_index_and_stored_after_its_value():
    text = "int a[2]; int f() { a[0]++; return 0; } { a[1] = a[f()] + f(); return a; }"
    assert run_text(text).value == (2, 1)


@pytest.mark.parametrize(
    ("statement", "place", "message", "samples"),
    [
        ("n = 1 + 1 / (n - 5);", "1 / (n - 5)", "division by zero", 0),
        ("n = a[n + 1];", "n + 1", "the index is outside a[0..1]", 0),
        ("a[-n] = uniform(2);", "-n", "the index is outside a[0..1]", 0),
        ("a[0] += n;", "a[0] += n", "the value of a is out of the range of int[0..3]", 0),
        ("a = [0, n];", "a = [0, n]", "the value of a is out of the range of int[0..3]", 0),
        ("f(n, uniform(1));", "n", "the argument x of f is out of the range of int[0..3]", 1),
        ("f(3, n);", "x + y", "the result of f is out of the range of int[0..3]", 0),
        ("flip(n);", "flip(n)", "the probability is not between 0 and 1", 1),
        ("uniform(n, 1);", "uniform(n, 1)", "uniform has no value to choose from", 1),
        ("n = (n: 1 | _: 2);", "(n: 1 | _: 2)", "the weights are negative or do not add up", 1),
        ("prob { 1//n: n++; }", "prob { 1//n: n++; }", "the weights are negative or do not", 1),
        ("assert n < 5;", "assert n < 5", "the assertion failed", 0),
        ("reward r += -n;", "reward r += -n", "the reward r is negative", 0),
    ],
)
def test_error(statement, place, message, samples):
    head = "int[0..3] f(int[0..3] x, int y) { return x + y; }"
    ended = run_text(f"{head} {{ int n = 5; int[0..3] a[2]; {statement} }}", Script(0))
    assert ended.kind == "error" and ended.value.startswith(message)
    assert (ended.span.text.rstrip(";"), ended.rewards["samples"]) == (place, samples)


def test_draws_ask_for_exact_weights():
    chance = Script(0, 4, 2)
    text = "int one() { return 1; } { return (flip(1), uniform(5), (0.25: 7 | 0: 8 | _: one())); }"
    assert run_text(text, chance).value == (True, 4, 1)
    assert chance.asked == [(1, 0), (0, 4), (Fraction(1, 4), 0, Fraction(3, 4))]


def test_rewards():
    text = "void f() { reward r += 1//3; } { for (int i = 0; i < 2; i++) f(); label end; }"
    assert run_text(text).rewards == {"runtime": 8, "calls": 2, "samples": 0, "r": Fraction(2, 3)}


def test_a_query_restores_globals_and_arguments_but_keeps_rewards():
    text = """
        int g;
        void test() { observe flip(0.5); }
        int f(int n) { g++; n++; reward tries += 1; test(); return n; }
        { g = 10; return (query f(uniform(9)), g); }
    """
    ended = run_text(text, Script(3, 1, 1, 0))
    assert (ended.value, ended.rewards["tries"], ended.rewards["calls"]) == ((4, 11), 3, 6)


def test_a_rejection_goes_to_the_innermost_running_query():
    text = """
        void inner() { observe flip(0.5); }
        void outer() { reward tries += 1; query inner(); observe flip(0.5); }
        { query outer(); observe false; }
    """
    ended = run_text(text, Script(1, 0, 1, 0, 0))
    assert (ended.kind, ended.rewards["tries"], ended.rewards["calls"]) == ("rejected", 2, 5)


def test_labels_see_the_stack():
    seen = []

    def stop_at(label, stack):
        seen.append((label, list(stack), len(stack)))
        return "avoided" if label == "deep" else None

    text = "void g() { label deep; } void f() { g(); } { label top; query f(); return 1; }"
    assert run_text(text, stop_at=stop_at).kind == "avoided"
    assert seen == [("top", [], 0), ("deep", ["f", "g"], 2)]


def test_the_step_limit_is_the_most_runtime_allowed():
    assert [run_text("{ int x; x++; }", step_limit=n).kind for n in (1, 2)] == ["cut-off", "return"]


def test_growing_fractions_are_cut_off():
    ended = run_text("{ ratio r = 2//3; while true r *= r; }")
    assert ended.kind == "cut-off" and ended.rewards["runtime"] < 40


def test_deep_recursion():
    ended = run_text("void f() { f(); } { f(); }", step_limit=300_000)
    assert (ended.kind, ended.rewards["calls"]) == ("cut-off", 300_000)


@pytest.mark.parametrize("term", ["n", "one()"])
def test_the_longest_chains(term):
    text = f"int one() {{ return 1; }} {{ int n = 1; return {' + '.join([term] * 1990)}; }}"
    assert run_text(text).value == 1990
