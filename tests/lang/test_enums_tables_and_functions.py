"""Enums, arrays of arrays, constant arrays and the built-in functions, from source to result."""

import json
from fractions import Fraction as F

import pytest
import rpp
from rpp.analysis.simulation.sampling import Sampling
from rpp.analysis.simulation.sources import simulate_source
from rpp.cli.dispatch import dispatch
from rpp.compiler.problem import Shape
from rpp.lang.source.text import Source

HAND = "enum Hand { rock, paper, scissors }\n"
NEGATIVE = "an int has no negative powers; make the base a ratio, as in pow(2.0, n)"
HALF, THIRD, QUARTER = F(1, 2), F(1, 3), F(1, 4)


def law(source, **options):
    report = rpp.analyze_source(source, **options)
    assert report.status == "certified"
    return {outcome.value: outcome.probability.lower for outcome in report.outcomes}


def answer(source, question):
    return rpp.analyze_source(source, ask=[question]).answers[0].value.lower


RESULTS = {
    HAND + "{ return uniform(Hand); }": {"rock": THIRD, "paper": THIRD, "scissors": THIRD},
    HAND + "{ Hand h[2][1]; h[1][0] = paper; return (h, 1); }": {((("rock",), ("paper",)), 1): 1},
    HAND + "{ int Hand = 2; int rock = 1; return uniform(Hand) + rock; }": {1: HALF, 2: HALF},
    HAND + "const int W[Hand] = [5, 6, 5]; { return W[uniform(Hand)]; }": {5: 2 * THIRD, 6: THIRD},
    "Late f() { return b; } enum Late { a, b, }; { return f(); }": {"b": 1},
    "{ int a[2][3]; a[1] = [4, 5, 6]; a[0][2] += a[1][1]; return a; }": {((0, 0, 5), (4, 5, 6)): 1},
    "{ int r[2] = [1, 2]; ratio a[2][2] = [r, [3, 4]]; return a[0][1] // a[1][1]; }": {HALF: 1},
    "{ int a[2][2][2]; a[1][0][1] = 7; return a[1] == [[0, 7], [0, 0]]; }": {True: 1},
    "{ int a[2][2]; return a[0][uniform(1, 2)]; }": {
        0: HALF,
        "the index is outside a[...][0..1]": HALF,
    },
    "{ int[0..1] a[1][2]; a[0] = [0, uniform(1, 2)]; }": {
        None: HALF,
        "the value of a is out of the range of int[0..1]": HALF,
    },
    "const int A[2] = [1, 70000]; const int B = A[1] + 1; { return B; }": {70001: 1},
    "const int N = 1; const int A[N] = [4]; const int B = N > 1 ? A[1] : 0; { return B; }": {0: 1},
    "{ int n = uniform(1, 2); return min(n, 1.5) // max(n, 2, -1); }": {HALF: HALF, F(3, 4): HALF},
    "{ ratio x = -3.5; return (floor(x) / 3, ceil(x) % 2, floor(x) // ceil(x), abs(x)); }": {
        (-1, -1, F(4, 3), F(7, 2)): 1
    },
    "{ ratio x = 1e6; int n = floor(x); }": {"the value of n is out of the range of int": 1},
    "{ int[-2..1] n = -2; int[0..1] m = abs(n); }": {
        "the value of m is out of the range of int[0..1]": 1
    },
    "const int C = ceil(7 // 2); int max = 3; { return max(max, C); }": {4: 1},
    "{ ratio x = uniform(-1, 1) * 2.5; return (round(x), round(x - 0.01), round(7)); }": {
        (-2, -3, 7): THIRD,
        (0, 0, 7): THIRD,
        (3, 2, 7): THIRD,
    },
    "const int C = pow(2, 70) / pow(-2, 67) + round(0.5); { return C + pow(0, 0); }": {-6: 1},
    "const int N = 0; { return N > 0 ? pow(2, N - 1) : 5; }": {5: 1},
    "{ int n = uniform(-1, 0); return pow(2, n); }": {1: HALF, NEGATIVE: HALF},
    "{ ratio x = uniform(-2, 0); return pow(x, -3); }": {
        F(-1, 8): THIRD,
        -1: THIRD,
        "division by zero": THIRD,
    },
    "{ int n = uniform(63, 64); return pow(-2, n) / 2; }": {-(2**62): HALF, 2**63: HALF},
    "{ ratio x = uniform(-1, 1); return pow(x, pow(10, 30) + 1); }": dict.fromkeys(
        (-1, 0, 1), THIRD
    ),
    "{ int n = 15; n = pow(2, n); }": {"the value of n is out of the range of int": 1},
    "int round(int pow) { return pow; } { int pow = 3; return round(pow(pow, 2)); }": {9: 1},
    "const int A = 2, B[A] = [A, 3,]; int[1..5] g, h = B[1]; { return (g, h); }": {(1, 3): 1},
    "{ int a = 10, b[2], c = a + 1; ratio p = 1, q = p // 2; return (b, c, q); }": {
        ((0, 0), 11, HALF): 1
    },
    HAND + "{ Hand a = paper, b; return (a, b); }": {("paper", "rock"): 1},
    "{ int s; for (int i, j = 5; i < j; ++i, j--) { if i == 1 continue; s += j; } return s; }": {
        8: 1
    },
    "{ int n = 3, a[1]; while n > 0 --n; if n == 0 ++a[n]; return a; }": {(1,): 1},
    "{ int a[2] = [-7, -7]; a[0] /= 2; a[1] %= uniform(2) * 4; return a; }": {
        (-3, -3): HALF,
        "division by zero": HALF,
    },
    "int enum(int floor) { return floor; } { int min = 2; return enum(min); }": {2: 1},
    "import integers; int isqrt(int x) { return 9; } { return isqrt(4); }": {9: 1},
}


@pytest.mark.parametrize("source", RESULTS)
def test_analysis_and_simulation_give_the_stated_results(source):
    assert law(source) == RESULTS[source]
    sampled = simulate_source(Source("a.rpp", source), Shape(), Sampling(runs=40, seed=1))
    assert {outcome.value for outcome in sampled.outcomes} == set(RESULTS[source])


@pytest.mark.parametrize("base", ["3", "0.5"])
def test_a_power_beyond_the_limit_is_not_computed(base):
    source = f"{{ int n = uniform(2); return pow({base}, n * pow(10, 15)) > 0; }}"
    report = rpp.analyze_source(source)
    assert report.status == "inconclusive"
    assert report.outcomes[0].value is True and 0.49 < report.outcomes[0].probability.lower <= HALF
    sampled = simulate_source(Source("a.rpp", source), Shape(), Sampling(runs=40, seed=1))
    assert [outcome.value for outcome in sampled.outcomes] == [True] and sampled.cut_off


def test_each_declared_name_is_a_statement():
    assert answer("{ int a, b = 1, c; }", "E(runtime)") == 3


def test_results_come_in_the_order_of_the_enum_and_have_no_mean():
    report = rpp.analyze_source(HAND + "{ return uniform(Hand); }")
    assert [outcome.value for outcome in report.outcomes] == ["rock", "paper", "scissors"]
    assert report.mean is None


@pytest.mark.parametrize(("header", "calls"), [("", 0), ("import integers;", 1)])
def test_only_a_procedure_pays_calls(header, calls):
    report = rpp.analyze_source(header + "{ return min(uniform(2), 1); }", rewards=["calls"])
    assert calls in report.rewards["calls"].total


def test_defines_set_enums_arrays_and_large_ints():
    source = HAND + "const Hand H = rock; const ratio P[2][1] = [[0], [0]]; const int N = 1;"
    defines = {"H": "paper", "P": [["1//4"], [0.5]], "N": 10**6}
    found = law(source + "{ return (H, P, N); }", defines=defines)
    assert found == {("paper", ((QUARTER,), (HALF,)), 10**6): 1}
    for name, wrong in [("H", "1"), ("P", "[[1], [1], [1]]"), ("P", "[1, 1]"), ("rock", "paper")]:
        with pytest.raises(rpp.InputError, match="-define"):
            law(source + "{ }", defines={name: wrong})


def test_questions_name_values():
    assert answer(HAND + "{ return uniform(Hand); }", "P(rock)") == THIRD
    assert answer(HAND + "{ return paper; }", 'P("rock")') == 0
    pair = HAND + "{ bool b[1][1]; return (uniform(Hand), b); }"
    assert answer(pair, "P([paper, [[false]]])") == THIRD
    for question in ("P(0)", "P(stone)", "P([rock])"):
        with pytest.raises(rpp.InputError):
            answer(HAND + "{ return rock; }", question)


@pytest.mark.parametrize("word", ["error", "rejected", "termination"])
def test_a_word_with_two_meanings_needs_quotes(word):
    source = f"enum E {{ ok, {word} }} {{ assert flip(0.5); return flip(0.5) ? ok : {word}; }}"
    assert answer(source, f'P("{word}")') == QUARTER
    for program in (source, f"enum E {{ ok, {word} }} {{ return ok; }}"):
        with pytest.raises(rpp.InputError, match="also a value of the enum"):
            answer(program, f"P({word})")


def test_explain_shows_names_and_rows(tmp_path, capfd):
    path = tmp_path / "a.rpp"
    path.write_text(HAND + "Hand f(Hand h[1][2]) { return h[0][1]; } { f([[rock, paper]]); }")
    assert dispatch(["explain", str(path), "--json"]) == 0
    assert "f(h = [[rock, paper]])" in capfd.readouterr().out


def test_a_sweep_takes_names_and_arrays(tmp_path, capfd):
    path = tmp_path / "a.rpp"
    path.write_text(HAND + "const Hand H = rock; const int A[2] = [0, 0]; { return (H, A[1]); }")
    defines = ["-D", "H=scissors,rock", "-D", "A=[1,2],[3,4]"]
    assert dispatch(["sweep", str(path), *defines, "--jobs", "1", "--json"]) == 0
    values = [row["outcomes"][0]["value"] for row in json.loads(capfd.readouterr().out)["rows"]]
    assert values == [["scissors", 2], ["scissors", 4], ["rock", 2], ["rock", 4]]
