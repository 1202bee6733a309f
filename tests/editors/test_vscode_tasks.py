"""The shipped tasks run, and their problem matchers read what rpp really prints."""

import json
import re
from pathlib import Path

import pytest
from rpp import __version__

VSCODE = Path(__file__).parents[2] / "editors" / "vscode"
MANIFEST = json.loads((VSCODE / "package.json").read_text("utf-8"))
MATCHERS = MANIFEST["contributes"]["problemMatchers"]
TASKS = json.loads((VSCODE / "tasks.json").read_text("utf-8"))["tasks"]
FIELDS = ("file", "line", "column", "severity", "code", "message")

TYPO = "{\n  int count = uniform(3);\n  return cuont + 1;\n}\n"
MAY_FAIL = "{\n  int die = uniform(3);\n  return 2 / die;  # a.rpp:1:1: error[quoted]: text\n}\n"


def problems(output):
    """What each matcher finds on each line, with None for the fields that it lacks."""
    return [
        tuple(match[pattern[field]] if field in pattern else None for field in FIELDS)
        for line in output.splitlines()
        for pattern in (matcher["pattern"] for matcher in MATCHERS)
        if (match := re.search(pattern["regexp"], line, re.ASCII))
    ]


def problems_of(done):
    return problems(done.stderr + done.stdout)


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def test_errors_are_found_under_any_path(tmp_path, run_rpp):
    names = ["typo.rpp", "my models/würfel (2).rpp", str(tmp_path / "other models" / "a b.rpp")]
    for name in names:
        write(tmp_path / name, TYPO)
    assert problems_of(run_rpp("check", *names)) == [
        (name, "3", "10", "error", "unknown-name", "unknown name `cuont`") for name in names
    ]


def test_a_drive_letter_is_part_of_the_path(tmp_path, run_rpp):
    write(tmp_path / "typo.rpp", TYPO)
    output = run_rpp("check", "typo.rpp", "lost.rpp").stderr
    folder = "C:\\My Models\\"
    output = output.replace("typo.rpp", f"{folder}typo.rpp").replace("lost", f"{folder}lost")
    assert {problem[:3] for problem in problems(output)} == {
        (f"{folder}typo.rpp", "3", "10"),
        (f"{folder}lost.rpp", None, None),
    }


def test_an_error_in_an_import_is_found_in_that_file(tmp_path, run_rpp):
    library = write(tmp_path / "my models" / "dice.rpp", "int f() { return y; }")
    main = write(tmp_path / "my models" / "main.rpp", 'import "dice.rpp";')
    [(file, line, column, *_)] = problems_of(run_rpp("check", main))
    assert (tmp_path / file, line, column) == (library, "1", "18")


def test_warnings_and_notes_about_a_whole_file(tmp_path, run_rpp):
    write(tmp_path / "a b.rpp", "const int N = 2; { int x = uniform(N); return x + uniform(N); }")
    done = run_rpp("run-analysis", "a b.rpp", "--max-states", 1)
    assert [problem[:5] for problem in problems_of(done)] == [
        ("a b.rpp", None, None, "warning", "out-of-budget")
    ]
    run_rpp("run-analysis", "a b.rpp", "-D", "N=3", "--certificate", "proof.json")
    done = run_rpp("verify", "proof.json", "--source", "a b.rpp")
    assert [problem[:5] for problem in problems_of(done)] == [
        ("a b.rpp", None, None, "note", "certificate-scope")
    ]


@pytest.mark.parametrize("options", [["-D", "q=1"], ["--no-such-option"]])
def test_a_bad_option_is_not_taken_for_a_file(options, tmp_path, run_rpp):
    write(tmp_path / "empty.rpp", "{}")
    done = run_rpp("check", "empty.rpp", *options)
    assert "error[" in done.stderr
    assert problems_of(done) == []


@pytest.mark.parametrize("task", TASKS, ids=lambda task: task["label"])
def test_task_runs_and_only_diagnostics_become_problems(task, tmp_path, run_rpp):
    file = str(write(tmp_path / "my models" / "may fail.rpp", MAY_FAIL))
    assert (task["type"], task["command"]) == ("process", "rpp")
    done = run_rpp(*(argument.replace("${file}", file) for argument in task["args"]))
    assert done.returncode == 0
    warning = (file, "3", "10", "warning", "run-may-fail", "division by zero")
    assert problems_of(done) == ([warning] if "run-analysis" in task["args"] else [])


def test_plain_tasks_agree_with_the_extension():
    unnamed = [
        {key: value for key, value in matcher.items() if key not in ("name", "label")}
        for matcher in MATCHERS
    ]
    assert [task["problemMatcher"] for task in TASKS] == [unnamed] * 3
    table = re.search(r"SUBCOMMANDS = \{(.*?)\}", (VSCODE / "src" / "tasks.js").read_text("utf-8"))
    assert re.findall(r'(\w+): "(.*?)"', table[1]) == [
        (task["label"].removeprefix("rpp: "), task["args"][0]) for task in TASKS
    ]


def test_manifest_names_existing_files_and_the_version_of_rpp():
    files = re.findall(r'"(\./[^"]+)"', json.dumps(MANIFEST))
    assert files
    assert [file for file in files if not (VSCODE / file).is_file()] == []
    assert MANIFEST["version"] == __version__


def test_the_manifest_has_a_valid_identifier():
    assert re.fullmatch(r"[a-z0-9][a-z0-9-]*\.rpp", f"{MANIFEST['publisher']}.{MANIFEST['name']}")
