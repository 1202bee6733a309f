import pickle

import pytest
from rpp.checker.certificate import decode_proof
from rpp.checker.rationals import INF, UNIT, finite
from rpp.checker.rules import InvalidProof


def test_infinity_is_one_object_that_reads_inf():
    assert pickle.loads(pickle.dumps(INF)) is INF
    assert str(INF) == repr(INF) == f"{INF}" == "inf"


def test_finite_refuses_infinity():
    assert finite(UNIT) is UNIT
    with pytest.raises(TypeError):
        finite(INF)


@pytest.mark.parametrize(("coefficient", "witness"), [("inf", "1"), ("1", "inf")])
def test_a_proof_holds_no_infinite_coefficient_or_witness(coefficient, witness):
    system = {"starts": [0, 0, 1], "coefficients": [coefficient], "left": [0], "right": [0]}
    step = {"rule": "upper", "block": [1], "witnesses": [[witness]]}
    with pytest.raises(InvalidProof, match="not a finite fraction"):
        decode_proof({"system": system, "steps": [step]})
