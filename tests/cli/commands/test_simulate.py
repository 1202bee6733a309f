import json
from fractions import Fraction
from pathlib import Path

import pytest
from rpp.analysis.simulation.estimates import Average, proportion
from rpp.analysis.simulation.sampling import Sampling, SeededChance
from rpp.analysis.simulation.sources import simulate_source
from rpp.compiler.problem import Shape
from rpp.lang.source.decoding import source_from_text
from rpp.lang.source.diagnostics import InputError
from rpp.render.terminal.simulation import estimate_text

EXAMPLES = Path(__file__).parents[3] / "examples"
DIE = """
const int sides = 6;
int roll() { return uniform(1, sides); }
{ int n = roll(); observe n > 2; assert n < 6; return n; }
"""


def simulated(text, runs=None, step_limit=10_000, name="test.rpp", **shape):
    sampling = Sampling(runs, 1, step_limit)
    return simulate_source(source_from_text(text, name), Shape(**shape), sampling)


def covers(estimate, value):
    return Fraction(estimate["lower"]) <= value <= Fraction(estimate["upper"])


@pytest.fixture
def die(tmp_path):
    (tmp_path / "die.rpp").write_text(DIE)
    return "die.rpp"


def test_json_covers_the_true_values(run_rpp, die):
    done = run_rpp("simulate", die, "--seed", 2, "--reward", "runtime", "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["status"], report["runs"]) == (0, "estimated", 10_000)
    three, _, _, rejected, error = report["outcomes"]
    assert covers(three["probability"], Fraction(1, 6)) and covers(three["posterior"], 0.25)
    assert covers(rejected["probability"], Fraction(1, 3))
    assert (error["kind"], error["line"], error["posterior"]) == ("error", 4, None)
    assert covers(report["mean"], 4)
    assert covers(report["rewards"]["runtime"]["total"], Fraction(25, 6))


def test_the_printed_seed_repeats_the_result(run_rpp, die):
    options = ("simulate", die, "--runs", 500, "--entry", "roll()", "-D", "sides=30")
    first = run_rpp(*options).stdout
    assert "Estimates, not proved" in first and "and 5 more outcomes" in first
    assert run_rpp(*options, "--seed", first.split("--seed")[1].split()[0]).stdout == first


def test_endless_runs_are_cut_off_without_heavy_libraries(run_rpp):
    options = ("simulate", EXAMPLES / "virus.rpp", "--runs", 50, "--steps", 200, "--seed", 1)
    done = run_rpp(*options, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "of 50 runs;" in done.stdout and "too low" in done.stdout
    assert "rpp.lang.interpreter.runs" in done.stderr
    assert not any(name in done.stderr for name in ("numpy", "scipy", "llvmlite"))


def test_only_the_default_number_of_runs_yields_to_the_budget(monkeypatch):
    monkeypatch.setattr("rpp.analysis.simulation.sampling.STEP_BUDGET", 1000)
    for runs, made in ((None, 10), (20, 20)):
        found = simulated("{ while true { } }", runs=runs, step_limit=100, rewards=["runtime"])
        assert (found.runs, found.cut_off, found.is_out_of_budget) == (made, made, runs is None)
        assert found.outcomes == () and found.rewards["runtime"].given_termination is None


@pytest.mark.parametrize(
    ("reach", "avoid", "kind"),
    [
        (["in@f{3} g"], [], "reached"),
        (["in@f{4} g"], [], "return"),
        (["in@f g"], ["in@f f g"], "avoided"),
        (["in"], ["in"], "reached"),
    ],
)
def test_stack_patterns(reach, avoid, kind):
    text = "void g() { label in; } void f(int n) { if n > 1 f(n - 1); g(); } { f(3); }"
    (outcome,) = simulated(text, runs=3, reach=reach, avoid=avoid).outcomes
    assert (outcome.kind, outcome.runs) == (kind, 3)


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [
        ("--runs", "0", "--runs must be at least 1"),
        ("--steps", "many", "expected a whole number"),
        ("--seed", "-1", "--seed must be at least 0"),
        ("--reward", "call", "did you mean `calls`?"),
        ("--reach", "end", "no label `end`"),
    ],
)
def test_bad_option(run_rpp, die, option, value, message):
    done = run_rpp("simulate", die, option, value)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def test_a_library_needs_an_entry(run_rpp, tmp_path):
    (tmp_path / "library.rpp").write_text("int f() { return 1; }")
    assert "--entry 'f()'" in run_rpp("simulate", "library.rpp").stderr


def test_sentences_of_a_grammar_have_their_probabilities(run_rpp, tmp_path):
    (tmp_path / "g.pcfg").write_text("S -> 'a' S 'b' [0.25] | 'c' [0.75]\n")
    report = json.loads(run_rpp("simulate", "g.pcfg", "--seed", 3, "--json").stdout)
    found = {"".join(each["words"]): each["probability"] for each in report["sentences"]}
    assert all(text == "a" * (len(text) // 2) + "c" + "b" * (len(text) // 2) for text in found)
    estimates = found["c"], found["acb"], report["rewards"]["length"]["total"]
    exact = pytest.approx([3 / 4, 3 / 16, 5 / 3], rel=0.05)
    assert [float(each["estimate"]) for each in estimates] == exact


def test_the_words_of_a_lexicon_come_without_spaces():
    grammar = "start=S\nS -> N N 0\n===== LEXICON =====\nN -> owl 0\n"
    assert simulated(grammar, 1, name="g.gr").sentences[0].words == ("owl", "owl")


def test_a_derivation_may_be_lost_or_cut_off():
    lossy = simulated("S -> 'a' [0.5] | B [0.25]\n", 2000, name="g.pcfg")
    assert 900 < lossy.lost < 1100 and lossy.sentences[0][:2] == (("a",), 2000 - lossy.lost)
    endless = simulated("S -> S 'a' [1.0]\n", 5, 50, name="g.pcfg")
    assert (endless.cut_off, endless.sentences, endless.outcomes) == (5, (), ())


def test_weights_above_1_have_to_be_normalised():
    grammar = "S -> A [3] | A A [1]\nA -> 'a' [2]\n"
    with pytest.raises(InputError, match="add up to 4"):
        simulated(grammar, name="g.pcfg")
    (only,) = simulated(grammar, 10, name="g.pcfg", normalize=True, start="A").sentences
    assert only.words == ("a",)


def test_each_weight_gets_exactly_its_share_of_the_tickets():
    chance, tickets = SeededChance(0), iter(range(6))
    chance._below = lambda count: next(tickets)
    weights = [Fraction(1, 2), Fraction(0), Fraction(1, 3), Fraction(1, 6)]
    assert [chance.choose(weights) for _ in range(6)] == [0, 0, 0, 2, 2, 3]


@pytest.mark.parametrize(
    ("hits", "trials", "interval"), [(50, 100, (0.40383, 0.59617)), (0, 10, (0, 0.27753))]
)
def test_wilson_interval(hits, trials, interval):
    assert tuple(map(float, proportion(hits, trials).interval)) == pytest.approx(interval, abs=1e-5)


@pytest.mark.parametrize(
    ("samples", "text"),
    [
        ([0, 2] * 50, "1.00 (0.80 to 1.20)"),
        ([0, 2 * 10**400] * 50, "1e400 (8e399 to 1.2e400)"),
        ([Fraction(1, 3)] * 30, "0.333333 (no spread)"),
        ([1, 2], "1.5 (too few runs)"),
    ],
)
def test_mean(samples, text):
    average = Average()
    for sample in samples:
        average.add(sample)
    assert estimate_text(average.estimate()) == text
