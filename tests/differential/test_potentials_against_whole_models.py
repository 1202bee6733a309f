"""What a potential proves about a small truncation must hold in the whole model.

A long run, which prints how often a potential was found:
LOOPS=1000 .venv/bin/pytest -s tests/differential/test_potentials_against_whole_models.py
"""

import os
import random
import runpy
from collections import Counter
from pathlib import Path

import rpp
from rpp.analysis.replay import potentials
from rpp.analysis.search import truncations
from rpp.analysis.search.drift import guesses, remainders

Loops = runpy.run_path(str(Path(__file__).with_name("loop_generator.py")))["Loops"]
LOOPS, FIRST = int(os.environ.get("LOOPS", 8)), int(os.environ.get("FIRST_LOOP", 0))
REWARDS = ["r", "runtime", "calls"]


def meets(first, second):
    return first.lower <= second.upper and second.lower <= first.upper


def test_potentials_bound_the_truth(monkeypatch, tmp_path):
    counts, proved = Counter(), {}

    def noting(problem, stored, tick):
        """The checker refuses no guess, and what it accepts is compared as it stands."""
        counts["guesses"] += 1
        problem = potentials.with_remainders(problem, stored, tick)
        counts["guesses accepted"] += 1
        proved.update(problem.questions.remainders)
        return problem

    monkeypatch.setattr(remainders, "with_remainders", noting)
    monkeypatch.setattr(truncations.Search, "prove_slice", lambda *_: None)
    monkeypatch.setattr(guesses, "WORK_FOR_A_REWARD", 300_000)  # most of which a failure takes
    for seed in range(FIRST, FIRST + LOOPS):
        text, chance, path = Loops(seed).program(), random.Random(seed), tmp_path / "proof.json"
        rewards, states = REWARDS[: chance.randint(1, 3)], chance.choice([3, 6, 12, 30])
        proved.clear()
        optimize = chance.choice(["auto", "always"])
        part = rpp.analyze_source(
            text, rewards=rewards, max_states=states, optimize=optimize, certificate=path
        )
        counts["programs"] += 1
        if not proved:
            continue
        whole = rpp.analyze_source(text, rewards=REWARDS, optimize="never", max_states=20_000)
        counts["with a potential"] += 1
        counts["with recursion"] += any(each.is_recursive for each in proved.values())
        counts["with a whole model to compare"] += whole.status == "certified"
        counts["that are not past"] += whole.termination.verdict not in ("past", "unknown")
        if "runtime" in proved:
            assert whole.termination.verdict in ("past", "unknown"), (seed, text)
        for reward, remainder in proved.items():
            assert whole.rewards[reward].total.lower <= remainder.total, (seed, text)
        for reward, bounds in part.rewards.items():
            truth = whole.rewards[reward]
            assert meets(bounds.total, truth.total), (seed, text)
            if bounds.given_termination and truth.given_termination:
                assert meets(bounds.given_termination, truth.given_termination), (seed, text)
        verified = rpp.verify(path)
        assert (verified.rewards, verified.termination) == (part.rewards, part.termination), seed
    print(dict(counts))
    assert counts["guesses"] == counts["guesses accepted"]
    assert counts["with a potential"] >= LOOPS // 4
