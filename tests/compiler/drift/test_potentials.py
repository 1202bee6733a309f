"""Where a potential is found, where none may be, and what the checker refuses."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest
import rpp
from gmpy2 import mpq
from rpp.analysis.request.recipe import record
from rpp.analysis.search.drift.guesses import Guesses
from rpp.compiler.budget import Budget
from rpp.compiler.drift.cuts import Plan, Unbounded
from rpp.compiler.drift.potentials import remainder_of
from rpp.compiler.flow import cfg
from rpp.compiler.problem import Shape
from rpp.lang.source.text import Source

QUEUE = "{ int q = 1; while q > 0 { reward r += q; if flip(4//9) q++; else q--; } }"
TREE = "void f(int n) { reward r += n; if flip(1//3) { f(n + 1); f(n + 1); } } { f(1); }"


def graph_of(text):
    _, problem = record(Source("model.rpp", text), Shape(rewards=["r"] * ("r +=" in text)), 1)
    return problem.graph()


def guess(text, reward="runtime"):
    return Guesses(graph_of(text), Budget()).potential(reward)


def check(potential, text=QUEUE):
    return remainder_of(potential, graph_of(text), lambda: None)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (QUEUE, 45),
        (TREE, 9),
        ("{ int h; int t; while h <= t { if flip(3//4) h++; else t++; reward r += 1; } }", 2),
        ("{ int q = 1; while q != 0 { reward r += q * q; q += flip(0.3) ? 1 : -1; } }", "175/16"),
        ("{ int q = 4; while q > 0 { reward r += 1; q += uniform(-3, 1); } }", None),
        (
            "{ int q = 1; while q > 0 { reward r += q; q += flip(q < 5 ? 0.6 : 0.3) ? 1 : -1; } }",
            None,
        ),
        ("{ int w = 1; while flip(0.9) { reward r += w; w = flip(0.8) ? w + 1 : w / 2; } }", None),
        (
            "import distributions;"
            "{ int q = 1; while q > 0 { reward r += q; q += binomial(3, 0.2) - 1; } }",
            None,
        ),
        (
            "int step() { int d = uniform(-3, 1); observe d != 0; return d; }"
            "{ int q = 3; while q > 0 { q += query step(); reward r += 1; } }",
            None,
        ),
    ],
)
def test_a_drift_bounds_a_reward(text, total, tmp_path):
    path = tmp_path / "proof.json"
    report = rpp.analyze_source(text, rewards=["r"], max_states=4000, certificate=path)
    assert (report.status, report.termination.verdict) == ("certified", "past")
    assert total is None or Fraction(total) in report.rewards["r"].total
    assert json.loads(path.read_text())["recipe"]["potentials"]
    assert rpp.verify(path).rewards == report.rewards


def test_bounded_rounds_give_a_verdict_whatever_the_states():
    text = """{
      bool seen[100];
      for (int i = 0; i < 12; i++) { int d = uniform(100); if seen[d] return true; seen[d] = true; }
      return false;
    }"""
    report = rpp.analyze_source(text, max_states=300, rewards=["runtime"])
    assert (report.status, report.termination.verdict) == ("inconclusive", "past")
    assert 40 < report.rewards["runtime"].total.upper < 100


def test_the_plain_path_has_no_potentials():
    report = rpp.analyze_source(QUEUE, rewards=["r"], max_states=300, optimize="never")
    assert (report.termination.verdict, report.rewards["r"].total.upper) == (
        "unknown",
        float("inf"),
    )


@pytest.mark.parametrize(
    "text",
    [
        "{ int n; while flip(1//2) n++; if n == 30000 while true { } }",
        "void f(int i) { while i == 900 { } } { for (int i = 0; i < 1000; i++) f(i); }",
        "void f() { for (int i = 0; i < 9; i++) { } } { while true f(); }",
        "int i; void f() { if i == 900 i--; } { for (i = 0; i < 1000; i++) f(); }",
        "int i; void f() { i++; observe i < 900; } { while i < 1000 query f(); }",
        "int i; void f() { if flip(0.1) f(); i = 0; } { for (i = 0; i < 1000; i++) f(); }",
        "void f() { if flip(0.1) f(); observe false; } { query f(); }",
        "void f() { if flip(1//2) { f(); f(); } } { f(); }",
        "{ int a[2]; for (int i = 0; i < 1000; i += a[i % 2]) a[0] = 1; }",
        "{ ratio x = 0; while x < 1 x = (x + 1) // 2; }",
        "{ ratio p = 0.5; while !flip(p) p = p * p; }",
        "{ int x = 5; while x != 0 x = x > 0 ? x - 2 : x + 2; }",
        "{ int x = -1; while x != 0 x = (x - 1) / 2; }",
    ],
)
def test_no_potential_bounds_an_infinite_runtime(text):
    assert guess(text) is None


def test_a_reward_can_be_bounded_where_runs_are_endless():
    text = "{ int n; while flip(1//2) { n++; reward r += 1; } if n == 30000 while true { } }"
    assert guess(text) is None and check(guess(text, "r"), text).total >= 1


@pytest.fixture(scope="module")
def potential():
    return guess(QUEUE, "r")


def changed(potential, field, change):
    """At the cut of the loop."""
    cut, parts = max(potential.boxes), getattr(potential, field)
    return potential._replace(**{field: {**parts, cut: change(parts[cut])}})


def halved(combination):
    return [(sides, weight / 2) for sides, weight in combination]


@pytest.mark.parametrize(
    ("field", "change", "flaw"),
    [
        ("heights", halved, "does not pay"),
        ("heights", lambda old: [*old, ((), mpq(-1))], "negative weight"),
        ("heights", lambda old: [*old, ((7,), mpq(1))], "not one of sides"),
        ("heights", lambda old: [*old, ((-1,), mpq(1))], "not one of sides"),
        ("heights", lambda old: [*old, ((0,) * 4, mpq(1))], "not one of sides"),
        ("slacks", lambda old: old[1:], "number of cases"),
        ("slacks", lambda old: [[((), mpq(-1))] for _ in old], "negative weight"),
        ("boxes", lambda old: dict.fromkeys(old, (2, 32767)), "leaves its boxes"),
        ("boxes", lambda old: dict.fromkeys(old, (0, 0)), "leaves its boxes"),
        ("boxes", lambda old: {**old, "0.v99": (0, 0)}, "no box"),
    ],
)
def test_a_flawed_potential_is_refused(potential, field, change, flaw):
    assert check(potential).total >= 45
    with pytest.raises(Unbounded, match=flaw):
        check(changed(potential, field, change))


def test_a_potential_must_cover_the_start_and_every_cut(potential):
    start, loop = sorted(potential.boxes)
    for boxes, flaw in [
        ({loop: potential.boxes[loop]}, "at the start"),
        ({**potential.boxes, start: potential.boxes[loop]}, "at the start"),
        ({start: {}}, "no box"),
    ]:
        with pytest.raises(Unbounded, match=flaw):
            check(potential._replace(boxes=boxes))


@pytest.mark.parametrize("parts", [0, 10**12])
def test_a_uniform_has_a_few_parts(potential, parts):
    with pytest.raises(Unbounded, match="parts"):
        check(potential._replace(plan=Plan(parts=parts)))


def test_a_fraction_is_no_integer_of_a_box():
    text = "{ ratio p = 0.5; while flip(p) { } }"
    wider = changed(guess(text), "boxes", lambda old: dict.fromkeys(old, (0, 1)))
    with pytest.raises(Unbounded, match="a fraction"):
        check(wider, text)


def test_an_unknown_amount_has_no_potential():
    assert guess("{ ratio a[2]; while flip(0.5) reward r += a[uniform(2)]; }", "r") is None


@pytest.mark.parametrize(
    "change",
    [
        lambda block: block._replace(loop=None),
        lambda block: block._replace(
            instructions=(cfg.Check(cfg.Formula("False"), cfg.UNEXPLORED), *block.instructions)
        ),
    ],
)
def test_a_graph_that_is_not_understood_has_no_potential(change):
    text = "{ while flip(0.5) { } }"
    graph = graph_of(text)
    graph = replace(graph, blocks=list(map(change, graph.blocks)))
    with pytest.raises(Unbounded, match="too long|not understood"):
        remainder_of(guess(text), graph, lambda: None)


def test_each_open_call_counts_in_a_truncated_recursion():
    """The whole reward is earned on the way back, by calls that are open at the frontier."""
    text = "void f(int n) { if n < 40 && flip(0.99) f(n + 1); reward r += 1; } { f(0); }"
    truth = rpp.analyze_source(text, rewards=["r"]).rewards["r"].total
    for states in (5, 40, 70):
        part = rpp.analyze_source(text, rewards=["r"], max_states=states).rewards["r"].total
        assert part.lower <= truth.lower <= part.upper < 100


@pytest.mark.parametrize(
    "forge",
    [
        lambda recipe: recipe.pop("potentials"),
        lambda recipe: recipe["potentials"][1].update(reward="calls"),
        lambda recipe: recipe["potentials"][1]["cuts"][1].update(height=[]),
        lambda recipe: recipe["potentials"][1]["cuts"][1]["box"][0].update(ends=["1"]),
        lambda recipe: recipe["potentials"][1]["cuts"][1].update(slacks=[3]),
        lambda recipe: recipe["potentials"][1].update(blocks=[-5, 10**9], borders={"v0": "x"}),
    ],
)
def test_verify_checks_the_potentials_again(forge, tmp_path):
    path = tmp_path / "proof.json"
    rpp.analyze_source(QUEUE, rewards=["r"], max_states=300, certificate=path)
    document = json.loads(path.read_text())
    forge(document["recipe"])
    path.write_text(json.dumps(document))
    assert rpp.verify(path).status == "refuted"


def test_a_negative_amount_behind_a_call_that_never_returns_pays_nothing_back():
    """The passes see that x is not negative where it is paid, and drop that check."""
    text = """void f(int d) { reward r += 1; if d < 60 && flip(0.9) f(d + 1); assert false; }
    { int x = uniform(2); if flip(0.5) { f(0); x = -8; } reward r += x; }"""
    report = rpp.analyze_source(text, rewards=["r"], max_states=30, optimize="always")
    total = report.rewards["r"].total
    assert Fraction(21, 4) - 5 * Fraction(9, 10) ** 61 in total and total.upper < 100
