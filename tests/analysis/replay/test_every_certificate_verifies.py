"""A certificate is replayed as it stands, whatever the analysis explored and threw away."""

import random

import pytest
import rpp
from rpp.analysis.search import truncations

PATTERNS = ["L@.* g .{%d}", "L@.* f .{%d} g", "L@(f|g){%d,}", "L@.* g .* g .{%d}"]


def program(chance):
    step, odds = chance.choice([1, 37, 1000]), chance.choice(["0.001", "0.1", "0.3"])
    again = chance.choice(["f();", "f(); f();", "g();"])
    ending = chance.choice(["return (n, true);", "observe n != 1; return n;", ""])
    return f"""
        int n;
        void f() {{ label L; if flip({odds}) {{ n += {step}; {again} }} else if flip({odds}) g(); }}
        void g() {{ reward turns += 1; f(); }}
        {{ f(); {ending} }}"""


@pytest.mark.parametrize("seed", range(30))
def test_with_truncations_slices_and_patterns(seed, tmp_path, monkeypatch):
    chance, path = random.Random(seed), tmp_path / "proof.json"
    monkeypatch.setattr(truncations, "SMALL_MODEL", chance.choice([10, 10, 200]))
    targets = {
        option: [chance.choice(PATTERNS) % chance.randrange(2, 7)]
        for option in chance.choice([["reach"], ["avoid"], ["reach", "avoid"], []])
    }
    report = rpp.analyze_source(
        program(chance),
        rewards=chance.choice([[], ["turns"]]),
        require=chance.choice([[], ["P(error) < 1e-9"]]),
        max_states=chance.choice([100, 1000, 3000]),
        certificate=path,
        **targets,
    )
    verified = rpp.verify(path)
    assert (verified.outcomes, verified.termination) == (report.outcomes, report.termination)
    assert verified.rewards == report.rewards
