"""Each procedure of the library against its closed form, at the edges of its domain and outside."""

import math
import re
from collections import Counter
from fractions import Fraction as F
from itertools import accumulate, permutations, product
from math import comb, factorial, prod

import pytest
import rpp
from rpp.lang.loader import load_program
from rpp.lang.source.imports import STDLIB_FOLDER
from rpp.lang.source.text import Source

IMPORTS = "".join(f"import {path.stem};" for path in sorted(STDLIB_FOLDER.glob("*.rpp")))
PROCEDURES = load_program(Source("all.rpp", IMPORTS)).procedures
P, Q, HALF = F(3, 10), F(7, 10), F(1, 2)
BIG = 2**63 - 1


def analyse(calls, main, **options):
    modules = {PROCEDURES[name].span.source.name for name in re.findall(r"(\w+)\(", calls)}
    imports = "".join(f"import {re.search(r'/(.*).rpp', name)[1]};" for name in sorted(modules))
    report = rpp.analyze_source(f"{imports} {{ {main} }}", **options)
    assert report.status == "certified"
    return report


def analyse_call(call, **options):
    returns = not PROCEDURES[call.partition("(")[0]].span.text.startswith("void")
    return analyse(call, f"{'return ' * returns}{call};", **options)


def evenly(values):
    counts = Counter(values)
    return {value: F(count, counts.total()) for value, count in counts.items()}


def coin(p):
    return {True: p, False: 1 - p}


def binomial(n, p):
    return {k: comb(n, k) * p**k * (1 - p) ** (n - k) for k in range(n + 1)}


def hypergeometric(total, marked, draws):
    return {
        k: F(comb(marked, k) * comb(total - marked, draws - k), comb(total, draws))
        for k in range(draws + 1)
    }


def poisson(rate, bound):
    weights = [F(rate) ** k / factorial(k) for k in range(bound + 1)]
    return {k: weight / sum(weights) for k, weight in enumerate(weights)}


def rising(x, n):
    return prod((x + i for i in range(n)), start=F(1))


def truncated_negative_binomial(r, p, bound):
    weights = [rising(r, k) * (1 - p) ** k / factorial(k) for k in range(bound + 1)]
    return {k: weight / sum(weights) for k, weight in enumerate(weights)}


def beta_binomial(n, a, b):
    return {
        k: comb(n, k) * rising(a, k) * rising(b, n - k) / rising(a + b, n) for k in range(n + 1)
    }


def walk_maximum(n, p):
    law = Counter()
    for steps in product([1, -1], repeat=n):
        law[max(accumulate(steps, initial=0))] += p ** steps.count(1) * (1 - p) ** steps.count(-1)
    return law


def fixed_points(n):
    return {
        k: sum(F((-1) ** i, factorial(i)) for i in range(n - k + 1)) / factorial(k)
        for k in range(n + 1)
    }


def packed(items):
    return int("1" + "".join(map(str, items)))


LAWS = {
    "bernoulli(0.3)": {1: P, 0: Q},
    "binomial(100, 0.3)": binomial(100, P),
    "binomial(0, 0.3)": {0: 1},
    "binomial(5, 0)": {0: 1},
    "binomial(5, 1)": {5: 1},
    "geometric(1)": {0: 1},
    "capped_geometric(0.3, 3)": {0: P, 1: Q * P, 2: Q**2 * P, 3: Q**3},
    "capped_geometric(0, 3)": {3: 1},
    "negative_binomial(0, 0.3)": {0: 1},
    **{
        f"hypergeometric{case}": hypergeometric(*case)
        for case in [
            (52, 13, 5),
            (10, 7, 6),
            (10, 8, 9),
            (5, 5, 3),
            (5, 0, 3),
            (5, 2, 5),
            (0, 0, 0),
        ]
    },
    "truncated_poisson(2.5, 20)": poisson(F(5, 2), 20),
    "truncated_poisson(0, 4)": {0: 1},
    "truncated_poisson(3, 0)": {0: 1},
    "truncated_negative_binomial(0.3, 0.7, 9)": truncated_negative_binomial(P, Q, 9),
    "truncated_negative_binomial(3, 0.5, 4)": truncated_negative_binomial(3, HALF, 4),
    **{f"truncated_negative_binomial({a})": {0: 1} for a in ("0, 0.5, 3", "2, 1, 3", "2, 0.5, 0")},
    **{f"isqrt({x})": {math.isqrt(x): 1} for x in (0, 1, 2, 3, 4, 24, 25, BIG)},
    "beta_binomial(6, 0.5, 2)": beta_binomial(6, HALF, 2),
    "beta_binomial(4, 1, 1)": evenly(range(5)),
    "roll_die(6)": evenly(range(1, 7)),
    "roll_dice(3, 6)": evenly(map(sum, product(range(1, 7), repeat=3))),
    "roll_dice(0, 6)": {0: 1},
    "von_neumann(0.3)": coin(HALF),
    "fair_bits(3)": evenly(range(8)),
    **{f"die_from_bits({n})": evenly(range(1, n + 1)) for n in (1, 5, 6, 8)},
    **{f"coin_from_bits({p})": coin(F(p)) for p in ("0", "0.3", "0.625", "1")},
    "coin_parity(5, 0.3)": coin((1 - (1 - 2 * P) ** 5) / 2),
    "retry_succeeds(0.3, 4)": coin(1 - Q**4),
    "retry_succeeds(1, 0)": coin(0),
    "retry_first_success(0.3, 3)": {1: P, 2: Q * P, 3: Q**2 * P, 0: Q**3},
    "retry_in_layers(0.3, 3, 2)": coin(1 - Q**9),
    "backoff_with_jitter(2, 3, 100)": evenly(range(13)),
    "walk_step(0.3)": {1: P, -1: Q},
    "walk_lazy_step(0.3, 0.5)": {1: P, -1: HALF, 0: F(1, 5)},
    "walk_between_walls(2, 2, 5, 0.3)": {3: P, 2: Q},
    "walk_between_walls(32767, 0, 32767, 0.3)": {32767: P, 32766: Q},
    "walk_on_ring(0, 5, 0.3)": {1: P, 4: Q},
    "walk_on_ring(4, 5, 0.3)": {0: P, 3: Q},
    "walk_position(7, 0.3)": {2 * k - 7: p for k, p in binomial(7, P).items()},
    "walk_maximum(6, 0.3)": walk_maximum(6, P),
    "walk_maximum(9, 0.5)": {k: F(comb(9, (9 - k) // 2), 2**9) for k in range(10)},
    "walk_reaches_goal(3, 10, 0.3)": coin((1 - (Q / P) ** 3) / (1 - (Q / P) ** 10)),
    "walk_reaches_goal(3, 10, 0.5)": coin(P),
    "walk_to_zero(2, 0.7)": {None: (P / Q) ** 2},
    "walk_to_zero(2, 0.5)": {None: 1},
    "list_pick(1303)": evenly([3, 0, 3]),
    "list_shuffle(10123)": evenly(map(packed, permutations(range(4)))),
    "list_shuffle(1007)": evenly([1007, 1070, 1700]),
    "permutation_cycles(4)": {1: F(6, 24), 2: F(11, 24), 3: F(6, 24), 4: F(1, 24)},
    "permutation_fixed_points(7)": fixed_points(7),
}

ENDLESS_LAWS = {
    "geometric(0.3)": lambda k: Q**k * P,
    "negative_binomial(3, 0.7)": lambda k: comb(k + 2, k) * P**k * Q**3,
}

REWARDS = {
    "von_neumann(0.3)": ("samples", 1 / (P * Q)),
    "fair_bits(3)": ("samples", 3),
    "die_from_bits(6)": ("samples", F(11, 3)),
    "coin_from_bits(0.3)": ("samples", 2),
    "retry_succeeds(0.3, 4)": ("attempts", (1 - Q**4) / P),
    "retry_until_success(0.3)": ("attempts", 1 / P),
    "retry_until_success(0)": ("attempts", math.inf),
    "retry_until_streak(0.3, 3)": ("attempts", 1 / P + 1 / P**2 + 1 / P**3),
    "retry_in_layers(0.3, 3, 2)": ("attempts", (1 - Q**9) / P),
    "walk_reaches_goal(3, 10, 0.5)": ("steps", 21),
    "walk_to_zero(2, 0.3)": ("steps", 2 / (1 - 2 * P)),
}

NUMBERS = [-BIG, -12, -7, 0, 2, 18, BIG]
PAIRS = list(product(NUMBERS, repeat=2))
DIVISIONS = [(a, b) for a, b in PAIRS if b]
LISTS = [[], [0], [3, 0, 4], [0, 9, 0, 0, 2], [9, 1] * 9]
FILLED = [(items,) for items in LISTS if items]
PLACES = [(items, at) for (items,) in FILLED for at in {0, len(items) // 2, len(items) - 1}]

# The function in Python, and the arguments to try. A Python list stands for a packed one.
FUNCTIONS = {
    "min": (min, PAIRS),
    "max": (max, PAIRS),
    "abs": (abs, product(NUMBERS)),
    "sign": (lambda x: (x > 0) - (x < 0), product(NUMBERS)),
    "clamp": (lambda x, lo, hi: sorted([x, lo, hi])[1], product(NUMBERS, [-7, 2], [2, 5])),
    "floor_div": (lambda a, b: a // b, DIVISIONS),
    "ceil_div": (lambda a, b: math.ceil(F(a, b)), DIVISIONS),
    "floor_mod": (lambda a, b: a % b, DIVISIONS),
    "gcd": (math.gcd, PAIRS),
    "lcm": (math.lcm, [pair for pair in PAIRS if math.lcm(*pair) <= BIG]),
    "power": (pow, [*product([-3, 0, 1, 2], [0, 1, 4, 7]), (2, 62), (-1, 32767), (BIG, 1)]),
    "floor_log2": (lambda x: x.bit_length() - 1, product([1, 2, 3, 4, 1023, 1024, BIG])),
    "factorial": (factorial, product([0, 1, 5, 20])),
    "choose": (lambda n, k: k >= 0 and comb(n, k), product([0, 5, 66], [-1, 0, 2, 5, 33, 65])),
    "backoff_delay": (
        lambda failures, base, cap: min(base * 2**failures, cap),
        product([0, 1, 3, 32767], [0, 3, 20000], [0, 10, 32767]),
    ),
    "list_length": (len, product(LISTS)),
    "list_push": (lambda items, x: [*items, x], product(LISTS[:-1], [0, 9])),
    "list_last": (lambda items: items[-1], FILLED),
    "list_drop_last": (lambda items: items[:-1], FILLED),
    "list_get": (lambda items, at: items[at], PLACES),
    "list_insert": (
        lambda items, at, x: [*items[:at], x, *items[at:]],
        [(items, at, 7) for items in LISTS[:-1] for at in range(len(items) + 1)],
    ),
    "list_remove_at": (lambda items, at: items[:at] + items[at + 1 :], PLACES),
    "list_set": (
        lambda items, at, x: [*items[:at], x, *items[at + 1 :]],
        [(*place, 7) for place in PLACES],
    ),
    "list_count": (list.count, product(LISTS, [0, 1, 9, 10])),
    "list_sum": (sum, product(LISTS)),
    "list_reverse": (lambda items: items[::-1], product(LISTS)),
    "list_sort": (sorted, product(LISTS)),
    "list_range": (lambda n: list(range(n)), product([0, 1, 10])),
}

OUTSIDE_THE_DOMAIN = """
    bernoulli(2); binomial(-1, 0.5); binomial(1, 2); geometric(0); capped_geometric(0.5, -1);
    negative_binomial(1, 0); hypergeometric(3, 4, 1); hypergeometric(3, 1, 4);
    truncated_poisson(-1, 3); beta_binomial(3, 0, 1); roll_die(0); roll_dice(400, 100);
    von_neumann(1); fair_bits(16); die_from_bits(0); coin_from_bits(2); coin_parity(-1, 0.5);
    clamp(0, 2, 1); floor_div(1, 0); ceil_div(1, 0); floor_mod(1, 0); power(2, -1); floor_log2(0);
    factorial(21); choose(-1, 0); isqrt(-1); truncated_negative_binomial(1, 0, 3);
    retry_succeeds(2, 1); retry_first_success(0.5, -1); retry_until_success(2);
    retry_until_streak(0.5, -1); retry_in_layers(0.5, 1, -1); backoff_delay(-1, 1, 1);
    backoff_with_jitter(1, -1, 1);
    walk_step(2); walk_lazy_step(0.6, 0.6); walk_between_walls(0, 1, 2, 0.5);
    walk_on_ring(3, 3, 0.5); walk_position(-1, 0.5); walk_maximum(-1, 0.5);
    walk_reaches_goal(4, 3, 0.5); walk_to_zero(-1, 0.5);
    list_length(25); list_push(1, 10); list_push(MAX_LIST, 0); list_last(1); list_drop_last(1);
    list_get(15, 1); list_get(15, -1); list_insert(15, 2, 0); list_remove_at(15, 1);
    list_set(15, 0, 10); list_count(25, 5); list_sum(25); list_reverse(25); list_sort(25);
    list_range(11); list_pick(1); list_shuffle(25); permutation_cycles(-1);
    permutation_fixed_points(-1);
"""
BAD_CALLS = re.findall(r"\w+\(.*?\)", OUTSIDE_THE_DOMAIN)


def names_in(calls):
    return {call.partition("(")[0] for call in calls}


def test_every_procedure_is_tested():
    assert names_in([*LAWS, *ENDLESS_LAWS, *REWARDS, *FUNCTIONS]) == set(PROCEDURES)
    assert names_in(BAD_CALLS) >= {name for name, p in PROCEDURES.items() if "Needs" in p.doc}


@pytest.mark.parametrize("call", LAWS)
def test_distribution(call):
    report = analyse_call(call)
    assert {outcome.kind for outcome in report.outcomes} == {"return"}
    found = {outcome.value: outcome.probability for outcome in report.outcomes}
    assert found.keys() == {value for value, chance in LAWS[call].items() if chance}
    for value, bounds in found.items():
        assert LAWS[call][value] in bounds, value


@pytest.mark.parametrize("call", ENDLESS_LAWS)
def test_distribution_with_a_long_tail(call):
    outcomes = analyse_call(call).outcomes
    found = {outcome.value: outcome.probability for outcome in outcomes if outcome.kind == "return"}
    assert found.keys() >= set(range(10))
    for value, bounds in found.items():
        assert ENDLESS_LAWS[call](value) in bounds, value


@pytest.mark.parametrize("call", REWARDS)
def test_expected_reward(call):
    reward, expected = REWARDS[call]
    assert expected in analyse_call(call, rewards=[reward]).rewards[reward].total


@pytest.mark.parametrize("name", FUNCTIONS)
def test_function(name):
    def number(value):
        return packed(value) if isinstance(value, list) else value

    function, cases = FUNCTIONS[name]
    expected = {
        f"{name}({', '.join(str(number(each)) for each in case)})": number(function(*case))
        for case in cases
    }
    calls = ", ".join(expected)
    (outcome,) = analyse(calls, f"return ({calls});").outcomes
    assert outcome.kind == "return", outcome
    assert dict(zip(expected, outcome.value, strict=True)) == expected


@pytest.mark.parametrize("call", BAD_CALLS)
def test_call_outside_the_domain_fails_an_assertion(call):
    (outcome,) = analyse_call(call).outcomes
    source = PROCEDURES[call.partition("(")[0]].span.source
    assert (outcome.kind, outcome.file) == ("error", source.name)
    assert source.line_text(outcome.line).lstrip().startswith("assert ")


@pytest.mark.parametrize(
    "call",
    [
        "binomial(100, 0.3)",
        "hypergeometric(1000, 300, 100)",
        "truncated_poisson(10, 100)",
        "beta_binomial(100, 2, 3)",
    ],
)
def test_system_grows_only_with_the_number_of_outcomes(call):
    assert analyse_call(call).stats.variables < 1000
