import re

import pytest
import rpp
from rpp.compiler.automaton.explorer import Explorer
from rpp.compiler.budget import Budget
from rpp.compiler.flow import cfg
from rpp.compiler.flow.graph_builder import Counting
from rpp.compiler.flow.lowering import lower
from rpp.compiler.flow.stack_patterns import StackWatch, matches_empty
from rpp.compiler.passes.slicing import sliced
from rpp.compiler.problem import Shape
from rpp.compiler.reading import read_problem
from rpp.lang.loader import load_program
from rpp.lang.source.text import Source

COIN = "bool coin() { if flip(1//2) return flip(1//2); return coin() && coin(); }"


def graph_of(text):
    program = load_program(Source("test.rpp", text))
    return lower(program, program.main, StackWatch(program, (), ()), Counting({"runtime"}, False))


def explorer_of(text):
    return Explorer(read_problem(Source("test.rpp", text), Shape(), None).subject, Budget())


def places(text):
    explorer = explorer_of(text)
    explorer.advance(10_000)
    automaton = explorer.automaton(explorer.mark())
    return [automaton.legend.place(state) for state in automaton.configurations[1:]]


def test_dead_variables_do_not_multiply_states():
    calls = " ".join(f"bool toss{index} = coin();" for index in range(100))
    assert len(places(f"{COIN} {{ {calls} }}")) < 120


def test_a_sum_of_calls_keeps_only_its_running_total():
    total = " + ".join(["bit()"] * 30)
    assert len(places(f"int[0..1] bit() {{ return uniform(2); }} {{ return {total}; }}")) < 600


def test_a_procedure_is_shared_between_values_of_globals_that_it_does_not_read():
    found = places(f"int g; {COIN} {{ g = uniform(50); coin(); return g; }}")
    assert sum(place.procedure == "coin" for place in found) < 10


def test_states_decode_to_source_terms():
    found = places(
        "int g = 4;\nint f(int n) {\n g += n;\n return uniform(2) + g; }\n{ return f(3); }"
    )
    draw = next(place for place in found if place.procedure == "f" and place.span.line == 4)
    assert ("g", "7") in draw.values and "n" not in dict(draw.values)


def test_an_earlier_mark_is_the_automaton_of_a_shorter_exploration():
    text = "int size() { if flip(0.4) return 1 + size() + size(); return 1; } { return size(); }"
    long, short = explorer_of(text), explorer_of(text)
    long.advance(3000)
    mark = long.caps_exhausted[3]
    short.advance(3000, mark.expanded)
    assert short.mark() == mark
    assert short.automaton(mark).target.tolist() == long.automaton(mark).target.tolist()


def test_the_slice_keeps_costs_and_drops_what_steers_nothing():
    graph = graph_of("{ int n = 0; int k = 3; while k > 0 && flip(1//2) { n++; k--; } return n; }")
    variables = {name: variable for variable, name in graph.names.items()}
    before, after = ([s for b in g.blocks for s in b.instructions] for g in (graph, sliced(graph)))
    assigned = {step.target for step in after if isinstance(step, cfg.Set)}
    assert variables["k"] in assigned and variables["n"] not in assigned
    assert [s for s in after if isinstance(s, cfg.Pay)] == [
        s for s in before if isinstance(s, cfg.Pay)
    ]
    assert sliced(graph).lacks_checks and graph.routines[cfg.MAIN].outputs


def test_long_chains_compile():
    ladder = " else ".join(f"if n == {index} return {index % 2};" for index in range(900))
    report = rpp.analyze_source(
        f"{{ int n = uniform(4); {ladder} return {' + '.join(['n'] * 900)}; }}"
    )
    assert [outcome.value for outcome in report.outcomes] == [0, 1]


STACKS = "void a() { label l; } void b() { } { a(); }"


@pytest.mark.parametrize(
    "pattern",
    ["a b*", ".* b .*", "(a|b a){2}", "(a?){2,3} b", "(a* b*)* a", "a{0} b+", "(a b){1,}", ""],
)
def test_stack_patterns_match_as_regular_expressions_do(pattern):
    watch = StackWatch(load_program(Source("test.rpp", STACKS)), [f"l@{pattern}"], [])
    stacks = [("", watch.EMPTY_STACK)]
    for stack, state in stacks:
        matches = any(map(matches_empty, watch.states[state][0]))
        assert matches == bool(re.fullmatch(pattern.replace(" ", ""), stack)), stack
        stacks += [(stack + name, watch.pusher(name)(state)) for name in "ab" if len(stack) < 6]


@pytest.mark.parametrize(
    ("target", "code", "help"),
    [
        ("ll", "unknown-label", "`l`"),
        ("l@aa", "unknown-name", "`a`"),
        ("l@(a", "bad-pattern", ""),
        ("l@a)", "bad-pattern", ""),
        ("l@*", "bad-pattern", ""),
        ("l@a{3,2}", "bad-pattern", ""),
        ("l@a{", "bad-pattern", ""),
        ("l@" + "(" * 99, "bad-pattern", ""),
    ],
)
def test_a_bad_target_is_located(target, code, help):
    with pytest.raises(rpp.InputError) as raised:
        rpp.analyze_source(STACKS, reach=[target])
    (diagnostic,) = raised.value.diagnostics
    assert (diagnostic.code, diagnostic.file) == (code, "--reach") and help in (
        diagnostic.help or ""
    )
