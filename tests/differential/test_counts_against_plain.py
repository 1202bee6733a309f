"""Counts as series against the plain model, on generated programs.

For a long run: PROGRAMS=1000 pytest -s tests/differential/test_counts_against_plain.py
"""

import json
import os
import random
import runpy
from collections import Counter
from fractions import Fraction
from pathlib import Path

import rpp
from rpp.analysis.results.report import Interval
from rpp.analysis.search.counts import Rivals

GENERATOR = runpy.run_path(str(Path(__file__).with_name("counting_programs.py")))["CountingProgram"]
PROGRAMS, SEED = int(os.environ.get("PROGRAMS", 12)), int(os.environ.get("SEED", 0))
NEVER = Interval(Fraction(0), Fraction(0))
REFINED = {"unknown": ("past", "ast", "ast-not-past", "non-ast"), "ast": ("past", "ast-not-past")}


def assert_overlap(first, second, what):
    assert first.lower <= second.upper and second.lower <= first.upper, (what, first, second)


def assert_reports_agree(counted, plain):
    tables = [
        {(o.kind, o.value, o.line, o.column): o for o in report.outcomes}
        for report in (counted, plain)
    ]
    rests = [table.pop(("unexplored", None, None, None), None) for table in tables]
    for key in {*tables[0], *tables[1]}:
        for field in ("probability", "posterior"):
            pair = []
            for table, rest in zip(tables, rests, strict=True):
                unlisted = getattr(rest, field, NEVER)
                unlisted = unlisted and Interval(0, unlisted.upper)
                pair.append(getattr(table[key], field) if key in table else unlisted)
            if all(pair):
                assert_overlap(*pair, (field, key))
    assert_overlap(counted.termination.probability, plain.termination.probability, "termination")
    ours, theirs = counted.termination.verdict, plain.termination.verdict
    assert ours == theirs or theirs in REFINED.get(ours, ()) or ours in REFINED.get(theirs, ())
    if counted.mean and plain.mean:
        assert_overlap(counted.mean, plain.mean, "mean")
    assert counted.rewards.keys() == plain.rewards.keys()
    for name, reward in counted.rewards.items():
        assert_overlap(reward.total, plain.rewards[name].total, name)
        if reward.given_termination and plain.rewards[name].given_termination:
            assert_overlap(reward.given_termination, plain.rewards[name].given_termination, name)


def assert_listings_agree(counted, plain):
    (ours,), (theirs,) = counted.files, plain.files
    assert counted.runs == plain.runs
    for number in ours.lines.keys() & theirs.lines.keys():
        for field in ("executions", "earned", "share"):
            pair = [getattr(file.lines[number], field) for file in (ours, theirs)]
            if all(pair):
                assert_overlap(*pair, (number, field))
    for one, other in ((ours, theirs), (theirs, ours)):
        for number in one.lines.keys() - other.lines.keys():
            assert (one.lines[number].executions or NEVER).lower == 0, number
    calls = [{each.name: each.calls for each in file.procedures} for file in (ours, theirs)]
    for name in {*calls[0], *calls[1]}:
        assert_overlap(calls[0].get(name, NEVER), calls[1].get(name, NEVER), name)


def compare(path, chooser, tally, monkeypatch):
    certificate = path.with_suffix(".json")
    options = chooser.choice([{}, {}, {"rewards": ["cost", "runtime", "calls"]}])
    options |= chooser.choice([{}, {}, {}, {"reach": ["here"]}])
    is_explained = chooser.random() < 0.35

    def run(**more):
        if is_explained:
            explanation = rpp.explain(path, **options, **more)
            return explanation.report, explanation
        return rpp.analyze(path, **options, **more), None

    def fired(report):
        assert rpp.verify(certificate).outcomes == report.outcomes
        return "counts" in json.loads(certificate.read_text())["recipe"].get("applied", ())

    is_enough, kept = Rivals.is_enough, []
    with monkeypatch.context() as patch:  # a result that would be dropped must be sound too
        patch.setattr(Rivals, "is_enough", lambda *given: kept.append(is_enough(*given)) or True)
        report, listing = run(optimize="always", certificate=certificate)
    if not fired(report):
        return
    tally["split"] += 1
    plain, plain_listing = run(optimize="never")
    assert_reports_agree(report, plain)
    if listing:
        assert_listings_agree(listing, plain_listing)
    if not all(kept):
        report, _ = run(optimize="always")
        assert_reports_agree(report, plain)
    if plain.status == "certified":
        assert report.status == "certified"
        assert plain.termination.verdict in (report.termination.verdict, "unknown", "ast")
    if all(kept):
        tally["kept"] += 1
        tally["kept, with rewards"] += bool(report.rewards)
        tally["kept, explained"] += is_explained
        tally["kept, with unexplored runs"] += report.outcomes[-1].kind == "unexplored"


def test_always_and_never_agree(tmp_path, monkeypatch):
    path, tally = tmp_path / "main.rpp", Counter()
    for seed in range(SEED * PROGRAMS, (SEED + 1) * PROGRAMS):
        chooser = random.Random(seed)
        path.write_text(GENERATOR(chooser).text())
        try:
            compare(path, chooser, tally, monkeypatch)
        except Exception as failure:
            failure.add_note(f"seed {seed}:\n{path.read_text()}")
            raise
    print(f"\nof {PROGRAMS} programs: {dict(tally)}")
    assert tally["split"] >= PROGRAMS / 3 and tally["kept"] >= PROGRAMS / 8
