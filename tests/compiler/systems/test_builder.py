import random
from collections import Counter

import numpy as np
import pytest
import rpp
from gmpy2 import mpq
from rpp.checker.fractions import Fractions
from rpp.compiler.systems.builder import CHUNK, MergingBuilder, SystemBuilder

SIZE = 30


def filled(builder, seed):
    chance, added = random.Random(seed), []
    builder.variables(SIZE)
    for count in (0, 1, 50, CHUNK + 7, 3):
        rows = chance.choices(range(1, SIZE, 2), k=count)
        left, right = (chance.choices([0, 0, 0, 5], k=count) for _ in range(2))
        coefficients = chance.choices([mpq(1, 2), mpq(1, 3), mpq(0)], k=count)
        builder.add(rows, Fractions.of(coefficients), left, right)
        added += zip(rows, left, right, coefficients, strict=True)
    system = builder.build()
    rows = np.repeat(range(system.size), np.diff(system.starts)).tolist()
    return added, list(zip(rows, system.left, system.right, system.coefficients, strict=True))


def polynomials(terms):
    sums = Counter()
    for *key, coefficient in terms:
        sums[tuple(key)] += coefficient
    return sums


def test_a_row_keeps_the_order_of_its_terms():
    added, built = filled(SystemBuilder(), 1)
    assert built == sorted(added, key=lambda term: term[0])


def test_merging_keeps_the_polynomials():
    added, built = filled(MergingBuilder(), 2)
    assert polynomials(built) == polynomials(added) and len(built) < 0.7 * len(added)


def test_parallel_edges_are_one_term_and_the_certificate_replays(tmp_path):
    source = (
        "{ int[0..2] x = 0; for (int i = 0; i < 3; i++) x = (x + uniform(900)) % 3; return x; }"
    )
    plain = rpp.analyze_source(source, optimize="never")
    merged = rpp.analyze_source(source, optimize="always", certificate=tmp_path / "proof.json")
    assert merged.outcomes == plain.outcomes and merged.stats.terms < plain.stats.terms / 20
    assert rpp.verify(tmp_path / "proof.json").outcomes == plain.outcomes


@pytest.mark.parametrize("seed", range(30))
def test_the_founded_prefix_does_not_change_what_is_positive(seed):
    chance, builder = random.Random(seed), SystemBuilder()
    builder.variables(SIZE)
    terms = [
        (
            row,
            mpq(chance.random() < 0.9),
            chance.randrange(row + 2 * (row < SIZE)),
            chance.randrange(row),
        )
        for row in range(1, SIZE + 1)
        for _ in range(chance.randint(1, 3))
    ]
    for term in terms:
        builder.add(*term)
    system, positive = builder.build(), {0}
    for _ in range(SIZE):
        positive |= {row for row, c, a, b in terms if c and {a, b} <= positive}
    assert set(np.flatnonzero(system.positive)) == positive
    assert set(filter(system.is_positive, range(system.size))) == positive
