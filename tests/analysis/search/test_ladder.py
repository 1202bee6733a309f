"""How the search spends its budgets on truncations."""

import rpp
from rpp.analysis.search import truncations
from rpp.analysis.search.precision import Attempt
from rpp.compiler.deadline import Overrun

QUEUE = "{ int q = 1; while q > 0 { reward area += q; if flip(4//9) q++; else q--; } }"


def sizes_proved(monkeypatch, most=float("inf")):
    sizes = []

    def attempt(compiled, *rest):
        if compiled.automaton.size > most:
            raise Overrun
        sizes.append(compiled.automaton.size)
        return Attempt(compiled, *rest)

    monkeypatch.setattr(truncations, "Attempt", attempt)
    return sizes


def test_more_states_never_give_a_worse_bound(monkeypatch):
    monkeypatch.setattr(truncations, "SMALL_MODEL", 100)
    monkeypatch.setattr(truncations, "WORTH_A_VERDICT", 100)
    reports = [
        rpp.analyze_source(QUEUE, rewards=["area"], max_states=states, optimize="never")
        for states in (10, 40, 100, 1000, 3000)
    ]
    lower = [report.rewards["area"].total.lower for report in reports]
    assert lower == sorted(lower) and lower[-1] > 44.9999


def test_a_model_that_fits_is_finished_with_little_thrown_away(monkeypatch):
    monkeypatch.setattr(truncations, "SMALL_MODEL", 100)
    sizes = sizes_proved(monkeypatch)
    text = "{ int s; for (int i = 0; i < 150; i++) if flip(0.5) s++; return s * s % 3; }"
    assert rpp.analyze_source(text, optimize="never").status == "certified"
    assert sum(sizes[:-1]) < sizes[-1] / 4


def test_a_model_that_cannot_fit_is_not_explored_to_the_limit(monkeypatch):
    monkeypatch.setattr(truncations, "SMALL_MODEL", 100)
    monkeypatch.setattr(truncations, "WORTH_A_VERDICT", 5000)
    text = "{ int a; int b; while a <= b { if flip(0.99) a++; else b++; reward r += 1; } }"
    report = rpp.analyze_source(text, rewards=["r"], optimize="never", max_states=10**6)
    assert report.stats.nodes < 20_000 and "--max-states" in report.diagnostics[0].message


def test_a_small_model_that_takes_too_long_has_a_truncation_to_fall_back_on(monkeypatch):
    sizes_proved(monkeypatch, most=4000)
    text = QUEUE.replace("int q", "int[0..9000] q")
    report = rpp.analyze_source(text, rewards=["area"], timeout=500)
    assert report.status == "certified" and 45 in report.rewards["area"].total
