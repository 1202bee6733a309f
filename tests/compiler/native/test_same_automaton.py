"""Both walks build the same automaton, node for node.

For a long run: PROGRAMS=5000 SEED=1 pytest tests/compiler/native
"""

import itertools
import os
import random
import runpy
import sys
from pathlib import Path

import pytest
import rpp
from rpp.compiler.automaton import explorer as exploring
from rpp.compiler.automaton.explorer import Explorer
from rpp.compiler.budget import Budget
from rpp.compiler.native import native_walk
from rpp.compiler.problem import PASSES, Shape
from rpp.compiler.reading import read_problem
from rpp.lang.source.text import Source

GENERATOR = runpy.run_path(str(Path(__file__).parents[2] / "differential/program_generator.py"))
PROGRAMS, SEED = int(os.environ.get("PROGRAMS", 25)), int(os.environ.get("SEED", 0))
SHAPES = [
    Shape(),
    Shape(rewards=("calls", "samples", "cost")),
    Shape(visits=True),
    Shape(reach=["here@.* f0"], avoid=["here@. .+"]),
]
ARRAYS = "source", "via", "target", "cost", "entry_of", "calls", "callees", "exits"
WIDE = f"int[{-(2**200)}..{2**200}]"
EDGES = [0, 1, 2, 3, 7, 2**31 - 1, 2**31, 2**32, 3037000499, 3037000500, 2**61, 2**62 - 1, 2**62]
EDGES += [2**63 - 2, 2**63 - 1, 2**63, 2**63 + 1, 2**64]


def problem_of(text, shape=SHAPES[0]):
    library = Source("library.rpp", GENERATOR["LIBRARY"])
    return read_problem(Source("test.rpp", text), shape, lambda *_: library)


def contents(automaton):
    """The text of a configuration tells 1 from True and from mpq(1)."""
    return {
        **{name: getattr(automaton, name).tolist() for name in ARRAYS},
        "probability": list(automaton.probability),
        "earnings": [list(earned.items()) for earned in automaton.earnings],
        "entries": list(map(repr, automaton.entries)),
        "configurations": list(map(repr, automaton.configurations)),
        "frontier": list(automaton.frontier),
    }


def compared(machine, states=3000, optimize="always"):
    """The explorer that was not confined to Python. Each has a machine of its own."""
    plain, other = Explorer(machine(), Budget(), "never"), Explorer(machine(), Budget(), optimize)
    other.advance(states)
    plain.advance(10**9, other.mark().expanded)
    assert (other.mark(), other.is_complete) == (plain.mark(), plain.is_complete)
    for mark in (other.mark(), plain.pauses[len(plain.pauses) // 2]):
        assert contents(other.automaton(mark)) == contents(plain.automaton(mark))
    return other


def explored(text, shape=SHAPES[0], **options):
    return compared(lambda: problem_of(text, shape).subject, **options)


def test_generated_programs():
    stayed_native = []
    for seed in range(SEED * PROGRAMS, (SEED + 1) * PROGRAMS):
        chance = random.Random(seed)
        text = GENERATOR["Generator"](chance, chance.random() < 0.5).program()
        shape, is_reduced = chance.choice(SHAPES), chance.random() < 0.3

        def machine(text=text, shape=shape, is_reduced=is_reduced):
            problem = problem_of(text, shape)
            return (problem.reduced(PASSES) if is_reduced else problem).subject

        print(seed)
        try:
            stayed_native.append(compared(machine, chance.choice([30, 600])).unfit is None)
        except rpp.InputError:
            continue
    assert sum(stayed_native) > 0.9 * len(stayed_native) > 0.5 * PROGRAMS


@pytest.mark.parametrize(("most", "stays_native"), [(62, True), (65, False)])
def test_a_power_does_not_wrap(most, stays_native):
    text = f"{{ int n = uniform(-1, {most}); return (pow(-2, n) % 1000, pow(0.5, n) < 0.1); }}"
    assert (explored(text).unfit is None) == stays_native


@pytest.mark.parametrize("operation", ["a + b", "a - b", "a * b", "a / b", "a % b", "-a", "a < b"])
def test_nothing_wraps_at_the_edges_of_a_word(operation):
    """The operands are too long to be held by a node, so that each is put together on the way."""
    chance, outcomes = random.Random(operation), set()
    hard = [(-(2**63), -1), (2**63 - 1, 1), (-(2**63), 1), (2**62, 2), (-(2**62), 2), (-7, 2)]
    others = [[chance.choice(EDGES) * chance.choice([-1, 1]) for _ in "ab"] for _ in range(6)]
    for a, b in hard + others:
        shown = operation if "<" in operation else f"({operation}) % 1000003"
        explorer = explored(
            f"{{ int one = uniform(1, 1); {WIDE} a = one * {a // 2} + one * {a - a // 2};"
            f"{WIDE} b = one * {b // 2} + one * {b - b // 2}; return {shown}; }}"
        )
        outcomes.add(explorer.unfit is None)
    assert outcomes == {True, False} or "<" in operation


@pytest.mark.parametrize("held", [2**62 - 1, -(2**62) + 1, 2**62, -(2**62), 2**63 - 1, 1 - 2**63])
def test_a_node_holds_62_bits_and_a_sign(held):
    explorer = explored(
        f"{{ int one = uniform(1, 1); {WIDE} a = one * {held}; return flip(0.5) ? a : one; }}"
    )
    assert (explorer.unfit is None) == (abs(held) < 2**62)


def test_division_of_every_sign():
    explorer = explored(
        "{ int a = uniform(-9, 9); int b = uniform(-4, 4); return 100 * (a / b) + a % b; }"
    )
    assert explorer.is_complete and explorer.unfit is None


@pytest.mark.parametrize(
    "text",
    [
        "{ int n = 9; int k = 4; while n > 0 { if flip(k // n) k--; n--; } return k; }",
        "{ ratio p = 1//2; while flip(p) p = p * p; return p; }",
        "{ int k = uniform(3); reward cost += k // 7; reward cost += 2; return flip(k // 1); }",
        "{ return uniform(-3000, 5) % 3; }",
        "{ int n = 0; for (int i = 0; i < 500; i++) n += i; return n; }",
        "int h(int n) { if n == 0 return 0; int k = uniform(n); int a = h(k); int b = h(n - 1 - k);"
        " return 1 + (a > b ? a : b); } { return h(7); }",
        "int f() { int x = uniform(4); observe x > 1; assert x < 3; return x; }"
        " { return query f(); }",
        "{ int[0..2] a[40]; int[0..2] b[40]; for (int i = 0; i < 4; i++) { b = a;"
        " a[uniform(37, 40)] += 1; } return a == b; }",
    ],
)
def test_these_stay_native(text):
    rewards = ("calls", "samples", *["cost"] * ("cost" in text))
    assert explored(text, Shape(rewards=rewards)).unfit is None


def test_a_cost_may_have_more_digits_than_python_prints():
    """Each place that earns has 32 bits of it."""
    text = "{ int x = 0;\n" + "x = 1 - x;\n" * 80 + "return flip(0.5); }"
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        assert explored(text, Shape(visits=True)).unfit is None
    finally:
        sys.set_int_max_str_digits(limit)


def test_python_goes_on_where_a_value_outgrows_a_word():
    explorer = explored(f"{{ {WIDE} x = 1; while flip(0.5) x *= 3; return x; }}")
    assert explorer.is_complete and explorer.unfit and explorer.mark().nodes > 200


def test_python_goes_on_where_it_would_be_asked_at_every_step(monkeypatch):
    monkeypatch.setattr(native_walk, "FREE_ANSWERS", 100)
    explorer = explored("{ int n = 1; while !flip(1 // (n + 1)) n++; }", states=1000)
    assert explorer.unfit and explorer.mark().states >= 1000


def test_python_takes_a_form_that_the_translation_does_not_know():
    def machine():
        known = problem_of("{ return flip(0.5); }").subject
        source = known.code.source.replace("(held):\n", "(held):\n while False: pass\n")
        return known._replace(code=known.code._replace(source=source))

    assert "while False" in compared(machine).unfit


@pytest.mark.parametrize("ticks", [0, 5, 30, 10**9])
def test_the_moment_of_the_switch_changes_no_place_to_truncate(monkeypatch, ticks):
    monkeypatch.setattr(exploring, "thread_time", itertools.count().__next__)
    monkeypatch.setattr(exploring, "SECONDS_TO_COMPILE", ticks)
    monkeypatch.setattr(native_walk, "MOST_EDGES_PER_TICK", 77)
    text = "{ int x = 0; int y = 0; while flip(0.9) { x += uniform(-1, 1); y++; } return x + y; }"
    auto, plain = explored(text, optimize="auto"), explored(text, optimize="never")
    assert (auto.leader is auto.plain) == (ticks == 10**9)
    assert (auto.mark(), auto.caps_exhausted) == (plain.mark(), plain.caps_exhausted)
    assert set(auto.pauses) == set(plain.pauses)


def test_optimised_code_builds_the_same(monkeypatch):
    monkeypatch.setattr(native_walk, "EDGES_PER_OPTIMISED_LINE", 0)
    explorer = explored(
        "{ int a[3]; for (int i = 0; i < 4; i++) a[uniform(3)] += uniform(-5, 6) / 2 % 2;"
        " return a[0] < a[1]; }"
    )
    assert explorer.leader.effort
