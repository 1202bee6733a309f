"""To accept changed output: UPDATE_SNAPSHOTS=1 pytest tests/cli/commands/test_explain.py"""

import json
import math
import os
import runpy
from fractions import Fraction
from pathlib import Path

import pytest
import rpp
from rpp.render.figures import figure
from rpp.render.highlighting import highlighted_lines

ROOT, SNAPSHOTS = Path(__file__).parents[3], Path(__file__).parent / "snapshots"
EXAMPLES = sorted((ROOT / "examples").glob("*.rpp"))


@pytest.mark.parametrize("width", [80, 160])
@pytest.mark.parametrize("verdict", ["past", "ast-not-past", "ast", "non-ast", "unknown"])
def test_snapshot(verdict, width, run_rpp):
    source, snapshot = f"{verdict}.rpp", SNAPSHOTS / f"{verdict}.{width}.txt"
    assert rpp.analyze(SNAPSHOTS / source).termination.verdict == verdict
    shown = run_rpp("explain", source, "--eps", "1e-3", cwd=SNAPSHOTS, env={"COLUMNS": str(width)})
    if os.environ.get("UPDATE_SNAPSHOTS"):
        snapshot.write_text(shown.stdout, "utf-8")
    assert shown.stdout == snapshot.read_text("utf-8")
    assert max(map(len, shown.stdout.splitlines())) <= width


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_the_lines_add_up_to_the_total(example):
    explanation = rpp.explain(example)
    reward = explanation.report.rewards["runtime"]
    if explanation.runs == "none":
        assert explanation.report.termination.probability.upper == 0
        assert not any(line.earned for file in explanation.files for line in file.lines.values())
        return
    total = reward.total if explanation.runs == "all" else reward.given_termination
    lines = [line for file in explanation.files for line in file.lines.values()]
    least, most = (sum(getattr(line.earned, side) for line in lines) for side in ("lower", "upper"))
    assert least <= total.upper and total.lower <= most
    if total.lower == math.inf:
        assert least == math.inf
    else:
        assert most - least <= 2e-6 * total.upper
        assert (
            sum(line.share.lower for line in lines) <= 1 <= sum(line.share.upper for line in lines)
        )


def test_the_shares_of_and_or():
    explanation = rpp.explain(ROOT / "examples" / "and_or.rpp", eps="1e-10")
    (file,) = explanation.files
    earned = sum(line.earned.lower for line in file.lines.values())
    assert 0 <= earned - Fraction("12.93712943") < 1e-8
    calls = sum(procedure.calls.lower for procedure in file.procedures)
    assert 0 <= calls - Fraction("4.77485177") < 1e-8


def test_other_rewards_entries_and_imports(tmp_path):
    (tmp_path / "coins.rpp").write_text(
        "bool toss(ratio p) {\n  reward cost += p;\n  return flip(p);\n}\n"
    )
    main = tmp_path / "main.rpp"
    main.write_text('import "coins.rpp";\nvoid game() {\n  if toss(1//4) toss(1//2);\n}\n')
    explanation = rpp.explain(main, entry="game()", rewards=["cost"])
    files = {Path(file.name).name: file for file in explanation.files}
    assert list(files) == ["main.rpp", "coins.rpp", "<entry>"]
    line = files["coins.rpp"].lines[2]
    assert (line.executions.lower, line.earned.upper, line.share.lower) == (1.25, 0.375, 1)
    cases = files["coins.rpp"].procedures[0].cases
    assert [(case.call, case.calls.lower) for case in cases] == [
        ("toss(p = 1/4)", 1),
        ("toss(p = 1/2)", 0.25),
    ]


def test_a_large_proof_is_summarised_and_its_certificate_verifies(tmp_path):
    program = ROOT / "tests" / "programs" / "ring_of_procedures.rpp"
    explanation = rpp.explain(program, certificate=tmp_path / "proof.json")
    assert sum(len(paragraph.formulas) for paragraph in explanation.proof) <= 3
    assert explanation.files[0].procedures[0].case_count == 200
    assert rpp.verify(tmp_path / "proof.json").status == "certified"


def test_a_truncated_model_gets_its_upper_bounds_from_the_slice(tmp_path):
    explanation = rpp.explain(
        ROOT / "tests" / "programs" / "counter.rpp", certificate=tmp_path / "p"
    )
    executions = explanation.files[0].lines[1].executions
    assert 10 in executions and executions.upper - executions.lower < 1e-5
    assert rpp.verify(tmp_path / "p").status == "certified"


def test_without_a_file_it_explains_the_last_analysis(run_rpp, tmp_path):
    assert "rpp example" in run_rpp("explain").stderr
    run_rpp("example", "and_or")
    assert "12.93712" in run_rpp("explain", "--reward", "runtime").stdout
    (tmp_path / "elsewhere").mkdir()
    for name in ("rw", "golden"):
        run_rpp("example", name, cwd=tmp_path / "elsewhere")
    undecided = run_rpp("explain", cwd=tmp_path / "elsewhere")
    assert undecided.returncode == 2 and "golden.rpp, rw.rpp" in undecided.stderr

    run_rpp("run-analysis", "elsewhere/rw.rpp", "-D", "p=0.6", "--entry", "walk()")
    assert "rw.rpp -D p=0.6 --entry 'walk()'" in run_rpp("explain").stdout
    report = json.loads(run_rpp("explain", "-D", "p=0.75", "--json").stdout)
    assert report["termination"]["probability"]["upper"] == "1/3"
    assert report["explanation"]["runs"] == "terminating"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["and_or.rpp", "elsewhere"]


def test_source_text_stays_text_and_a_plain_console_gets_ascii(run_rpp, tmp_path):
    (tmp_path / "a.rpp").write_text("# [red]x[/red] \x1b[31m :smile:\n{\treturn flip(0.5); }\n")
    shown = run_rpp("explain", "a.rpp", env={"PYTHONIOENCODING": "ascii"}).stdout
    assert r"# [red]x[/red] \x1b[31m :smile:" in shown
    assert shown.isascii() and "\\u" not in shown and "\x1b" not in shown


def test_a_long_file_shows_its_telling_lines(run_rpp, tmp_path):
    (tmp_path / "a.rpp").write_text("# padding\n" * 500 + "{ return flip(0.5); }\n")
    shown = run_rpp("explain", "a.rpp").stdout
    assert "return flip" in shown and "500 more lines; --all" in shown
    assert run_rpp("explain", "a.rpp", "--all").stdout.count("# padding") == 500


@pytest.mark.parametrize(
    ("lower", "upper", "shown"),
    [
        ("2.66666", "2.66667", "2.667"),
        ("0.99999999", "1.00000001", "1"),
        ("123456.7", "123456.8", "123457"),
        ("123400", "123410", ">=123400"),
        ("2.1", "2.9", ">=2.1"),
        ("1e-30", "1e-30", "1e-30"),
        ("0", "3.1e-151", "<=4e-151"),
        ("4e12", "4e12", "4e12"),
    ],
)
def test_a_figure_shows_only_proved_digits(lower, upper, shown):
    assert figure(rpp.Interval(Fraction(lower), Fraction(upper))) == shown


def test_slashes_are_highlighted_as_the_parser_reads_them():
    (line,) = highlighted_lines("x = 1 // 2; // half", is_program=True)
    assert [piece for piece, kind in line if kind == "comment"] == ["// half"]


def test_the_picture_in_the_readme_is_current():
    picture = runpy.run_path(str(ROOT / "docs" / "picture.py"))["picture"]()
    assert picture == (ROOT / "docs" / "explain.svg").read_text("utf-8"), "run `make picture`"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("{ int[0..9] n = uniform(1000); n++; n++; n++; return n; }", "E(runtime) <= 5 < inf"),
        (
            "{ if flip(0.5) while true {} int n; while n < 30000 n++; while true {} }",
            "P(termination) <= 1/2 < 1",
        ),
        ("void g() { int n; while n < 30000 n++; while true {} } { g(); }", "never returns (<=1)"),
        ("S -> S S [1.0] | 'a' [1.0]", "ends (inf)"),
        ("S -> 'a' [0.5]\nA -> A A [1] | 'a' [1]", "lost in S"),
        ("S -> 'a' [0.0]", "P(termination) = 0 < 1"),
    ],
)
def test_truncated_and_degenerate_models_are_explained_truthfully(text, shown, run_rpp, tmp_path):
    (tmp_path / "model").write_text(text)
    assert shown in run_rpp("explain", "model", "--max-states", "30", "--optimize=never").stdout
