"""The grid of a sweep, and what it prints and draws."""

import csv
import io
import json
import shutil
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import pytest
import rpp
from rpp.analysis.sweep.grid import axes_of, setting_text
from rpp.cli.dispatch import dispatch
from rpp.render.sweep.spreadsheet import inert

EXAMPLES = Path(rpp.__file__).parent / "examples"
SIGNS = """\
# <script>alert(1)</script> [red] $x^$
const ratio x = 1;
const bool _twice = false;
{
  if flip(1//3) return x;
  if _twice return 2 * x;
  return 0;
}
"""


@pytest.fixture
def sweep(tmp_path, monkeypatch, capfd):
    """Run the command in this process, and give its status, output and diagnostics."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    shutil.copy(EXAMPLES / "rw.rpp", tmp_path)

    def run(*arguments):
        return dispatch(["sweep", *arguments]), *capfd.readouterr()

    return run


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def svg_texts(path):
    tree = ElementTree.parse(path)
    assert not tree.findall(".//{*}script")
    return ["".join(each.itertext()).strip() for each in tree.findall(".//{*}text")]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1", "0.1 0.2 0.3"),
        ("1:3", "1 2 3"),
        ("1:-1", "1 0 -1"),
        ("1:0:0.5", "1 0.5 0"),
        ("1:0:-0.5", "1 0.5 0"),
        ("0:1:0.4", "0 0.4 0.8"),
        ("1/3:1:1//3", "1/3 2/3 1"),
        ("5, 1:2, 5.0", "5 1 2"),
        ("true,false", "true false"),
        ("7", "7"),
    ],
)
def test_values(text, values):
    (axis,) = axes_of([("p", text)])
    assert " ".join(map(setting_text, axis.values)) == values


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ("", "needs -D"),
        ("-D p=0:1:0", "the step is 0"),
        ("-D p=0:1:-1", "goes up"),
        ("-D p=0.4:0.6", "needs a step"),
        ("-D p=0:", "FIRST:LAST"),
        ("-D p=0,,1", "empty item"),
        ("-D p=0,true", "mixes"),
        ("-D p=a:b", "`a` is not a number"),
        ("-D p=0:1:1e-9000", "the limit is 10,000"),
        ("-D p=1:101 -D q=1:100", "10,100 points"),
        ("-D p=0 -D p=1", "twice"),
        ("-D q=1:1000", "unknown-define"),
        ("-D p=2:5", "invalid-probability"),
        ("-D p=0:1:0.001 --reward time", "unknown-reward"),
        ("-D p=0 --jobs 0", "--jobs"),
        ("-D p=0 --scheduler=", "needs an address"),
        ("-D p=0 --plot a.gif", ".png, .svg or .pdf"),
        ("-D p=0 --plot no/a.png", "unwritable-file"),
    ],
)
def test_a_fault_of_the_whole_sweep_is_one_error(sweep, options, complaint):
    status, output, errors = sweep("rw.rpp", *options.split())
    assert (status, output, errors.count("error[")) == (2, "", 1)
    assert complaint in errors


@pytest.mark.parametrize(
    ("module", "option", "extra"),
    [("matplotlib", "--plot=a.png", "plot"), ("distributed", "--scheduler=unused", "cluster")],
)
def test_a_missing_extra_is_named_before_any_work(sweep, monkeypatch, module, option, extra):
    monkeypatch.setattr("rpp.cli.extras.find_spec", lambda name: None if name == module else name)
    status, _, errors = sweep("absent.rpp", "-D", "p=0", option)
    assert status == 2
    assert "missing-extra" in errors and f"pip install '.[{extra}]'" in errors


def test_the_table_of_the_random_walk(sweep):
    status, output, _ = sweep("rw.rpp", "-D", "p=0.4:0.6:0.01", "--reward", "runtime")
    lines = output.splitlines()
    assert status == 0 and max(map(len, lines)) <= 80
    verdicts = ["past"] * 10 + ["ast-not-past"] + ["non-ast"] * 10
    assert [line.split()[:2] for line in lines[2:23]] == [
        [f"0.{40 + index}", verdict] for index, verdict in enumerate(verdicts)
    ]
    assert "from past to ast-not-past between p = 0.49 and 0.50" in output
    assert "from ast-not-past to non-ast between p = 0.50 and 0.51" in output


def test_a_bad_first_point_loses_no_other_and_is_drawn(sweep):
    options = ("--json", "--plot", "rw.svg", "--reward", "runtime")
    status, output, errors = sweep("rw.rpp", "-D", "p=2,0.6,0.4,3", *options)
    result = json.loads(output)
    assert (status, result["status"]) == (3, "inconclusive")
    assert [row["status"] for row in result["rows"]] == ["failed", *["certified"] * 2, "failed"]
    assert errors.count("error[") == 1 and "at p = 2.0 and 1 more point" in errors
    assert result["changes"] == [
        {
            "constant": "p",
            "from": {"defines": {"p": "2/5"}, "verdict": "past"},
            "to": {"defines": {"p": "3/5"}, "verdict": "non-ast"},
        }
    ]
    assert {"infinite", "no result", "verdict changes"} <= set(svg_texts("rw.svg"))


def test_csv_has_outward_bounds_and_usable_numbers(sweep):
    Path("signs.rpp").write_text(SIGNS)
    defines = ("-D", "x=-1/3,0.5", "-D", "_twice=false,true")
    status, output, _ = sweep("signs.rpp", *defines, "--csv", "--plot", "a.PDF")
    rows = records(output)
    assert status == 0 and Path("a.PDF").read_bytes().startswith(b"%PDF")
    assert [(row["x"], row["x exact"], row["_twice"]) for row in rows] == [
        ("-0.333333333333333", "'-1//3", "false"),
        ("-0.333333333333333", "'-1//3", "true"),
        ("0.5", "1//2", "false"),
        ("0.5", "1//2", "true"),
    ]
    assert Fraction(rows[0]["mean lower"]) < Fraction(-1, 9) < Fraction(rows[0]["mean upper"])
    assert (rows[1]["P(0) lower"], rows[1]["P(0) upper"]) == ("0", "0")


def test_an_outcome_that_a_budget_hides_is_not_called_impossible(sweep):
    Path("far.rpp").write_text(
        "const int n = 0;\n{ int k = 0; while k < n && flip(0.99) { k = k + 1; } return k == n; }"
    )
    status, output, _ = sweep("far.rpp", "-D", "n=1,500", "--max-states", "50", "--csv")
    near, far = records(output)
    assert (status, near["status"], far["status"]) == (3, "certified", "inconclusive")
    assert Fraction(far["P(true) lower"]) <= Fraction(99, 100) ** 500
    assert Fraction(far["P(true) upper"]) >= Fraction(99, 100) ** 500


@pytest.mark.parametrize(
    ("cell", "safe"),
    [
        ("-1.5e-7", "-1.5e-7"),
        ("-1+1", "'-1+1"),
        ("-inf", "'-inf"),
        ("=A1", "'=A1"),
        (" +A1", "' +A1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("\t=A1", "\\t=A1"),
        ("a\r=A1", "a\\r=A1"),
        ("a;=A1", "a;'=A1"),
    ],
)
def test_no_cell_starts_a_formula(cell, safe):
    assert inert(cell) == safe


def test_names_stay_text(sweep):
    name = "<script>[red]$x^$.rpp"
    Path(name).write_text(SIGNS.replace("return 0;", "return 1 / uniform(2); # [red]<script>"))
    status, _, errors = sweep(name, "-D", "x=1:2", "-D", "_twice=false,true", "--plot", "a.svg")
    assert status == 0
    assert errors.startswith(f"{name}:7:") and "# [red]<script>" in errors
    assert {name, "_twice = true", "_twice = false"} <= set(svg_texts("a.svg"))
