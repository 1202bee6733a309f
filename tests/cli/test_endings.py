"""However a run fails, it ends with a message and an exit status, and leaves nothing behind."""

import json
import os
import re
import signal
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest
from rpp.cli.commands import example, run_analysis
from rpp.cli.dispatch import dispatch

GOLDEN = Path(__file__).parents[2] / "examples" / "golden.rpp"

# Runs the command, and presses Ctrl-C at the first audit event that matches.
INTERRUPTED_RUN = """
import signal, sys
from rpp.cli.main import main

signal.signal(signal.SIGINT, signal.default_int_handler)
wanted, text = sys.argv.pop(1), sys.argv.pop(1)

def interrupt(event, details):
    global wanted
    if event == wanted and text in str(details[:2]):
        wanted = None
        signal.raise_signal(signal.SIGINT)

sys.addaudithook(interrupt)
sys.exit(main())
"""


@pytest.mark.parametrize("command", ["run-analysis", "check", "verify"])
@pytest.mark.parametrize("name", ["missing.rpp", "folder", "binary.rpp"])
def test_unreadable_input(run_rpp, tmp_path, command, name):
    (tmp_path / "folder").mkdir()
    (tmp_path / "binary.rpp").write_bytes(b"\x7fELF\x02\x01\x01\0\0\0" + bytes(range(256)))
    done = run_rpp(command, name)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(name)


@pytest.mark.parametrize(
    "option",
    ["--nope", "--eps=0", "--eps=x", "--update=x", "--max-states=x", "--timeout=-1", "-Dq=1"],
)
def test_a_bad_option_is_reported_as_json(run_rpp, option):
    done = run_rpp("run-analysis", GOLDEN, option, "--json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["status"]) == (2, "invalid-input")
    assert report["diagnostics"][0]["severity"] == "error"


@pytest.mark.parametrize("path", ["missing/proof.json", "folder"])
def test_unwritable_certificate(run_rpp, tmp_path, path):
    (tmp_path / "folder").mkdir()
    done = run_rpp("run-analysis", GOLDEN, "--certificate", path)
    assert done.returncode == 2
    assert path in done.stderr
    assert list(tmp_path.rglob("*")) == [tmp_path / "folder"]


@pytest.mark.parametrize("arguments", [["--help"], ["run-analysis", GOLDEN]], ids=["help", "table"])
def test_closed_pipe(run_rpp, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as pipe:
        done = run_rpp(*arguments, stdout=pipe)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_full_disk(run_rpp):
    with open("/dev/full", "w") as full:
        done = run_rpp("example", stdout=full)
        assert run_rpp("nonsense", stderr=full).returncode == 2
    assert done.returncode == 2
    assert done.stderr.startswith("rpp: error[unwritable-output]")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("event", "text"),
    [("import", "argparse"), ("import", "numpy._core"), ("os.rename", "proof.json")],
)
def test_ctrl_c(tmp_path, event, text):
    arguments = ["run-analysis", GOLDEN, "--certificate", "proof.json"]
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED_RUN, event, text, *arguments],
        cwd=tmp_path,
        capture_output=True,
    )
    assert (done.returncode, done.stdout, done.stderr) == (128 + signal.SIGINT, b"", b"")
    assert not list(tmp_path.iterdir())


def make_example_raise(monkeypatch, error):
    def run(_arguments):
        raise error

    monkeypatch.setattr(example, "run", run)


def test_a_bug_is_one_line_unless_debugging(monkeypatch, capsys):
    make_example_raise(monkeypatch, ValueError("two\nlines"))
    assert dispatch(["example"]) == 70
    (line,) = capsys.readouterr().err.splitlines()
    assert "ValueError" in line
    assert dispatch(["example", "--debug"]) == 70
    assert "Traceback" in capsys.readouterr().err


def test_out_of_memory(monkeypatch, capsys):
    make_example_raise(monkeypatch, MemoryError())
    assert dispatch(["example"]) == 3
    assert "--max-states" in capsys.readouterr().err


@pytest.mark.parametrize("more", [[], ["--ask", "P(true)"], ["--require", "P(true) < 0.9"]])
def test_ctrl_c_shows_the_bounds_so_far(tmp_path, monkeypatch, capsys, more):
    walk = "{ int[0..10000000] n = 1; while n > 0 { if flip(0.5) n++; else n--; } return true; }"
    (tmp_path / "walk.rpp").write_text(walk)
    shown = []

    def describe(status):
        shown.append(status)
        if " wide; " in status:
            raise KeyboardInterrupt

    monkeypatch.setattr(run_analysis, "progress_display", lambda _: nullcontext(describe))
    with pytest.raises(KeyboardInterrupt):
        dispatch(["run-analysis", str(tmp_path / "walk.rpp"), "--optimize", "never", *more])
    output = capsys.readouterr()
    assert "note[interrupted]" in output.err
    assert "[0.9" in output.out and "Inconclusive" in output.out
    assert re.search(r"; bounds 0\.0\d+ wide; \d+% of --max-\w+ used$", shown[-1])
