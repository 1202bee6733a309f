"""A certificate's answers, lemmas and meanings are checked, like all the rest of it."""

import json

import pytest
import rpp

TEXT = "{ bool b = flip(1//3); while flip(b ? 3//4 : 1//2) reward t += 2; return b; }"
QUESTION = "Var(t | true)"


@pytest.fixture
def verified(tmp_path):
    path = tmp_path / "proof.json"
    rpp.analyze_source(TEXT, ask=[QUESTION], certificate=path)

    def after(change):
        document = json.loads(path.read_text())
        change(document)
        path.with_name("changed.json").write_text(json.dumps(document))
        return rpp.verify(path.with_name("changed.json"))

    return after


def as_of_another_release(document):
    document["recipe"]["compiler"] = "0.0.1+0"
    document["lemmas"].clear()


def ask_instead(document):
    document["recipe"]["options"]["ask"] = ["Var(t | false)"]
    for part in ("answers", "lemmas"):
        document[part]["Var(t | false)"] = document[part].pop(QUESTION)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda d: d["answers"][QUESTION].update(bounds=["47", "47"]), "does not follow"),
        (lambda d: d["answers"][QUESTION].update(expression=["number", "48"]), "misstates"),
        (lambda d: d["answers"].update({"E(t)": d["answers"][QUESTION]}), "does not follow"),
        (lambda d: d["lemmas"].clear(), "is missing"),
        (lambda d: d["lemmas"][QUESTION].update(steps=[]), "does not follow"),
        (lambda d: d["lemmas"][QUESTION].update(system=d["proofs"][0]["system"]), "compile to"),
        (lambda d: d["lemmas"][QUESTION]["meaning"].update(exits=[[1, 2]]), "misstates"),
        (lambda d: d["proofs"][0]["meaning"]["outcomes"].reverse(), "misstates"),
        (lambda d: d["proofs"][0].pop("meaning"), "mean"),
        (lambda d: d["recipe"]["options"].update(counted={}), "no option"),
        (lambda d: d["recipe"]["options"].update(ask=["P("]), "at fault"),
        (lambda d: d.update(version=1), "no answers"),
        (ask_instead, ""),
    ],
)
def test_a_changed_part_is_refuted(verified, change, says):
    report = verified(change)
    assert report.status == "refuted"
    assert says in report.diagnostics[0].message


def test_the_answers_of_another_release_have_to_follow_afresh(verified):
    assert 48 in verified(as_of_another_release).answers[0].value

    def forge(document):
        as_of_another_release(document)
        document["answers"][QUESTION]["bounds"] = ["0", "47"]

    assert verified(forge).status == "refuted"
