"""Where each pass must apply, where it must not, and what the program then returns."""

import inspect
import json
import subprocess
import sys
from fractions import Fraction as F
from math import perm

import pytest
import rpp
from rpp.compiler.automaton.explorer import Explorer
from rpp.compiler.budget import Budget
from rpp.compiler.passes.listing import Listing
from rpp.compiler.passes.optimiser import optimised, with_calls_shown
from rpp.compiler.problem import PASSES, Shape
from rpp.compiler.reading import read_problem
from rpp.lang.source.text import Source

COINS = "bool c[30]; for (int i = 0; i < 30; i++) c[i] = flip(1//3);"
FOUR = "bool c[4]; for (int i = 0; i < 4; i++) c[i] = flip(0.5);"
WIDE = "uniform(1000000)"
IDS = "int a = uniform(4); int b = uniform(4); int c = uniform({});"
ROUNDS = "int won; for (int n = 0; n < 20; n++) {{ {} }} return won == 0;"
DUEL = "if uniform(5) + uniform(5) + uniform(5) == 0 won++;"


def coin(chance):
    return {True: chance, False: 1 - chance}


# The pass, a program, the most nodes that may be left, and the probability that it returns true.
APPLIES = [
    ("ranges", "{ int[0..2] n = uniform(3); int[0..3] m = n + 1; return m > 0; }", 2, 1),
    ("inlining", f"bool no(bool b) {{ return !b; }} {{ {COINS} return no(c[3]); }}", 4, F(2, 3)),
    ("unrolling", f"{{ {COINS} return c[29]; }}", 4, F(1, 3)),
    (
        "cells",
        "{ int[0..9] n[30]; for (int i = 0; i < 9; i++) n[uniform(30)]++; return n[4] == 0; }",
        100,
        F(29, 30) ** 9,
    ),
    (
        "dead outputs",
        "int[0..99] last; void f() { last = uniform(100); if flip(0.5) f(); } { f(); "
        "return true; }",
        7,
        1,
    ),
    (
        "dead draws",
        "{ int a = uniform(99); int b = a > 9 ? uniform(99) : uniform(9); return flip(0.5); }",
        4,
        F(1, 2),
    ),
    (
        "late draws",
        f"{{ {COINS} for (int i = 0; i < 30; i++) if c[i] return true; return false; }}",
        33,
        1 - F(2, 3) ** 30,
    ),
    (
        "late draws",
        "{ bool x[30]; for (int i = 1; i < 30; i++) x[i] = flip(x[i - 1] ? 0.5 : 0.25); "
        "for (int i = 0; i < 30; i++) if x[i] return true; return false; }",
        62,
        1 - F(3, 4) ** 29,
    ),
    (
        "symmetry",
        "{ int a = uniform(900); int b = uniform(900); int c = uniform(900); "
        "return a == b || b == c || a == c; }",
        20,
        1 - F(899 * 898, 900**2),
    ),
    (
        "intervals",
        "{ int[0..999999] x = uniform(1000000); if x < 4 return x == 2; return 9 - x > 0; }",
        9,
        F(6, 10**6),
    ),
    (
        "early tests",
        "{ int a = uniform(7); int b = uniform(7); reward r += a + b; "
        "while flip(0.5) { } return a < b; }",
        14,
        F(3, 7),
    ),
    ("regions", f"{{ {ROUNDS.format(DUEL)} }}", 300, F(124, 125) ** 20),
    (
        "cells",
        "{ bool g[20][20]; for (int i = 0; i < 20; i++) for (int j = 0; j < 20; j++) "
        "g[i][j] = flip(0.3); return g[2][3] && g[19][19]; }",
        5,
        F(9, 100),
    ),
    ("lookups", f"{{ {COINS} return c[uniform(30)]; }}", 62, F(1, 3)),
    (
        "dead draws",
        "{ bool c[30]; for (int i = 0; i < 30; i++) if flip(0.3) c[i] = true; return c[4]; }",
        4,
        F(3, 10),
    ),
    (
        "late draws",
        "{ int a = uniform(50); int b = uniform(50); int r; if flip(0.5) r = a; else r = b; "
        "return r * r < 99; }",
        9,
        F(1, 5),
    ),
    (
        "late draws",
        "{ int b[9]; for (int i = 0; i < 9; i++) b[i] = uniform(99); for (int i = 0; i < 9; i++) "
        "for (int j = 0; j < i; j++) if b[i] == b[j] return false; return true; }",
        100,
        F(perm(99, 9), 99**9),
    ),
    ("intervals", f"{{ return abs({WIDE} - 500) <= 10; }}", 6, F(21, 10**6)),
    ("intervals", f"{{ return {WIDE} * 1e-6 > 1//3; }}", 4, F(666_666, 10**6)),
    (
        "views",
        f"{{ ratio u = {WIDE} // 1000000; if u < 0.2 return false; return u <= 0.5; }}",
        6,
        F(300_001, 10**6),
    ),
    (
        "residues",
        f"{{ int[0..999999] x = {WIDE}; return x % 2 == 1 && x % 3 == 0; }}",
        6,
        F(166_667, 10**6),
    ),
]

# The pass, a program that nearly invites it, and the probability of each outcome.
MUST_NOT_APPLY = [
    (
        "inlining",
        "bool g; void f() { g = flip(0.5); observe g; } { query f(); return g; }",
        {True: 1},
    ),
    ("inlining", "int f(int n) { return n == 0 ? 0 : f(n - 1); } { return f(2); }", {0: 1}),
    ("unrolling", "{ bool a[2]; while flip(0.5) a[0] = !a[0]; return a[0]; }", coin(F(1, 3))),
    ("cells", "{ bool a[2]; a[1] = true; return a[uniform(2)]; }", coin(F(1, 2))),
    (
        "dead outputs",
        "bool g; void f() { if flip(0.5) f(); else g = flip(0.5); } { f(); return g; }",
        coin(F(1, 2)),
    ),
    (
        "dead draws",
        "{ int n = uniform(2); int dead = uniform(1, n); }",
        {None: F(1, 2), "error": F(1, 2)},
    ),
    (
        "dead draws",
        "{ int n = uniform(3); bool dead = flip(n); }",
        {None: F(2, 3), "error": F(1, 3)},
    ),
    ("dead draws", "{ int[0..2] dead = uniform(4); }", {None: F(3, 4), "error": F(1, 4)}),
    ("dead draws", "{ if flip(0.5) reward r += 1; else reward r += 2; }", {None: 1}),
    (
        "late draws",
        "bool g; void f() { observe g || flip(0.5); } { g = flip(0.5); query f(); return g; }",
        coin(F(1, 2)),
    ),
    (
        "late draws",
        "{ bool b = flip(0.5); int n; while n < 2 && flip(0.5) { if b n++; else n = 2; "
        "} return n == 1; }",
        coin(F(1, 8)),
    ),
    ("symmetry", f"{{ {IDS.format(5)} return a == b && b == c; }}", coin(F(1, 20))),
    ("symmetry", f"{{ {IDS.format(4)} return a == b && b < c; }}", coin(F(3, 32))),
    ("symmetry", f"{{ {IDS.format(4)} return a == b && b == c && c == 3; }}", coin(F(1, 64))),
    ("symmetry", f"{{ {IDS.format(4)} if a == b c = 3; return b == c; }}", coin(F(1, 4))),
    ("intervals", "{ int x = uniform(100); return x * x < 50; }", coin(F(2, 25))),
    ("intervals", "{ int x = uniform(100); return x == 5//2; }", {False: 1}),
    ("intervals", "{ int x = uniform(100); return x * -0.5 < -9; }", coin(F(81, 100))),
    ("intervals", "{ int x = uniform(100); return abs(x - 9) == 2; }", coin(F(1, 50))),
    (
        "views",
        "{ ratio u = uniform(10) // 10; if flip(0.5) u = 0; return u < 0.5; }",
        coin(F(3, 4)),
    ),
    (
        "views",
        "{ int n = uniform(1, 2); int y = uniform(10) + n; if flip(0.5) n = 5; return y > n; }",
        coin(F(29, 40)),
    ),
    (
        "views",
        "{ int y; for (int i = 0; i < 2; i++) { int x = uniform(10); "
        "if i == 1 return y > 5; y = x + 1; } return false; }",
        coin(F(1, 2)),
    ),
    ("residues", "{ int x = uniform(-9, 10); return x % 2 == 1; }", coin(F(1, 4))),
    ("residues", "{ int x = uniform(20); return x % 2 == 1 && x > 9; }", coin(F(1, 4))),
    ("residues", "{ int x = uniform(20); return x / 2 % 2 == 1; }", coin(F(1, 2))),
    ("residues", "{ int x = uniform(20 + uniform(2)); return x % 2 == 1; }", coin(F(41, 84))),
    (
        "residues",
        "int x; bool f() { if flip(0.5) return f(); return x > 9; } "
        "{ x = uniform(20); return x % 2 == 0 && f(); }",
        coin(F(1, 4)),
    ),
    ("lookups", f"{{ {FOUR} return c[uniform(4)] && c[uniform(4)]; }}", coin(F(5, 16))),
    ("lookups", "{ int a[4]; a[1] = 1; return a[uniform(4)] == 1; }", coin(F(1, 4))),
    (
        "lookups",
        f"{{ {FOUR} int n = uniform(2); return n > 0 && c[3 / n]; }}",
        coin(F(1, 4)),
    ),
    (
        "intervals",
        "int x; bool f() { if flip(0.5) return f(); return x < 10; } { x = uniform(100); "
        "return f(); }",
        coin(F(1, 10)),
    ),
    (
        "early tests",
        "{ int a = uniform(4); int b = uniform(4); if flip(0.5) a = 0; return a < b; }",
        coin(F(9, 16)),
    ),
    (
        "early tests",
        "{ int a = uniform(3); int b = uniform(3); if flip(0.5) return false; "
        "return a != 0 && b / a > 1; }",
        coin(F(1, 18)),
    ),
    (
        "regions",
        "{ for (int n = 0; n < 20; n++) { if uniform(2) == 0 return true; "
        "if uniform(2) == 0 return false; } return true; }",
        coin(1 - (1 - F(1, 4**20)) / 3),
    ),
]

# Where a pass applies beside a step that it must respect.
TRAPS = [
    ("{ int x = uniform(-50, 49); return x / 4 <= 0; }", coin(F(27, 50))),
    ("{ int x = uniform(100); return 3 * x <= 10 || x / 7 > 12; }", coin(F(13, 100))),
    ("{ int a = uniform(2); bool b = flip(a // 2); a = 2; return b && flip(0.5); }", coin(F(1, 8))),
    (
        "{ int x = uniform(100); if x < 50 return false; int y = x; return x == y && y >= 75; }",
        coin(F(1, 4)),
    ),
    (
        "void f(int n) { observe n < 90 || flip(0.5); } { int x = uniform(100); "
        "if x > 9 query f(x); return x >= 90; }",
        coin(F(1, 10)),
    ),
    (
        "{ int n = uniform(2); int x = uniform(1, 99 * n); return x > 33; }",
        {True: F(1, 3), False: F(1, 6), "error": F(1, 2)},
    ),
    (
        "{ int a[2]; a[0] = uniform(2); a[1] = 5; a = [a[1], a[0]]; return a[1] - a[0]; }",
        {-5: F(1, 2), -4: F(1, 2)},
    ),
    ("{ bool a[2]; for (int i = 0; i < 3; i++) a[i] = flip(0.5); return a[0]; }", {"error": 1}),
    (
        "{ int[0..1] n[2]; for (int i = 0; i < 2; i++) n[uniform(2)]++; return n[0]; }",
        {1: F(1, 2), "error": F(1, 2)},
    ),
    ("{ int x = uniform(100); return x / 4 < 5//2 || x / 4 > 45//2; }", coin(F(1, 5))),
    ("{ int x = uniform(100); return abs(x - 50) > -1 && 3 > abs(9 - x); }", coin(F(1, 20))),
    (f"{{ {FOUR} return c[uniform(-1, 4)]; }}", dict.fromkeys([True, False, "error"], F(1, 3))),
    ("{ int x = uniform(5, 24); return x % 3 == 1; }", coin(F(3, 10))),
    ("{ int n = uniform(-3, 0); return n / 2 == -1 && n % 2 == -1; }", coin(F(1, 4))),
]


def problem_of(text, **options):
    return read_problem(Source("test.rpp", text), Shape(**options), None)


def passes_on(text, **options):
    return optimised(problem_of(text, **options).graph()).passes


def outcomes(text, **options):
    report = rpp.analyze_source(text, optimize="always", **options)
    assert report.status == "certified"
    return {o.value if o.kind == "return" else o.kind: o.probability for o in report.outcomes}


def assert_outcomes(text, expected, **options):
    found = outcomes(text, **options)
    assert found.keys() == expected.keys()
    assert all(chance in found[outcome] for outcome, chance in expected.items())


@pytest.mark.parametrize(("name", "text", "nodes", "chance"), APPLIES)
def test_a_pass_leaves_few_nodes(name, text, nodes, chance):
    rewards = ["r"] * ("reward r" in text)
    assert name in passes_on(text, rewards=rewards)
    explorer = Explorer(problem_of(text, rewards=rewards).reduced(PASSES).subject, Budget())
    explorer.advance(10_000)
    assert explorer.is_complete and explorer.mark().nodes <= nodes
    assert chance in outcomes(text)[True]


@pytest.mark.parametrize(("name", "text", "expected"), MUST_NOT_APPLY)
def test_a_pass_does_not_apply(name, text, expected):
    assert name not in passes_on(text, rewards=["r"] * ("reward r" in text))
    assert_outcomes(text, expected)


@pytest.mark.parametrize(("text", "expected"), TRAPS)
def test_a_trap_is_avoided(text, expected):
    assert_outcomes(text, expected)


def test_an_early_test_is_not_used_before_it_is_made():
    text = """{
      int a = uniform(5); int b = uniform(5);
      observe (a < b) == (a > 1);
      reward r += a + b;
      while flip(0.5) { }
      return a < b;
    }"""
    assert "early tests" in passes_on(text, rewards=["r"])
    assert_outcomes(text, {True: F(3, 25), False: F(3, 25), "rejected": F(19, 25)}, rewards=["r"])


def test_each_cell_of_an_array_is_checked():
    text = "{ int[1..2] a[3] = [uniform(3), 1, uniform(1, 4)]; return a[0] == 1; }"
    assert "cells" in passes_on(text)
    assert_outcomes(text, {True: F(1, 6), False: F(1, 6), "error": F(2, 3)})


def test_a_long_chain_of_choices_has_room_on_the_stack():
    chain = " else ".join(f"if flip(0.5) x = {n};" for n in range(80))
    graph = problem_of(f"{{ int x; bool unused = flip(0.5); {chain} return x; }}").graph()
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 70)
    try:
        assert "dead draws" in optimised(graph).passes
    finally:
        sys.setrecursionlimit(limit)


def test_residues_of_numbers_too_long_to_write_out():
    text = "const int N = pow(10, 5000), M = N + 99; { return uniform(N, M) % 3 == 1; }"
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(sys.int_info.default_max_str_digits)
    try:
        assert "residues" in passes_on(text)
        assert_outcomes(text, coin(F(34, 100)))
    finally:
        sys.set_int_max_str_digits(limit)


def test_a_dropped_draw_still_pays():
    options = {"optimize": "always", "rewards": ["samples", "runtime"]}
    rewards = rpp.analyze_source(f"{{ {COINS} return c[0]; }}", **options).rewards
    assert (rewards["samples"].total.lower, rewards["runtime"].total.upper) == (30, 94)


UNEVEN = "{ int dead; if flip(0.5) dead = 1; }"


@pytest.mark.parametrize(
    ("options", "answer"),
    [
        ({"ask": ["E(runtime)"]}, F(5, 2)),
        ({"ask": ["P(runtime > 2)"]}, F(1, 2)),
        ({"ask": ["Var(runtime)"]}, F(1, 4)),
    ],
)
def test_a_runtime_that_is_asked_for_is_not_rounded_up(options, answer):
    (found,) = rpp.analyze_source(UNEVEN, optimize="always", **options).answers
    assert answer in found.value


def test_only_an_unasked_runtime_may_differ_between_arms():
    assert "dead draws" in passes_on(UNEVEN)
    assert "dead draws" not in passes_on(UNEVEN, rewards=["runtime"])
    assert "dead draws" not in passes_on(UNEVEN, visits=True)


def test_a_rounded_runtime_keeps_an_infinite_mean():
    text = "void f() { int dead; if flip(0.5) dead = 1; if flip(0.5) { f(); f(); } } { f(); }"
    assert "dead draws" in passes_on(text)
    assert rpp.analyze_source(text, optimize="always").termination.verdict == "ast-not-past"


def test_a_long_table_without_chance_is_not_unrolled():
    text = "{ int t[300]; for (int i = 0; i < 300; i++) t[i] = i % 7; return t[uniform(300)]; }"
    assert "unrolling" not in passes_on(text)


def test_a_region_is_no_call():
    text = f"{{ {ROUNDS.format(DUEL.replace('won++;', '{ won++; label hit; }'))} }}"
    options = {"optimize": "always", "rewards": ["calls"], "reach": ["hit@.+"]}
    assert "regions" in passes_on(text, rewards=["calls"], reach=["hit@.+"])
    report = rpp.analyze_source(text, **options)
    assert report.rewards["calls"].total.upper == 0
    assert all(o.probability.upper == 0 for o in report.outcomes if o.kind == "reached")


def test_a_call_that_a_stack_pattern_sees_is_not_inlined():
    text = "void f() { label here; } { f(); label here; }"
    assert "inlining" in passes_on(text)
    assert "inlining" not in passes_on(text, reach=["here@f f"])
    assert 1 in outcomes(text, reach=["here@"], avoid=["here@f f"])["reached"]


def test_explain_keeps_its_calls_and_its_unreached_lines():
    text = "int f(int n) {\n  if n > 5\n    return 0;\n  return n;\n}\n{ f(3); return f(3); }"
    assert "inlining" not in optimised(with_calls_shown(problem_of(text).graph())).passes
    (file,) = rpp.explain_source(text, optimize="always").files
    assert [case.call for case in file.procedures[0].cases] == ["f(n = 3)"]
    assert file.lines[3].executions.upper == 0


def test_ranges_bound_the_mean_of_a_truncation():
    text = "{ int n; while flip(0.5) n++; int capped = n > 3 ? 3 : n; return capped; }"
    assert problem_of(text).reduced(PASSES).subject.traits.result_range == (0, 3)


@pytest.mark.parametrize(
    "text",
    [
        "{ bool a[70]; a[uniform(2)] = true; int x = uniform(99); if a[x] label here; }",
        "{ int x = uniform(3); int y = uniform(2); assert x > y; if 6 / x > 3 label here; }",
        "{ int[1..5] a[2] = [uniform(3), uniform(9)]; if 6 / a[0] > 3 label here; }",
        "void f(int[0..1] a[2]) { bool b[2] = [flip(0.5), true]; if b[a[1]] label here; }"
        "{ f([uniform(9), uniform(3)]); }",
    ],
)
def test_a_slice_keeps_the_checks_that_guard_it(text):
    explorer = Explorer(problem_of(text, reach=["here"]).reduced(PASSES).slice(), Budget())
    explorer.advance(10_000)
    assert explorer.is_complete


def test_a_certificate_names_the_passes_and_needs_them(tmp_path):
    path = tmp_path / "proof.json"
    rpp.analyze_source(f"{{ {COINS} return c[7]; }}", certificate=path)
    assert rpp.verify(path).status == "certified"
    document = json.loads(path.read_text())
    assert document["recipe"]["applied"] == [PASSES]
    for applied in ([], ["magic"], [PASSES, PASSES]):
        document["recipe"]["applied"] = applied
        path.write_text(json.dumps(document))
        assert rpp.verify(path).status == "refuted"


def test_a_small_model_does_not_load_the_passes():
    script = "import rpp, sys; rpp.analyze_source('{ return flip(0.5); }'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "rpp.compiler.programs" in loaded and "passes.groundwork" not in loaded


def test_a_listing_speaks_in_source_terms():
    text = "{ int a[2]; int n = uniform(2); a[n] = -7 / (n + 1); return a[n] < 0 && flip(0.1); }"
    listing = "\n".join(Listing(problem_of(text).graph()).lines())
    for part in (
        "a = a with [-7 / ",
        "if a[n] < 0 go to",
        "draw 1/10: go to",
        "the index is outside",
    ):
        assert part in listing
