"""A reward's distribution against the same program counting in a variable, on the plain path.

For a long run: PROGRAMS=2000 SEED=1 pytest tests/differential/test_reward_against_a_counter.py
"""

import os
import random
import re
from fractions import Fraction

import pytest
import rpp
from rpp.compiler.systems import series

PROGRAMS, SEED = int(os.environ.get("PROGRAMS", 25)), int(os.environ.get("SEED", 0))
CHANCES = ("1//2", "1//3", "1//5", "2//3", "0.01")
AMOUNTS = ("0", "1", "1", "2", "3", "uniform(3)", "uniform(1, 5)", "uniform(2) * uniform(2, 4)")
EARN = re.compile(r"EARN<(.*?)>")


def program(rng):
    """`EARN<amount>` is still to be spelt out. Runs may be endless, with or without earning."""

    def statement(depth):
        chance, callee = rng.choice(CHANCES), rng.choice("fg")
        simple = [f"EARN<{rng.choice(AMOUNTS)}>"] * 2 + [f"b = {callee}();", "b = !b;"]
        if depth == 0 or rng.random() < 0.4:
            return rng.choice(simple)
        return rng.choice(
            [f"if flip({chance}) {block(depth - 1)} else {block(depth - 1)}"] * 3
            + [f"while flip({chance}) {block(depth - 1)}", f"if b {block(depth - 1)}"] * 2
            + [f"if flip({chance}) {{ while b {block(0)} }}", f"observe b || flip({chance});"]
        )

    def block(depth):
        return f"{{ {' '.join(statement(depth) for _ in range(rng.randint(0, 3)))} }}"

    def body():
        return f"bool b = flip({rng.choice(CHANCES)}); if b {{ {statement(2)} {statement(1)} }}"

    procedures = "".join(f"bool {name}() {{ {body()} return b; }}\n" for name in "fg")
    return f"{procedures}{{ bool b = f(); EARN<1> {statement(2)} END }}"


def counted(text, most):
    """A run fails as soon as it has earned more than `most`."""
    text = EARN.sub(rf"n += \1; assert n <= {most};", text)
    report = rpp.analyze_source(
        "int n;\n" + text.replace("END", "return b ? n : -1;"), optimize="never"
    )
    failures = [each.probability for each in report.outcomes if each.kind == "error"]
    return report, (sum(each.lower for each in failures), sum(each.upper for each in failures))


@pytest.mark.parametrize("seed", range(SEED * PROGRAMS, (SEED + 1) * PROGRAMS))
def test_a_reward_is_distributed_as_a_counter(seed, monkeypatch):
    if seed % 2:  # so that these narrow draws become one term each, as wide ones do
        monkeypatch.setattr(series, "WIDE", 2)
    rng = random.Random(seed)
    text, k = program(rng), rng.randint(1, 6)
    (counter, beyond), (_, from_k) = counted(text, k), counted(text, k - 1)
    earning = EARN.sub(r"reward n += \1;", text).replace("END", "return b;")
    level = Fraction(rng.randint(1, 96), 97)
    questions = [f"P(n > {k})", f"P(n == {k})", "P(true)", f"P(n == {k} | true)"]
    questions += [f"P(n > {k} | true)", f"quantile(n, {level})"]
    report = rpp.analyze_source(earning, ask=questions, optimize=rng.choice(["never", "always"]))
    tail, point, true, given, tail_given, quantile = (each.value for each in report.answers)

    def agree(found, lower, upper):
        assert found.lower <= upper and lower <= found.upper, earning
        assert found.upper - found.lower < 1e-5, earning

    agree(tail, *beyond)
    agree(point, from_k[0] - beyond[1], from_k[1] - beyond[0])
    if true.lower > 0:
        joint = [counter.probability(amount) for amount in range(k + 1)]
        agree(given, joint[k].lower / true.upper, joint[k].upper / true.lower)
        least, most = sum(each.lower for each in joint), sum(each.upper for each in joint)
        agree(tail_given, 1 - most / true.lower, 1 - least / true.upper)
    assert quantile.is_exact, earning
    assert beyond[0] <= 1 - level if quantile.lower <= k else beyond[1] > 1 - level, earning
