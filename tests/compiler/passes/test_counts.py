"""Which variables become a count, and where none may."""

import pytest
from rpp.compiler.flow import cfg
from rpp.compiler.flow.graph_builder import Counting
from rpp.compiler.flow.lowering import lower
from rpp.compiler.flow.stack_patterns import StackWatch
from rpp.compiler.passes.counts.choice import chosen_counts
from rpp.compiler.passes.counts.split import COUNT, split_at_counts
from rpp.compiler.passes.counts.steps import Steps
from rpp.lang.loader import load_program
from rpp.lang.source.text import Source

TREE = "int f() { if flip(1//3) return 1 + f() + f(); return 1; }"
JOBS = "int n; void f() { n++; if flip(1//3) { f(); f(); } }"
LOOP = "int n; while flip(1//2) n++;"


def graph_of(text):
    program = load_program(Source("test.rpp", text))
    return lower(program, program.main, StackWatch(program, (), ()), Counting({"runtime"}, False))


def counts_in(text):
    """By their names in the source, with `f` for the result of a procedure."""
    graph = graph_of(text)
    holdings = chosen_counts(Steps(graph))
    names = {**graph.names, **{r.outputs[0]: p for p, r in graph.routines.items() if r.outputs}}
    names |= {v: name for v, name in graph.names.items() if name != cfg.RESULT}
    return {names[v] for v in holdings.counts if names[v][0].isalpha()} if holdings else set()


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        (f"{JOBS} {{ f(); return n; }}", "n"),
        (f"{JOBS} {{ f(); f(); return n > 3; }}", "n"),
        (f"{JOBS} {{ f(); }}", "n"),
        (f"{JOBS} bool big() {{ return n > 3; }} {{ f(); return big(); }}", "n"),
        (f"{JOBS} {{ f(); observe flip(1 // n); return n * n; }}", "n"),
        (f"{TREE} {{ return f() - 1; }}", "f"),
        (f"{TREE} {{ return f() + f() > 7; }}", "f"),
        (f"{TREE} {{ int a = f(); if a > 3 return 0; return a; }}", "f a"),
        (f"{{ {LOOP} while flip(1//3) n = flip(1//2) ? n + 2 : n; return n; }}", "n"),
        ("{ int n; while flip(1//2) { bool b = flip(1//3); n = b ? n + 2 : n; } return n; }", "n"),
        ("{ int n; for (int i = 0; i < 9; i++) n += i * uniform(3); return n; }", "n"),
        ("int c; void f(int n) { if n > 1 { c += n - 1; f(n - uniform(n)); } } { f(9); }", "c"),
        ("int f(int a) { if flip(1//2) return a; return f(a + 2); } { return f(0); }", "a f"),
        ("int[1..999] f() { if flip(1//3) return f() + f(); return 1; } { return f(); }", "f"),
        (
            "int f() { int s = 0; if flip(0.7) return 1; s += f(); return s; } { return f(); }",
            "f s",
        ),
        (
            "int f() { return flip(0.5) ? 0 : g(); } int g() { return f() + 2; } { return g(); }",
            "f g",
        ),
    ],
)
def test_finds_counts(text, counts):
    assert counts_in(text) >= set(counts.split())


@pytest.mark.parametrize(
    "text",
    [
        "{ int n; while flip(1//2) && n < 9 n++; return n; }",  # it steers
        "{ int n; while flip(1 // (n + 2)) n++; return n; }",
        "{ int n; while flip(1//2) { n++; observe n != 3; } return n; }",
        "{ int n; while flip(1//2) { n++; assert n < 5; } return n; }",
        "{ int n; while flip(1//2) { n++; reward area += n; } return n; }",
        "{ int n; while flip(1//2) n += 1 + uniform(n + 1); return n; }",
        f"{{ {LOOP} if n == 30 while true {{ }} }}",
        "{ int n = 1; while flip(1//3) n += n; return n; }",  # it is used twice
        "int f() { if flip(2//3) return 1; int a = f(); return a + a; } { return f(); }",
        "int f() { if flip(2//3) return 1; int a = f(); int b = a; return a + b; } { return f(); }",
        "int n; int f() { n++; return 1; } { while flip(1//2) n += f(); return n; }",
        "{ int n = 1; while flip(1//3) n *= 2; return n; }",  # it does not grow by addition
        "{ int n = 5; while flip(1//2) n--; return n; }",
        "{ int n = -5; while flip(1//2) n++; return n; }",
        "{ int n; while flip(1//2) n = 3 - n; return n; }",
        f"{TREE} {{ f(); return f(); }}",  # it is dropped
        "int f() { if flip(0.7) return 1; int a = f(); return flip(0.5) ? a + 1 : 0; } { f(); }",
        "{ int n; while flip(1//2) { n++; if flip(1//9) n = 0; } return n; }",
        "int n; void f() { n++; observe flip(1//2); } { while flip(1//2) query f(); return n; }",
        "int f() { observe flip(1//2); return flip(1//2) ? 1 + f() : 0; } { return query f(); }",
        "{ int[2..99] n = 2; while flip(1//2) n += uniform(-1, 1); return n; }",  # it may sink
        "{ ratio r = 0; while flip(1//2) r += 1; return r; }",  # it is no integer
        "{ int a[2]; while flip(1//2) a[0]++; return a; }",
        "{ bool a; bool b = true; while flip(1//2) { bool t = a; a = b; b = t; } return a; }",
    ],
)
def test_refuses_what_is_no_count(text):
    assert split_at_counts(graph_of(text)) is None


def test_one_of_two_counters_stays_in_the_state():
    text = "{ int a; int b; while flip(1//2) { if flip(1//3) a++; else b++; } return %s; }"
    assert len(counts_in(text % "a - b")) == len(counts_in(text % "(a, b)")) == 1
    assert counts_in(text % "a + b") == {"a", "b"}


def test_a_result_that_steers_elsewhere_is_an_addend():
    die = "int die() { return flip(1//6) ? 6 + die() : uniform(1, 5); }"
    assert counts_in(die + "{ int s; while die() > 1 s += die(); return s; }") == {"s"}


def test_a_narrow_part_does_not_limit_the_count():
    pair = "int pair() { int[0..12] s = uniform(1, 6); s += uniform(1, 6); return s; }"
    split = split_at_counts(graph_of(pair + "{ int t; while flip(1//2) t += pair(); return t; }"))
    assert split.limit == 32767


def test_the_body_pays_what_was_added_and_keeps_no_count():
    split = split_at_counts(graph_of(f"{JOBS} {{ f(); return n; }}"))
    steps = Steps(split.body)
    assert "n" not in [split.body.names[v] for i in steps.reachable for v in steps.live[i]]
    assert [steps[i] for i in steps.reachable].count(cfg.Pay(cfg.Site(COUNT))) == 1


@pytest.mark.parametrize(
    ("text", "is_one_error", "at_once"),
    [
        (f"{JOBS} {{ f(); return n; }}", True, True),
        (f"{TREE} {{ return f(); }}", True, False),
        (f"{JOBS} {{ f(); n++; f(); return n; }}", False, True),
    ],
)
def test_knows_how_an_overflow_ends(text, is_one_error, at_once):
    split = split_at_counts(graph_of(text))
    assert (split.overflow is not None, split.overflows_at_once) == (is_one_error, at_once)


def test_a_sum_in_the_main_block_has_no_check():
    checked, unchecked = (f"{TREE} {{ return {value}; }}" for value in ("f()", "f() + f()"))
    assert all(cut.is_checked for cut in split_at_counts(graph_of(checked)).cuts.values())
    assert not any(cut.is_checked for cut in split_at_counts(graph_of(unchecked)).cuts.values())
