import json
import math
from fractions import Fraction as F

import pytest
from rpp import Interval, Outcome, Report


def as_json(**fields):
    return json.loads(json.dumps(Report("certified", **fields).to_json()))


@pytest.mark.parametrize(
    ("lower", "upper", "texts"),
    [
        (F(1, 6), F(1, 6), ("1/6", "1/6")),
        (F(1), F(1), ("1", "1")),
        (F(0), F(1, 4), ("0", "0.25")),
        (F(-5, 2), F(1200), ("-2.5", "1200")),
        (F("1.5e-20000"), F("1.6e-20000"), ("1.5e-20000", "1.6e-20000")),
        (F("1.5e-20000"), F("1.5e-20000"), ("1.5e-20000", "1.5e-20000")),
        (F("2e20000"), math.inf, ("2e20000", "inf")),
        (math.inf, math.inf, ("inf", "inf")),
    ],
    ids=range(8),
)
def test_bounds(lower, upper, texts):
    assert tuple(as_json(mean=Interval(lower, upper))["mean"].values()) == texts


@pytest.mark.parametrize("value", [F(1, 2**20000), F(2, 3) ** 9000], ids=["binary", "ternary"])
def test_long_exact_value_is_rounded_outwards(value):
    lower, upper = map(F, as_json(mean=Interval(value, value))["mean"].values())
    assert value * (1 - F(1, 10**20)) < lower < value < upper < value * (1 + F(1, 10**20))


def test_outcomes():
    half = Interval(F(1, 2), F(1, 2))
    returned, failed = as_json(
        outcomes=(
            Outcome("return", (True, 3, F(1, 3), (0, 1)), half),
            Outcome("error", "division by zero", half, file="a.rpp", line=3, column=7),
        )
    )["outcomes"]
    assert returned == {
        "kind": "return",
        "value": [True, 3, "1/3", [0, 1]],
        "probability": {"lower": "1/2", "upper": "1/2"},
        "posterior": None,
    }
    assert (failed["file"], failed["line"], failed["column"]) == ("a.rpp", 3, 7)
