import math
from decimal import Decimal
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rpp import Interval
from rpp.render.intervals import bounds_text, interval_text

EPS = F(1, 10**6)


def read(text):
    return 1 - read(text[4:]) if text.startswith("1 - ") else F(Decimal(text))


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        ("0.41886116", "0.41886118", "[0.4188611, 0.4188612]"),
        ("12.93712943", "12.93712944", "[12.937129, 12.937130]"),
        ("-0.33333334", "-0.33333333", "[-0.3333334, -0.3333333]"),
        ("0.9999995", "1", "[0.9999995, 1]"),
        ("0", "1e-9", "[0, 1e-9]"),
        ("1.23456789e-20000", "1.23456799e-20000", "[1.234567e-20000, 1.234568e-20000]"),
        ("1.23456789e30", "1.23456799e30", "[1.2345678e30, 1.234568e30]"),
        ("0.99999999981", "0.99999999982", "[0.9999999998, 0.9999999999]"),
        ("0.50000005", "0.50000105", "[0.50000005, 0.50000105]"),
        ("1/6", "1/6", "1/6 ≈ 0.1666667"),
        ("1/4", "1/4", "1/4 = 0.25"),
        ("1", "1", "1"),
        ("0", "0", "0"),
    ],
)
def test_interval_text(lower, upper, shown):
    assert interval_text(Interval(F(lower), F(upper)), EPS) == shown


def test_infinity():
    assert interval_text(Interval(math.inf, math.inf), EPS) == "inf"
    assert interval_text(Interval(F(10**400), math.inf), EPS) == "[1e400, inf]"


def test_digits_follow_eps():
    third = Interval(F(1, 3), F(1, 3) + F(1, 10**20))
    assert bounds_text(third, F(1, 100)) == ("0.333", "0.334")
    assert bounds_text(third, F(1, 10**12)) == ("0.3333333333333", "0.3333333333334")


def test_value_next_to_one_is_not_shown_as_one():
    value = 1 - F(1, 2**5000)
    assert interval_text(Interval(value, value), EPS) == "[0.9999999, 1 - 7.07e-1506]"


magnitudes = st.builds(lambda x, e: x * F(10) ** e, st.fractions(-9, 9), st.integers(-60, 60))
numbers = magnitudes | magnitudes.map(lambda gap: 1 - gap)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(numbers, numbers, st.integers(-1, 40))
def test_bounds_are_rounded_outwards(one, other, places):
    lower, upper = sorted((one, other))
    shown = bounds_text(Interval(lower, upper), F(10) ** -places)
    shown_lower, shown_upper = map(read, shown)
    assert shown_lower <= lower <= upper <= shown_upper
    assert (shown_lower > 0) == (lower > 0)
    assert (shown_upper < 1) == (upper < 1)
