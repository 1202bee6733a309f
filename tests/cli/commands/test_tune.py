import json
from fractions import Fraction

import pytest
import rpp

TREES = """const ratio p = 0.4; const int N = 1;
bool tree() { reward nodes += 1; return flip(p) && tree() == tree(); }
{ for (int i = 1; i < N; i++) tree(); return tree(); }"""


@pytest.fixture
def trees(tmp_path):
    (tmp_path / "trees.rpp").write_text(TREES)
    return tmp_path / "trees.rpp"


@pytest.mark.parametrize(
    ("span", "goal", "place"),
    [
        ("0:1", "E(nodes) == 7", Fraction(3, 7)),
        ("1:0", "E(nodes) < 7", Fraction(3, 7)),
        ("0.1:1", "termination == 0.3", Fraction(10, 13)),
        ("0:1", "ast", Fraction(1, 2)),
        ("0:0.4", "E(nodes) == 1", 0),
    ],
)
def test_the_two_values_enclose_the_crossing(trees, span, goal, place):
    crossing = rpp.tune(trees, goal, defines={"p": span}, eps="1e-4")
    assert crossing.status == "certified"
    assert place in crossing.interval
    assert crossing.interval.upper - crossing.interval.lower <= Fraction(1, 10**4)


@pytest.mark.parametrize("span", [(1, 100), "1:inf"])
def test_an_integer_gives_neighbours(trees, span):
    found = rpp.tune(trees, "E(nodes) == 52", defines={"N": span, "p": 0.4}).interval
    assert (found.lower, found.upper) == (10, 11)


@pytest.mark.parametrize(
    ("span", "goal", "says"),
    [("0:0.3", "E(nodes) == 50", "both ends"), ("0:0.4", "E(nodes | true) > 4", "neither side")],
)
def test_no_crossing_is_claimed_without_two_sides(trees, span, goal, says):
    crossing = rpp.tune(trees, goal, defines={"p": span})
    assert (crossing.status, crossing.interval) == ("inconclusive", None)
    assert says in crossing.diagnostics[-1].message


@pytest.mark.parametrize(
    "defines", [{}, {"p": "0:1", "N": "1:2"}, {"p": "0:1:0.1"}, {"p": "1:1"}, {"q": "0:1"}]
)
def test_a_bad_range_is_refused(trees, defines):
    with pytest.raises(rpp.InputError):
        rpp.tune(trees, "past", defines=defines)


def test_the_json_has_the_interval(trees, run_rpp):
    done = run_rpp("tune", trees, "-D", "p=0:1", "past", "--eps", "0.01", "--json")
    assert json.loads(done.stdout)["constants"] == {"p": {"lower": "0.49", "upper": "0.5"}}
