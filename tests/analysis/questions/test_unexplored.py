"""However little of a model is explored, an answer contains the true value."""

from fractions import Fraction as F

import pytest
import rpp

GEOMETRIC = "int[0..1000000000] n; { while flip(1//2) n++; return %s; }"
HANDS = "enum Hand { rock, paper, error }" + GEOMETRIC % "n > 3 ? rock : paper"
# Its last step multiplies the weight by 5.
GROWING = """start q Z
q Z -> 0.5 : no
q Z -> 1 : a Z
a Z -> 1 : b Z
b Z -> 1 : c Z
c Z -> 5 : yes"""


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (GEOMETRIC % "n", {"P(return < inf)": 1, "E(return | return != inf)": 1}),
        (GEOMETRIC % "n > 3", {"P(return != true)": F(15, 16), "P(true == return)": F(1, 16)}),
        (HANDS, {"P(return != paper)": F(1, 16), "P(return == error)": 0}),
        (GROWING, {"termination": F(11, 2), "P(yes)": 5, "P(return != no)": 5}),
        (GROWING, {"P(no | termination)": F(1, 11), "P(runtime > 1 | termination)": F(10, 11)}),
    ],
)
@pytest.mark.parametrize("states", [2, 4, 10, 500])
def test_an_answer_allows_for_the_unexplored_runs(text, values, states):
    report = rpp.analyze_source(text, ask=list(values), max_states=states, optimize="never")
    assert [each.question for each in report.answers] == list(values)
    for answer in report.answers:
        assert (answer.value is None and states < 500) or values[answer.question] in answer.value


def test_weights_above_1_may_multiply_what_is_unexplored():
    report = rpp.analyze_source(GROWING, max_states=4, require=["termination < 2"])
    assert report.requirements[0].holds is None
    assert all(outcome.probability.upper >= 5 for outcome in report.outcomes)
