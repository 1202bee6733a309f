import random
from itertools import accumulate

import numpy as np
import pytest
from gmpy2 import mpq
from rpp.checker.fractions import Fractions


def some(chance, count, distinct):
    return [mpq(chance.randrange(distinct), chance.choice([1, 2, 3])) for _ in range(count)]


@pytest.mark.parametrize(("count", "distinct"), [(0, 1), (1, 3), (500, 3), (40, 1000)])
def test_it_behaves_as_the_list_does(count, distinct):
    chance = random.Random(count)
    a, b = some(chance, count, distinct), some(chance, count, distinct)
    first, second = Fractions.of(a), Fractions.of(b)
    mask = np.array([chance.random() < 0.3 for _ in a], bool)
    assert list(first) == a == [first[index] for index in range(len(first))]
    assert list(first[1::2]) == a[1::2]
    assert list(first[mask]) == list(first[np.flatnonzero(mask)]) == list(np.array(a)[mask])
    assert list(first[mask] * mpq(2, 7)) == [2 * value / 7 for value in first[mask]]
    assert list(first * second) == [x * y for x, y in zip(a, b, strict=True)]
    assert list(Fractions.joined([first, second[mask], first])) == [*a, *second[mask], *a]
    assert first.signs().tolist() == [value > 0 for value in a]


def test_equality_is_that_of_the_items():
    half, third = mpq(1, 2), mpq(1, 3)
    items = Fractions([third, half, half, mpq(5)], np.array([1, 0, 2]))
    assert items == Fractions.of([half, third, half])
    assert items != Fractions.of([third, half, third]) and items != Fractions.of([half, third])


def test_sums_of_runs():
    chance = random.Random(1)
    counts = chance.choices([1, 1, 2, 3, 7, 64, 101], k=50)
    values = some(chance, sum(counts), 5)
    expected = [
        sum(values[end - n : end]) for n, end in zip(counts, accumulate(counts), strict=True)
    ]
    assert list(Fractions.of(values).sums(np.array(counts))) == expected
