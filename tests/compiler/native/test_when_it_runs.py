import subprocess
import sys

import pytest
import rpp
from rpp.analysis.request import checked_options
from rpp.compiler.native import native_walk

SPREAD = """{
  int[0..100002] x = 1;
  for (int i = 0; i < %d; i++) x = (3 * x + (flip(0.3) ? 1 : 0)) %% 100003;
  return x %% 7 == 0;
}"""
LOADS_IT = "import rpp, sys; rpp.%s; print('rpp.compiler.native.steps' in sys.modules)"


def loads_the_native_walk(call):
    command = [sys.executable, "-c", LOADS_IT % call]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout == "True\n"


def test_a_small_program_compiles_nothing():
    assert not loads_the_native_walk(f"analyze_source({SPREAD % 8!r})")


def test_a_native_proof_replays_in_python(tmp_path, monkeypatch):
    path, walks = tmp_path / "proof.json", []
    start = native_walk.NativeWalk.__init__
    monkeypatch.setattr(
        native_walk.NativeWalk, "__init__", lambda *given: walks.append(start(*given))
    )
    report = rpp.analyze_source(SPREAD % 8, optimize="always", certificate=path)
    assert walks
    walks.clear()
    assert rpp.verify(path, exact=True).outcomes == report.outcomes
    assert not walks


@pytest.mark.parametrize(
    ("options", "is_whole"),
    [
        ({"optimize": "never"}, False),
        ({"optimize": "never", "max_states": 5000}, True),
        ({"optimize": "always"}, True),
        ({"optimize": "always", "max_states": 200}, False),
    ],
)
def test_by_default_python_stops_sooner(monkeypatch, options, is_whole):
    monkeypatch.setattr(checked_options, "DEFAULT_PLAIN_STATES", 200)
    report = rpp.analyze_source(SPREAD % 10, **options)
    assert any("--max-states" in str(each) for each in report.diagnostics) != is_whole
