"""How `explain` shows that a formula fails."""

import pytest
import rpp

LOOP = """{
  for (int i = 0; i < 3; i++) {
    if flip(1//2) while true {
      while flip(1//3) { }
      label tick;
    }
  }
  label done;
  assert flip(1//4);
}"""
DOUBLING = """void f(int n) { if n > 0 { f(n - 1); f(n - 1); } }
{ f(60); label late; }"""
HIDDEN = """void f() { if flip(1//9) label rare; }
void g() { f(); g(); }
{ g(); label never; }"""


@pytest.fixture
def explained(tmp_path):
    def explain(text, *formulas, **options):
        (path := tmp_path / "endless.rpp").write_text(text)
        return rpp.explain(path, ask=[f"P[{formula}]" for formula in formulas], **options)

    return explain


def test_a_formula_that_holds_has_none(explained):
    assert explained(LOOP, "F (tick || done)").counterexamples == ()


def test_the_loop_is_the_one_that_is_never_left(explained):
    (found,) = explained(LOOP, "F done").counterexamples
    assert (found.kind, found.recurring) == ("loop", ("tick",))
    assert [move.line for move in found.path] == [3]
    assert [move.line for move in found.stays] == [3, 5]
    assert "never `done`" in found.text


def test_an_ending_and_a_label_that_decides(explained):
    ends, decided = explained(LOOP, "F (return || tick)", "G !tick").counterexamples
    assert (ends.kind, "fails on line 9" in ends.text) == ("ends", True)
    assert [move.line for move in ends.path] == [3, 3, 3, 8, 9]
    assert (decided.kind, decided.path[-1].label, len(decided.path)) == ("decided", "tick", 3)


@pytest.mark.parametrize("optimize", ["never", "always"])
def test_a_recursion_with_a_label_inside_calls_that_return(explained, optimize):
    (found,) = explained(HIDDEN, "F G !rare", optimize=optimize).counterexamples
    assert (found.kind, found.recurring) == ("recursion", ("rare",))
    assert [(move.line, move.label) for move in found.stays] == [(1, "rare"), (2, None)]
    assert [move.text for move in found.path] == ["calls g()"]


def test_long_ways_are_abridged(explained):
    (found,) = explained(DOUBLING, "G !late").counterexamples
    assert len(found.path) < 50 and "and so on" in found.path[-1].text
    text = "{ for (int i = 0; i < 500; i++) { label a; label b; } label c; }"
    (found,) = explained(text, "G !c").counterexamples
    assert [move.label for move in found.path] == ["a", "b", None, "c"]
    assert "500 times" in found.path[2].text


def test_json_and_page(explained):
    explanation = explained(LOOP.replace("label tick;", "label tick; # <b>"), "F done")
    (found,) = explanation.to_json()["explanation"]["counterexamples"]
    assert (found["question"], found["kind"]) == ("P[F done]", "loop")
    assert (found["stays"][1]["line"], found["stays"][1]["label"]) == (5, "tick")
    page = explanation._repr_html_()
    assert "How F done fails" in page and "label tick; # &lt;b&gt;" in page
