"""Each file in programs/ states its own right answers, in comments.

# with: -D p=0.6 --reward runtime
# expect: P(true) = 2/3         exactly, as equal bounds
# expect: E(runtime) ~ 12.93…   inside the bounds; the decimal is good to its last digit
# expect: verdict = past
"""

import re
import shlex
from argparse import ArgumentParser
from fractions import Fraction
from pathlib import Path

import pytest
import rpp
from rpp.cli.options.analysis import add_analysis_options, analysis_options
from rpp.lang.types.text import value_text

PROGRAMS = sorted((Path(__file__).parent / "programs").iterdir())


def runs():
    for path in PROGRAMS:
        first, *others = re.split(r"^# with:", path.read_text("utf-8"), flags=re.MULTILINE)
        for section in ["\n" + first] * ("# expect:" in first) + others:
            flags = section.partition("\n")[0].strip()
            expected = re.findall(r"^# expect: (.*) ([=~]) (.*)$", section, flags=re.MULTILINE)
            yield pytest.param(path, flags, expected, id=f"{path.stem} {flags}".strip())


def results(report):
    found = {"mean": report.mean, **report.variables}
    if report.termination:
        found["termination"] = report.termination.probability
    for outcome in report.outcomes:
        name = value_text(outcome.value) if outcome.kind == "return" else outcome.kind
        name += f" on line {outcome.line}" if outcome.line else ""
        found |= {f"P({name})": outcome.probability, f"posterior({name})": outcome.posterior}
    for name, reward in report.rewards.items():
        found |= {f"E({name})": reward.total, f"E({name} | termination)": reward.given_termination}
    return found


@pytest.mark.parametrize(("path", "flags", "expected"), list(runs()))
def test_program(path, flags, expected, tmp_path):
    parser = ArgumentParser()
    add_analysis_options(parser)
    options = analysis_options(parser.parse_args(shlex.split(flags)))
    report = rpp.analyze(path, **options | {"certificate": tmp_path / "proof.json"})
    found, words = results(report), {"status": "certified"}
    assert expected
    for name, relation, text in expected:
        if name in ("verdict", "status"):
            words[name] = text
        elif text == "none":
            assert found.get(name) is None, name
        elif relation == "=":
            value = float(text) if text == "inf" else Fraction(text)
            assert found[name] == rpp.Interval(value, value), name
        else:
            decimals = re.search(r"\.(\d+)", text)
            slack = Fraction(1, 10 ** len(decimals[1])) if decimals else 0
            assert found[name].lower - slack <= Fraction(text) <= found[name].upper + slack, name
    assert report.status == words["status"]
    if "verdict" in words:
        assert report.termination.verdict == words["verdict"]
    verified = rpp.verify(tmp_path / "proof.json")
    assert (verified.status, results(verified)) == (report.status, found)
