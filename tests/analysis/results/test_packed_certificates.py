"""Large arrays in a certificate, and `verify --exact`."""

import base64
import json
import struct
from fractions import Fraction

import pytest
import rpp

SOURCE = """{
  int[0..100] x = 1;
  for (int i = 0; i < 90; i++) x = (3 * x + (flip(0.3000001) ? 1 : 0)) % 101;
  return x < 50;
}"""
CODES = {"int8": "b", "int16": "h", "int32": "i", "float64": "d"}


@pytest.fixture(scope="module")
def proved(tmp_path_factory):
    path = tmp_path_factory.mktemp("packed") / "proof.json"
    return path, rpp.analyze_source(SOURCE, certificate=path, rewards=["runtime"], update="kleene")


def unpacked(array):
    """As docs/internals/certificates.md describes it, with the standard library alone."""
    if isinstance(array, list):
        return array
    data = base64.b64decode(array["base64"])
    return [item for (item,) in struct.iter_unpack("<" + CODES[array["type"]], data)]


def packed(values, type):
    data = struct.pack(f"<{len(values)}{CODES[type]}", *values)
    return {"type": type, "base64": base64.b64encode(data).decode()}


def last_bracket(proof):
    return [step for step in proof["steps"] if step["rule"] == "bracket"][-1]


def test_a_third_party_can_read_it(proved):
    proof = json.loads(proved[0].read_text())["proofs"][0]
    system = proof["system"]
    starts, left, right = (unpacked(system[key]) for key in ("starts", "left", "right"))
    table, codes = system["coefficients"]["table"], unpacked(system["coefficients"]["codes"])
    u = {0: 1}
    for step in proof["steps"]:
        witness = step["witnesses"][-1]
        if isinstance(witness, dict):
            pairs = zip(
                *(unpacked(witness[key]) for key in ("mantissas", "exponents")), strict=True
            )
            values = [Fraction(mantissa) * Fraction(2) ** exponent for mantissa, exponent in pairs]
        else:
            parts = (text.partition("p-") for text in witness)
            values = [Fraction(number) / 2 ** int(shift or 0) for number, _, shift in parts]
        u |= zip(unpacked(step["block"]), values, strict=True)
    assert len(u) > 8000
    for variable in list(u)[1::40]:
        terms = range(starts[variable], starts[variable + 1])
        image = sum(Fraction(table[codes[t]]) * u[left[t]] * u[right[t]] for t in terms)
        assert image <= u[variable] <= image * Fraction("1.000001")


def test_exact_gives_the_same_without_the_filter(proved, monkeypatch):
    path, report = proved
    assert rpp.verify(path).outcomes == report.outcomes
    monkeypatch.delattr("rpp.checker.filter.Filter")
    assert rpp.verify(path, exact=True).outcomes == report.outcomes


def test_exact_loads_no_llvm(proved, run_rpp):
    done = run_rpp("verify", proved[0], "--exact", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0 and "rpp.checker.rules" in done.stderr
    assert "llvmlite" not in done.stderr


def halve_an_upper_bound(proof):
    witness = last_bracket(proof)["witnesses"][1]
    witness["exponents"] = [exponent - 1 for exponent in unpacked(witness["exponents"])]


def mantissas_of(value):
    def edit(proof):
        witness = last_bracket(proof)["witnesses"][1]
        witness["mantissas"] = packed([value] * len(unpacked(witness["mantissas"])), "float64")

    return edit


@pytest.mark.parametrize(
    ("edit", "flaw"),
    [
        (halve_an_upper_bound, "Bracket"),
        (mantissas_of(float("nan")), "one finite fraction"),
        (mantissas_of(-0.5), "one finite fraction"),
        (lambda p: last_bracket(p)["witnesses"][0].update(exponents=[]), "one finite fraction"),
        (lambda p: last_bracket(p).update(block=packed([1.0], "float64")), "damaged"),
        (lambda p: p["system"]["left"].update(base64="AAA"), "damaged"),
        (lambda p: p["system"]["left"].update(base64="AAAé"), "damaged"),
        (lambda p: p["system"]["left"].update(type="int32", base64="AAAA"), "damaged"),
        (lambda p: p["system"]["coefficients"].update(codes=[-1]), "not in its table"),
        (lambda p: p["system"]["coefficients"]["table"].reverse(), "does not compile to"),
    ],
)
def test_a_damaged_array_is_refused(proved, tmp_path, edit, flaw):
    document = json.loads(proved[0].read_text())
    edit(document["proofs"][0])
    (path := tmp_path / "edited.json").write_text(json.dumps(document))
    report = rpp.verify(path)
    assert report.status == "refuted" and flaw in report.diagnostics[0].message
