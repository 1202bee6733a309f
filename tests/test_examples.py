"""Every example has the answer that it states, as computed here without rpp."""

import math
import re
import shlex
from argparse import ArgumentParser
from fractions import Fraction as F
from pathlib import Path

import pytest
import rpp
from rpp.cli.options.analysis import add_analysis_options, analysis_options

FOLDER = Path(__file__).parents[1] / "examples"
COMMAND = re.compile(r"^# Run: rpp run-analysis (\S+)\n((?:# +--.*\n)*)", re.MULTILINE)
# These show their line numbers in the docs, and keep a short header with no command.
WITHOUT_COMMAND = {"and_or", "golden", "rw"}


def harmonic(n):
    return sum(F(1, k) for k in range(1, n + 1))


def quickselect(n, k):
    ends = (n + 3 - k) * harmonic(n + 1 - k) + (k + 2) * harmonic(k)
    return 2 * ((n + 1) * harmonic(n) - ends + n + 3)


def tree_with_leaves(n, fork):
    return math.comb(2 * n - 2, n - 1) // n * fork ** (n - 1) * (1 - fork) ** n


def walk_reaches(goal, start, up):
    odds = (1 - up) / up
    return (odds**start - 1) / (odds**goal - 1)


def election_rounds(n):
    if n == 1:
        return F(0)
    return (2**n + sum(math.comb(n, k) * election_rounds(k) for k in range(1, n))) / (2**n - 2)


def from_odds(odds):
    return odds / (1 + odds)


def tennis_game(p):
    q = 1 - p
    return p**4 * (1 + 4 * q + 10 * q**2) + 20 * p**5 * q**3 / (1 - 2 * p * q)


def virus_dies_out():
    young = old = 0.0
    for _ in range(1000):
        young, old = (
            sum(young**n for n in range(4)) / 4 * sum(old**n for n in range(3)) / 3,
            sum(young**n for n in range(2)) / 2 * sum(old**n for n in range(5)) / 5,
        )
    return young


def queue_shares(cap, odds):
    return [odds**k / sum(odds**n for n in range(cap + 1)) for k in range(cap + 1)]


# A case is an example, and any options that its comment suggests adding to its command.
ANSWERS = {
    "and_or": {"P(False)": math.sqrt(2.5) - 1, "P(True)": 2 - math.sqrt(2.5)},
    "coordination": {"P(True)": from_odds(F(11, 9) ** 8)},
    "coupons": {"packs": 50 * harmonic(50)},
    "diagnosis": {"posterior(True)": from_odds(F(1, 99) * F(90, 5) ** 2 * F(10, 95))},
    "gamblers_ruin": {"reached": walk_reaches(20, 10, F(18, 38))},
    "generator": {
        "termination": 1,
        "nodes": 5,
        "P(1)": F(3, 5),
        "P(5)": 1 - sum(tree_with_leaves(n, F(2, 5)) for n in range(1, 5)),
    },
    "generator -D p=0.5": {"termination": 1, "nodes": math.inf},
    "generator -D p=0.6": {"termination": F(2, 3)},
    "golden": {"termination": (math.sqrt(5) - 1) / 2},
    "hash_collision": {"P(True)": 1 - F(math.perm(8, 4), 8**4)},
    "knuth_yao": {"samples": F(11, 3), **{f"P({face})": F(1, 6) for face in range(1, 7)}},
    "leader_election": {"rounds": election_rounds(8)},
    "outbreak": {"termination": (F(3, 10) + F(2, 5)) ** 3},
    "outbreak -D isolated=0.6": {"termination": 1},
    "queue": {
        "longrun(waiting / ticks)": sum(k * p for k, p in enumerate(queue_shares(10, F(2, 3)))),
        "longrun(dropped / arrivals)": queue_shares(10, F(2, 3))[10],
        "P[G F empty]": 1,
    },
    "quickselect": {"comparisons": quickselect(11, 6)},
    "quicksort": {"comparisons": 2 * 11 * harmonic(10) - 4 * 10},
    "retry_storm": {"load": (1 - F(9, 10) ** 27) * 10, "P(False)": F(9, 10) ** 27},
    "rw": {"termination": 1},
    "rw -D p=0.6": {"termination": F(2, 3)},
    "server": {"P[G (request -> F reply)]": 1, "longrun(attempts / ticks)": F(15, 8)},
    "stack_depth": {"reached": walk_reaches(11, 1, F(45, 100))},
    "tennis": {"P(True)": tennis_game(F(3, 5))},
    "virus": {"termination": virus_dies_out()},
}
NAMES = sorted(path.stem for path in FOLDER.glob("*.rpp"))


def text_of(name):
    return (FOLDER / f"{name}.rpp").read_text("utf-8")


def stated_options(name):
    if name in WITHOUT_COMMAND:
        return []
    file, options = COMMAND.search(text_of(name)).groups()
    assert file == f"{name}.rpp"
    return shlex.split(options.replace("#", ""))


def figures(report):
    if report.answers:
        return {answer.question: answer.value for answer in report.answers}
    found = {name: reward.total for name, reward in report.rewards.items()}
    for outcome in report.outcomes:
        found[f"P({outcome.value})" if outcome.kind == "return" else outcome.kind] = (
            outcome.probability
        )
        found[f"posterior({outcome.value})"] = outcome.posterior
    return found | {"termination": report.termination.probability}


def test_no_example_is_left_out():
    assert sorted(case for case in ANSWERS if " " not in case) == NAMES


@pytest.mark.parametrize("case", ANSWERS)
def test_the_bounds_hold_the_known_answer(case):
    name, _, extra = case.partition(" ")
    assert extra in text_of(name)
    parser = ArgumentParser()
    add_analysis_options(parser)
    options = analysis_options(parser.parse_args(stated_options(name) + extra.split()))
    report = rpp.analyze(FOLDER / f"{name}.rpp", **options)
    assert (report.status, report.diagnostics) == ("certified", ())
    for figure, answer in ANSWERS[case].items():
        bounds = figures(report)[figure]
        rounding = 1e-14 if isinstance(answer, float) else 0
        assert bounds.lower - rounding <= answer <= bounds.upper + rounding, figure


@pytest.mark.parametrize("name", sorted(set(NAMES) - WITHOUT_COMMAND))
def test_the_comment_states_the_known_answer(name):
    question, _, rest = text_of(name).partition("\n")
    assert question.startswith("# ") and question.endswith("?")
    stated = re.findall(r"\d+\.\d{3,}", rest.partition("# Answer:")[2].partition("\n\n")[0])
    assert stated
    for decimal in stated:
        places = len(decimal.partition(".")[2])
        assert decimal in [f"{float(answer):.{places}f}" for answer in ANSWERS[name].values()]
