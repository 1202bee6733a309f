import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
import rpp
from rpp.cli.commands import COMMANDS

EXAMPLES = Path(__file__).parents[2] / "examples"
GOLDEN = EXAMPLES / "golden.rpp"


def imported_by(run_rpp, *arguments):
    done = run_rpp(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0
    return set(re.findall(r"\| +(\w+)", done.stderr))


def test_version(run_rpp):
    assert run_rpp("--version").stdout == f"rpp {rpp.__version__}\n"


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)], ids=str)
def test_help_has_examples(run_rpp, command):
    done = run_rpp(*command, "--help")
    assert done.returncode == 0
    assert "examples:\n  rpp " in done.stdout


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("chek a.rpp", "did you mean `check`?"),
        ("analyze a.rpp", "did you mean `run-analysis`?"),
        ("a.rpp", "rpp run-analysis a.rpp"),
        ("run-analysis a.rpp --certifcate p", "did you mean `--certificate`?"),
        ("run-analysis a.rpp b.rpp", "unexpected argument `b.rpp`"),
        ("run-analysis a.rpp -D p", "NAME=VALUE"),
        ("run-analysis", "missing FILE"),
        ("--all verify p.json", "must come after the command"),
        ("example andor", "did you mean `and_or`?"),
    ],
)
def test_mistakes_get_advice(run_rpp, arguments, advice):
    done = run_rpp(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert advice in done.stderr


def test_example_never_overwrites(run_rpp, tmp_path):
    assert run_rpp("example", "golden").returncode == 0
    assert run_rpp("example", "golden.rpp").returncode == 0
    written = tmp_path / "golden.rpp"
    assert written.read_bytes() == GOLDEN.read_bytes()
    written.write_text("# mine")
    assert run_rpp("example", "golden").returncode == 2
    assert written.read_text() == "# mine"


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.rpp")), ids=lambda path: path.stem)
def test_example_is_certified_and_verifies(run_rpp, example):
    analysed = run_rpp("run-analysis", example, "--json", "--certificate", "proof.json")
    verified = run_rpp("verify", "proof.json", "--source", example, "--json")
    assert (analysed.returncode, verified.returncode) == (0, 0)
    assert json.loads(analysed.stdout)["outcomes"] == json.loads(verified.stdout)["outcomes"]


def test_options_reach_the_analysis(run_rpp):
    options = ["-D", "p=0.6", "--eps", "1e-9", "--entry", "walk()", "--update", "gauss-seidel"]
    done = run_rpp("run-analysis", EXAMPLES / "rw.rpp", "--json", *options)
    lower, upper = map(Fraction, json.loads(done.stdout)["termination"]["probability"].values())
    assert lower <= Fraction(2, 3) <= upper <= lower + Fraction("1e-9")


def test_a_spent_budget_exits_with_3(run_rpp):
    done = run_rpp("run-analysis", EXAMPLES / "virus.rpp", "--max-states", "5")
    assert done.returncode == 3
    assert "--max-states" in done.stderr
    assert "Inconclusive" in done.stdout


def test_a_certificate_of_another_source_exits_with_1(run_rpp):
    run_rpp("run-analysis", GOLDEN, "--certificate", "proof.json")
    done = run_rpp("verify", "proof.json", "--source", EXAMPLES / "rw.rpp")
    assert done.returncode == 1
    assert "Invalid certificate" in done.stdout


def test_check_reports_on_every_file(run_rpp, tmp_path):
    (tmp_path / "a.rpp").write_text("{ return x; }")
    (tmp_path / "b.rpp").write_text("{ return y; }")
    (tmp_path / "no_main.rpp").write_text("void f() {}")
    assert run_rpp("check", "no_main.rpp").returncode == 0
    done = run_rpp("check", "a.rpp", "no_main.rpp", "b.rpp", "--json")
    assert done.returncode == 2
    assert [found["file"] for found in json.loads(done.stdout)["diagnostics"]] == ["a.rpp", "b.rpp"]
    assert done.stderr.startswith("a.rpp:1:10: error[")


def test_commands_load_only_what_they_need(run_rpp):
    unused = {"scipy", "pygments", "markdown_it"}
    assert not imported_by(run_rpp, "--help") & {"rich", "lark", "numpy"}
    assert not imported_by(run_rpp, "check", GOLDEN) & {"numpy", "llvmlite", *unused}
    analysis = imported_by(run_rpp, "run-analysis", GOLDEN, "--certificate", "proof.json")
    assert not analysis & unused
    assert not imported_by(run_rpp, "verify", "proof.json") & {"llvmlite", *unused}


def test_every_public_name_exists():
    assert all(getattr(rpp, name) for name in rpp.__all__)


def test_check_reads_the_other_formats_too(run_rpp, tmp_path):
    (tmp_path / "good.pcfg").write_text("S -> 'a' [1.0]\n")
    (tmp_path / "bad.pps").write_text("x = 0.5\ny = 1 - x\n")
    assert run_rpp("check", "good.pcfg").returncode == 0
    assert "bad.pps:2:" in run_rpp("check", "good.pcfg", "bad.pps").stderr


def test_simulate_says_that_it_needs_a_program_or_a_grammar(run_rpp, tmp_path):
    (tmp_path / "e.pps").write_text("x = 0.5\n")
    done = run_rpp("simulate", "e.pps")
    assert done.returncode == 2 and "run-analysis" in done.stderr
