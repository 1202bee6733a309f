import json
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
import rpp
from rpp.analysis.replay import verification
from rpp.checker.notation import number

STORED = sorted((Path(__file__).parent / "certificates").glob("*.json"))
PROGRAMS = {
    "biased": "void f() { if flip(3//5) { f(); f(); } } { f(); }",
    "fair": "void f() { if flip(1//2) { f(); f(); } } { f(); }",
    "golden": "void f() { if flip(1//2) { f(); f(); f(); } } { f(); }",
    "critical": """
        bool f() { if flip(1//2) { bool a = f(); bool b = f(); return !(a && b); } return true; }
        { return f(); }""",
    "counter": "{ int n = 0; while flip(1//2) { n++; } return n; }",
}


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@cache
def written(name):
    rpp.analyze_source(PROGRAMS[name], f"{name}.rpp", rewards=["runtime"], certificate="new.json")
    return Path("new.json").read_text()


def certificate(name):
    return json.loads(written(name))


def verify(document, **options):
    Path("proof.json").write_text(json.dumps(document))
    return rpp.verify("proof.json", **options)


def assert_refuted(document, reason="", **options):
    report = verify(document, **options)
    assert report.status == "refuted"
    assert reason in report.diagnostics[0].message
    assert not report.outcomes


def codes(report):
    return [diagnostic.code for diagnostic in report.diagnostics]


def steps_of(document):
    return document["proofs"][0]["steps"]


def first(document, rule):
    return next(step for step in steps_of(document) if step["rule"] == rule)


def scaled(witness, factor):
    return [str(number(text) * number(factor)) for text in witness]


def scale(index, factor):
    def corrupt(step, document):
        step["witnesses"][index] = scaled(step["witnesses"][index], factor)

    return corrupt


def aim_at(variable_in):
    def corrupt(step, document):
        step["block"] = [variable_in(document["proofs"][0]["system"])]
        step["witnesses"] = [["1"] for _ in step["witnesses"]]

    return corrupt


def first_node(system):
    return 1


def zero_variable(system):
    starts = system["starts"]
    return next(i for i in range(1, len(starts)) if starts[i] == starts[i + 1])


def drop_earlier_lower_bounds(step, document):
    steps = steps_of(document)
    for earlier in steps[: steps.index(step)]:
        earlier["rule"] = "upper"


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_certificate_proves_what_the_analysis_reported(name):
    found = rpp.analyze_source(PROGRAMS[name], f"{name}.rpp", rewards=["runtime"])
    checked = verify(certificate(name))
    assert checked.status == "certified"
    for part in ("outcomes", "termination", "mean", "rewards", "diagnostics"):
        assert getattr(checked, part) == getattr(found, part)


@pytest.mark.parametrize(
    ("name", "rule", "corrupt", "premise"),
    [
        ("golden", "upper", lambda step, _: step.update(block=[1], witnesses=[["0"]]), "Upper"),
        ("critical", "lower", scale(0, "11/10"), "Lower: l <= f(l)"),
        ("critical", "lower", scale(1, "0"), "Lower: J(l) v < v"),
        ("golden", "bracket", scale(0, "2"), "Bracket: l <= u"),
        ("golden", "bracket", lambda s, _: s.update(witnesses=[s["witnesses"][1]] * 2), "<= f(l)"),
        ("golden", "bracket", lambda s, _: s.update(witnesses=[s["witnesses"][0]] * 2), "f(u) < u"),
        ("critical", "mass", aim_at(first_node), "Mass"),
        ("biased", "evaluate", scale(0, "2"), "Evaluate"),
        ("biased", "evaluate", scale(0, "1/2"), "Evaluate"),
        ("biased", "exact", aim_at(zero_variable), "Exact: mu > 0"),
        ("biased", "exact", scale(1, "0"), "Exact: v > 0"),
        ("biased", "exact", scale(0, "11/10"), "at the upper bounds"),
        ("biased", "exact", drop_earlier_lower_bounds, "at the lower bounds"),
        ("fair", "infinite", aim_at(zero_variable), "Infinite: mu > 0"),
        ("fair", "infinite", scale(0, "0"), "Infinite: w > 0"),
        ("fair", "infinite", aim_at(first_node), "Infinite: J(l) w > w"),
        ("fair", "spread", aim_at(first_node), "Spread"),
        ("biased", "exact", scale(1, "-1"), "negative"),
        ("biased", "exact", lambda step, _: step.update(rule="trust"), "no rule"),
        ("biased", "exact", aim_at(lambda system: 0), "unknown variable"),
        ("biased", "exact", lambda step, _: step["block"].extend(step["block"]), "twice"),
        ("biased", "upper", lambda step, _: step.update(witnesses=[["inf"]]), "finite"),
    ],
)
def test_each_premise_is_checked(name, rule, corrupt, premise):
    document = certificate(name)
    corrupt(first(document, rule), document)
    assert_refuted(document, premise)


def test_the_premise_of_step_is_checked():
    """The solver needs Step only for weights above 1, so one is added to a program's proof."""
    document = certificate("golden")
    bracket = first(document, "bracket")
    step = {"rule": "step", "block": bracket["block"], "witnesses": bracket["witnesses"][:1]}
    steps_of(document).append(step)
    assert verify(document).status == "certified"
    step["witnesses"] = bracket["witnesses"][1:]
    assert_refuted(document, "Step")


@pytest.mark.parametrize(
    ("rule", "premise"), [("exact", "J(q) v"), ("lower", "J(l) v"), ("bracket", "f(u) < u")]
)
def test_the_larger_root_proves_nothing(rule, premise):
    document = certificate("biased")
    step, steps = first(document, "exact"), steps_of(document)
    root = scaled(step["witnesses"][0], "3/2")
    step.update(rule=rule, witnesses=[root, root])
    following = steps[steps.index(step) + 1]
    following["witnesses"] = [scaled(following["witnesses"][0], "3/2")]
    del steps[steps.index(following) + 1 :]
    document["claims"]["verdict"] = "ast"
    for name in document["claims"]["bounds"]:
        document["claims"]["bounds"][name] = ["0", "inf"] if name[0] == "E" else ["1", "1"]
    assert_refuted(document, premise)


def change(document, path, value):
    for key in path[:-1]:
        document = document[key]
    document[path[-1]] = value


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("recipe", "text"), PROGRAMS["fair"]),
        (("recipe", "text"), "{"),
        (("recipe", "options", "rewards"), []),
        (("recipe", "options", "entry"), "g()"),
        (("recipe", "options", "visits"), True),
        (("recipe", "options", "novel"), 1),
        (("recipe", "eps"), "0"),
        (("recipe", "expanded"), [2]),
        (("recipe", "expanded"), []),
        (("proofs", 0, "system", "coefficients", 2), "1/7"),
        (("proofs", 0, "system", "left", 0), 1),
        (("proofs", 0, "system", "right", 0), 2**40),
        (("proofs", 0, "steps"), []),
        (("proofs",), []),
        (("claims", "verdict"), "ast"),
        (("claims", "bounds", "termination"), ["3/4", "1"]),
        (("claims", "bounds", "termination"), ["0", "1/2"]),
        (("claims", "bounds", "termination"), ["1p-999999999", "1"]),
        (("claims", "bounds", "termination"), ["0/0", "1"]),
        (("claims", "bounds", "P(7)"), ["0", "1"]),
        (("claims", "bounds"), {}),
    ],
)
def test_a_changed_part_is_refuted(path, value):
    document = certificate("biased")
    change(document, path, value)
    assert_refuted(document)


@pytest.mark.parametrize("text", ["", "[]", "{}", "[" * 100_000, "1" * 100_000], ids=len)
def test_other_files_are_bad_input(text):
    Path("other.json").write_text(text)
    with pytest.raises(rpp.InputError):
        rpp.verify("other.json")


def test_a_later_format_is_bad_input():
    with pytest.raises(rpp.InputError, match="version"):
        verify(certificate("biased") | {"version": 3})


def test_source_must_be_the_very_text():
    Path("same.rpp").write_text(PROGRAMS["biased"])
    Path("other.rpp").write_text(PROGRAMS["biased"] + " ")
    report = verify(certificate("biased"), source="same.rpp")
    assert (report.status, codes(report)) == ("certified", [])
    assert_refuted(certificate("biased"), "another text", source="other.rpp")


@pytest.fixture
def importing():
    Path("coin.rpp").write_text("bool coin(ratio p) { return flip(p // 2); }")
    Path("main.rpp").write_text('import "coin.rpp"; const ratio P = 1//2; { return coin(P); }')
    rpp.analyze("main.rpp", defines={"P": "1/3"}, certificate="new.json")
    Path("coin.rpp").unlink()
    return json.loads(Path("new.json").read_text())


def test_no_other_file_is_read(importing):
    Path("main.rpp").unlink()
    assert Fraction(1, 6) in verify(importing).outcomes[1].probability
    Path("coin.rpp").write_text(importing["recipe"]["imports"].pop()["text"])
    assert_refuted(importing, "lacks this import")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("imports", 0, "text"), "bool coin(ratio p) { return flip(p // 3); }"),
        (("options", "defines", "P"), "1/4"),
    ],
)
def test_a_changed_import_or_constant_is_refuted(importing, path, value):
    change(importing["recipe"], path, value)
    assert_refuted(importing, "does not compile to")


def test_source_says_what_it_did_not_compare(importing):
    (note,) = verify(importing, source="main.rpp").diagnostics
    assert "-D P=1/3" in note.message
    assert "coin.rpp" in note.message


def of_another_release(document):
    document["recipe"]["compiler"] = "0.0.1+0"
    document["proofs"][0]["system"]["left"][0] = 1
    return document


@pytest.mark.parametrize("name", PROGRAMS)
def test_true_claims_of_another_release_are_proved_afresh(name):
    report = verify(of_another_release(certificate(name)))
    assert (report.status, codes(report)) == ("certified", ["proved-afresh"])


def test_a_deeper_truncation_of_another_release_is_proved_afresh():
    rpp.analyze_source(PROGRAMS["counter"], eps="1e-40", certificate="new.json")
    document = of_another_release(json.loads(Path("new.json").read_text()))
    document["recipe"]["eps"] = "1e-6"
    assert verify(document).status == "certified"


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("biased", ("verdict",), "ast"),
        ("biased", ("bounds", "termination"), ["1", "1"]),
        ("counter", ("verdict",), "ast-not-past"),
        ("counter", ("bounds", "P(1)"), ["1/3", "1/2"]),
        ("counter", ("bounds", "P(-1)"), ["1/3", "1/2"]),
        ("counter", ("bounds", "P(unexplored)"), ["0", "0"]),
        ("counter", ("bounds", "E(runtime)"), ["0", "1"]),
    ],
)
def test_false_claims_of_another_release_are_refuted(name, path, value):
    document = of_another_release(certificate(name))
    change(document["claims"], path, value)
    assert_refuted(document)


def test_a_likely_outcome_cannot_pass_as_unexplored():
    document = of_another_release(certificate("counter"))
    del document["claims"]["bounds"]["P(1)"]
    assert_refuted(document, "P(unexplored)")


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_stored_certificates_keep_verifying(path):
    assert rpp.verify(path).status == "certified"
    document = of_another_release(json.loads(path.read_text()))
    assert verify(document).status == "certified"


def test_the_stated_system_limits_the_states_explored():
    document = certificate("biased")
    document["recipe"].update(text="{ return uniform(0, 1000000000); }", expanded=[10**30])
    assert_refuted(document, "does not compile to")


@pytest.mark.parametrize("limit", ["FREE_SECONDS", "FREE_MEMORY"])
def test_the_allowance_binds_unless_the_source_is_given(limit, monkeypatch):
    monkeypatch.setattr(verification, limit, -(10**12))
    with pytest.raises(rpp.InputError, match="time or memory"):
        verify(certificate("biased"))
    Path("same.rpp").write_text(PROGRAMS["biased"])
    assert verify(certificate("biased"), source="same.rpp").status == "certified"


def paths_in(value, path=()):
    if isinstance(value, dict | list):
        for key in list(value if isinstance(value, dict) else range(len(value))[:4]):
            yield (*path, key)
            yield from paths_in(value[key], (*path, key))


def damaged(chance):
    odd = [None, True, 0, -1, 2, 2**31, 10**30, 0.5, float("nan"), [], {}, [[]], [0], ["f"]]
    odd += ["", "0", "-1", "010", "inf", "1/0", "1p-9", "1e999999", "\ud800", "\0", "mass", "f()"]
    paths = [path for path in paths_in(certificate("biased")) if path[-1] != "compiler"]
    for _ in range(500):
        document = certificate("biased")
        change(document, chance.choice(paths), chance.choice(odd))
        yield json.dumps(document).encode()
    for _ in range(400):
        content = bytearray(written("biased").encode())
        at = chance.randrange(len(content))
        byte = chance.choice([*b'0123456789-/",[]{}', chance.randrange(256)])
        content[at : at + chance.choice([0, 1, 1, 8])] = bytes([byte] * chance.choice([0, 1, 1]))
        yield content


def test_a_damaged_certificate_never_crashes_or_proves_a_falsehood():
    endings = Counter()
    for content in damaged(random.Random(4)):
        Path("damaged.json").write_bytes(content)
        try:
            report = rpp.verify("damaged.json")
        except rpp.InputError:
            endings["bad input"] += 1
            continue
        endings[report.status] += 1
        json.dumps(report.to_json())
        assert report.status == "refuted" or Fraction(2, 3) in report.termination.probability
    assert min(endings[ending] for ending in ("bad input", "refuted", "certified")) > 5
