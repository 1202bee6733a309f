import re
from fractions import Fraction
from pathlib import Path

import llvmlite.binding as llvm
import pytest
import rpp
import z3
from rpp.analysis.forms import emit
from rpp.analysis.request.checked_options import settings_of
from rpp.lang.source.decoding import read_source, source_from_text

ROOT = Path(__file__).parents[3]
EXAMPLES = sorted((ROOT / "examples").glob("*.rpp"))
AWKWARD = ["faults", "signs_of_division", "counter", "endless_runs", "long_deterministic_loop"]
PROGRAMS = [*EXAMPLES, *(ROOT / "tests" / "programs" / f"{name}.rpp" for name in AWKWARD)]
GRAMMAR = "S -> S S [0.6] | -LRB- 'a' [0.4]\n-LRB- -> 'x' [0.5] | [0.25] | S Z [0.25]\n"


def written(source, form, **options):
    return "\n".join(emit(source, form, settings_of(options)).lines)


def assert_overlap(first, second):
    assert first.lower <= second.upper and second.lower <= first.upper


def assert_same_distribution(own, again):
    """Names differ between the forms, so probabilities are paired by their size."""
    own, again = (sorted(side, key=lambda bounds: -bounds.upper) for side in (own, again))
    own, again = ([bounds for bounds in side if bounds.upper > 1e-5] for side in (own, again))
    for first, second in zip(own, again, strict=True):
        assert_overlap(first, second)


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_the_written_forms_give_the_same_results(path):
    source, report = read_source(path), rpp.analyze(path, rewards=["runtime"])
    own = [outcome.probability for outcome in report.outcomes]

    automaton = rpp.analyze_source(written(source, "ppda"))
    assert automaton.status == "certified" and not automaton.diagnostics
    assert_same_distribution(own, [outcome.probability for outcome in automaton.outcomes])
    assert_overlap(report.termination.probability, automaton.termination.probability)

    is_finite = report.termination.verdict == "past"
    variables = rpp.analyze_source(
        written(source, "pps", rewards=["runtime"] * is_finite)
    ).variables
    assert_same_distribution(
        own, [bounds for name, bounds in variables.items() if name[:2] == "P_"]
    )
    if is_finite:
        assert_overlap(report.rewards["runtime"].total, variables["E_runtime"])


def test_a_grammar_and_an_automaton_can_be_written_too():
    grammar = source_from_text(GRAMMAR, "g")
    expected = rpp.analyze_source(GRAMMAR).termination.probability
    automaton = source_from_text(written(grammar, "ppda"), "a")
    for text in (automaton.text, written(automaton, "ppda")):
        assert_overlap(expected, rpp.analyze_source(text).termination.probability)
    equations = source_from_text(written(grammar, "pps"), "e")
    for text in (equations.text, written(equations, "pps")):
        assert_overlap(expected, rpp.analyze_source(text).variables["S"])
    assert "->" in written(equations, "dot")
    with pytest.raises(rpp.InputError, match="no automaton"):
        written(equations, "ppda")


def test_the_automaton_speaks_in_source_terms():
    text = "int g;\nbool f(int n) {\n  g += n;\n  return flip(0.5); }\n{ f(2); return g; }"
    rules = written(source_from_text(text, "a"), "ppda")
    assert "run f(n=2,g=0) -> 1 : run f@4(g=2)" in rules
    assert "run f@4(g=2) -> 1//2 : return(true,g=2)" in rules


@pytest.mark.parametrize(("name", "least"), [("golden", "0.618"), ("virus", "0.1065")])
def test_z3_finds_an_inductive_bound(name, least):
    solver = z3.Solver()
    solver.from_string(written(read_source(ROOT / "examples" / f"{name}.rpp"), "smt2", eps="1e-3"))
    assert solver.check() == z3.sat
    bound = z3.Real("u_P_nothing")
    solver.add(bound <= z3.RealVal(str(Fraction(least))))
    assert solver.check() == z3.unsat


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_z3_reads_every_query(path):
    query = written(read_source(path), "smt2")
    assert len(z3.parse_smt2_string(query)) >= 2 or "; u_E_runtime is infinite" in query


def test_the_graph_declares_each_node_and_escapes_its_labels():
    graph = written(source_from_text('0.5 a"\\ -> a"\\ x\n0.5 a"\\ -> x\n', "g"), "dot")
    assert r'label="a\"\\"' in graph
    used = {name for edge in re.findall(r"(\w+) -> (\w+)", graph) for name in edge}
    assert used == set(re.findall(r"(?<!-> )\b([ne]\d+) \[", graph))


def test_the_kernels_are_valid_llvm():
    module = llvm.parse_assembly(written(read_source(EXAMPLES[0]), "llvm"))
    module.verify()
    assert {"evaluate", "gauss_seidel", "jacobian"} <= {f.name for f in module.functions}


def test_the_command_writes_a_file_but_never_over_its_input(run_rpp, tmp_path):
    run_rpp("example", "rw")
    assert run_rpp("compile", "rw.rpp", "--emit", "ppda", "-o", "rw.ppda").returncode == 0
    assert "499//1000" in (tmp_path / "rw.ppda").read_text()
    assert run_rpp("compile", "rw.rpp", "--emit", "pps", "-o", "rw.rpp").returncode == 2
    assert run_rpp("compile", "rw.rpp", "--emit", "png").returncode == 2
