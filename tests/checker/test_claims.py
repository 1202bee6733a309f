import itertools
import random

import pytest
from gmpy2 import mpq
from rpp.checker.claims import Claims, Proved, derive, missing_mass, require_implied
from rpp.checker.model import Exit, Model
from rpp.checker.rationals import INF, Interval
from rpp.checker.rules import Bounds, InvalidProof
from rpp.checker.system import System


def between(text):
    """`1/2` or `1/3..inf`."""
    ends = [INF if end == "inf" else mpq(end) for end in str(text).split("..")]
    return Interval(ends[0], ends[-1])


def known(exits, runtime="0..inf", total="0..inf", earned="0..inf", unexplored=None, **traits):
    """A model with these bounds, and one reward r. An exit is a returned number, or a kind."""
    intervals = [runtime, total, earned, unexplored or 0, *exits.values()]
    system = System([0] * (len(intervals) + 2), [], [], [])
    bounds = Bounds(system)
    for variable, interval in enumerate(intervals, 1):
        bounds.lower[variable], bounds.upper[variable] = between(interval)
    outcomes = [
        Exit(key, key, index) if isinstance(key, str) else Exit(str(key), "return", index, mpq(key))
        for index, key in enumerate(exits, 5)
    ]
    model = Model(
        system,
        outcomes=outcomes,
        unexplored=None if unexplored is None else 4,
        totals={"runtime": 1, "r": 2},
        on_termination={"r": 3},
        **{"weights": "stochastic", **traits},
    )
    return Proved(model, bounds)


def claim(name, *proved):
    return derive(*proved).bounds.get(name)


@pytest.mark.parametrize(
    ("proved", "verdict"),
    [
        (known({0: "0..99/100"}), "non-ast"),
        (known({}), "non-ast"),
        (known({0: "0..1/2", 1: "0..1/2"}), "unknown"),
        (known({0: "1/2"}, unexplored="0..1/4"), "non-ast"),
        (known({0: "1/2"}, unexplored="0..1/2"), "unknown"),
        (known({0: "1/2"}, "3", weights="deficient"), "non-ast"),
        (known({0: "1/2"}, weights="excessive"), "unknown"),
        (known({0: "0..inf"}, "0..3"), "past"),
        (known({0: "0..1"}, "3", weights="deficient"), "unknown"),
        (known({0: "1"}, "3", weights="excessive"), "unknown"),
        (known({0: "1/2"}, "3", unexplored="1/2"), "unknown"),
        (known({0: "1/3", "error": "2/3"}), "ast"),
        (known({0: "999/1000..1"}, "inf"), "unknown"),
        (known({0: "1"}, "inf"), "ast-not-past"),
    ],
)
def test_verdict(proved, verdict):
    assert derive(proved).verdict == verdict


TRUNCATED = known({0: "1/2"}, total="1..2", earned="1/2", unexplored="1/2")


@pytest.mark.parametrize(
    ("sliced", "verdict"),
    [
        (known({0: "1"}, "3"), "past"),
        (known({0: "1"}, "3", ends_later=True), "past"),
        (known({0: "1"}, "inf"), "ast-not-past"),
        (known({0: "1"}, "inf", ends_later=True), "ast"),
        (known({0: "3/4"}), "non-ast"),
        (known({0: "3/4"}, ends_later=True), "unknown"),
        (known({0: "3/4"}, "3", unexplored="1/4"), "unknown"),
    ],
)
def test_verdict_from_a_slice(sliced, verdict):
    assert derive(TRUNCATED, sliced).verdict == verdict


def test_unexplored_runs_may_do_anything():
    assert derive(TRUNCATED).bounds == {
        "P(unexplored)": between("1/2"),
        "P(0)": between("1/2..1"),
        "termination": between("1/2..1"),
        "E(r)": between("1..inf"),
        "E(r | termination)": between("1/2..inf"),
    }


def test_a_slice_without_some_checks_bounds_totals_only_from_above():
    assert claim("E(r)", TRUNCATED, known({0: "1"}, total="3..4")) == between("3..4")
    later = known({0: "1"}, total="3..4", ends_later=True)
    assert claim("E(r)", TRUNCATED, later) == between("1..4")
    endless = known({0: "3/4"}, earned_forever=["r"], ends_later=True)
    assert claim("E(r)", TRUNCATED, endless) == between("1..inf")


def test_almost_sure_termination_bounds_an_outcome_by_the_others():
    exits = {0: "0..1", 1: "0..1/4"}
    assert claim("P(0)", known(exits, "3")) == between("3/4..1")
    assert claim("P(0)", known(exits)) == between("0..1")
    truncated = known(exits, unexplored="0..1/4")
    assert claim("P(0)", truncated, known({0: "1"})) == between("1/2..1")


def test_only_endless_runs_that_keep_earning_make_a_total_infinite():
    earning = {"total": "1..inf", "earned_forever": ["r"]}
    assert claim("E(r)", known({0: "1/2"}, **earning)) == between("inf")
    assert claim("E(r)", known({0: "1/2..1"}, **earning)) == between("1..inf")
    assert claim("E(r)", known({0: "1/2"}, weights="deficient", **earning)) == between("1..inf")
    assert claim("E(r)", known({0: "1/2"}, total="2")) == between("2")


def test_reward_given_termination():
    name = "E(r | termination)"
    assert claim(name, known({0: "1/4..1/2"}, earned="1..2")) == between("2..8")
    assert claim(name, known({0: "0..1/2"}, earned="1..2")) == between("2..inf")
    assert claim(name, known({0: "1"}, total="5")) == between("5")
    assert claim(name, known({})) is None


def test_excessive_weights_are_not_capped_like_probabilities():
    proved = known({0: "1", 4: "3"}, weights="excessive")
    assert claim("P(4)", proved) == claim("mean", proved) == between("3")
    assert missing_mass(proved, [5, 6], "unknown") == between("0..1")
    assert claim("mean", known({0: "1", 4: "3..inf"}, weights="excessive")) is None


def test_missing_mass():
    proved = known({0: "1/4..inf"})
    assert missing_mass(proved, [5], "unknown") == between("0..3/4")
    assert missing_mass(proved, [5], "past") == between("0")


def test_endless_runs_count_as_evidence():
    proved = known({0: "1/4", "rejected": "1/2"}, observes=True)
    assert claim("posterior(0)", proved) == between("1/2")


def test_a_posterior_stays_exact_under_tiny_evidence():
    tiny = mpq(1, 2**1100)
    proved = known({0: tiny, 1: 3 * tiny, "rejected": "99/100..1"}, "3", observes=True)
    assert claim("posterior(0)", proved) == between("1/4")


def test_the_mean_is_the_hull_of_all_corners():
    chance = random.Random(2)
    for _ in range(100):
        values = chance.sample(range(-5, 6), chance.randint(1, 4))
        boxes = [(low := chance.choice([0, 0, 1, 2]), low + chance.randint(1, 3)) for _ in values]
        means = [
            mpq(sum(v * w for v, w in zip(values, corner, strict=True)), sum(corner))
            for corner in itertools.product(*boxes)
            if any(corner)
        ]
        exits = {v: f"{low}/20..{high}/20" for v, (low, high) in zip(values, boxes, strict=True)}
        assert claim("mean", known(exits)) == (min(means), max(means))


def test_claims_hold_whatever_the_unexplored_runs_do():
    chance = random.Random(3)
    keys = [0, 1, "error", "rejected"]
    for _ in range(500):
        is_ast = chance.random() < 0.5
        fates = [*keys, 7] if is_ast else [*keys, 7, "endless"]
        seen = {fate: chance.randint(0, 4) * (fate != 7) + (fate == 0) for fate in fates}
        unseen = {fate: chance.choice([0, 0, 0, 3]) for fate in fates}
        runs = sum(seen.values()) + sum(unseen.values())
        truth = {fate: mpq(seen[fate] + unseen[fate], runs) for fate in fates}

        def blurred(count, runs=runs):
            low, high = (count + chance.choice([0, sign]) for sign in (-1, 1))
            return f"{max(low, 0)}/{runs}..{high}/{runs}"

        whole = known(
            {key: blurred(seen[key]) for key in keys},
            unexplored=blurred(sum(unseen.values())),
            observes=True,
            result_range=between("0..7"),
        )
        bounds = derive(whole, known({0: "1"}) if is_ast else None).bounds
        expected = {f"P({key})": truth[key] for key in keys}
        expected |= {f"posterior({n})": truth[n] / (1 - truth["rejected"]) for n in (0, 1)}
        expected["termination"] = 1 - truth.get("endless", 0)
        expected["mean"] = (truth[1] + 7 * truth[7]) / (truth[0] + truth[1] + truth[7])
        for name, value in expected.items():
            assert bounds[name].lower <= value <= bounds[name].upper, name


def test_only_weaker_verdicts_are_implied():
    verdicts = ["past", "ast-not-past", "ast", "non-ast", "unknown"]
    for stated, derived in itertools.product(verdicts, repeat=2):
        if stated in (derived, "unknown") or (stated == "ast" and derived in verdicts[:2]):
            require_implied(Claims(stated, {}), Claims(derived, {}))
        else:
            with pytest.raises(InvalidProof):
                require_implied(Claims(stated, {}), Claims(derived, {}))


def test_only_wider_bounds_on_the_same_names_are_implied():
    derived = Claims("unknown", {"a": between("1..2")})
    require_implied(Claims("unknown", {"a": between("1..inf")}), derived)
    for stated in ({"a": "3/2..2"}, {"a": "1..3/2"}, {"a": "inf"}, {}, {"a": "1..2", "b": "0"}):
        with pytest.raises(InvalidProof):
            require_implied(Claims("unknown", {k: between(v) for k, v in stated.items()}), derived)
