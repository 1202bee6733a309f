"""What a program sees of the files that it imports."""

import pytest
import rpp
from rpp.lang.source import imports

MODULES = sorted(path.stem for path in imports.STDLIB_FOLDER.glob("*.rpp"))


def diagnostics_of(text, name="<source>"):
    with pytest.raises(rpp.InputError) as caught:
        rpp.analyze_source(text, str(name))
    return caught.value.diagnostics


@pytest.fixture(params=["module", "file"])
def imported(request, tmp_path, monkeypatch):
    """Writes a text that can be imported, and gives the import and the name it is reported by."""

    def write(text):
        (tmp_path / "part.rpp").write_text(text, "utf-8")
        if request.param == "file":
            return 'import "part.rpp";', str(tmp_path / "part.rpp")
        monkeypatch.setattr(imports, "STDLIB_FOLDER", tmp_path)
        return "import part;", "<stdlib>/part.rpp"

    return write


def test_all_modules_load_together_and_twice():
    text = "".join(f"import {name};" for name in MODULES * 2)
    report = rpp.analyze_source(text + "{ return max(list_length(1304), roll_die(2)); }")
    assert [outcome.value for outcome in report.outcomes] == [3]


def test_variables_of_the_program_do_not_disturb_the_library():
    text = (
        "import distributions; const int n = 7; bool p; int k = 5; { return binomial(2, 1) + k; }"
    )
    assert [outcome.value for outcome in rpp.analyze_source(text).outcomes] == [7]


def test_clash_with_the_library_shows_both_places():
    (clash,) = diagnostics_of("import integers;\nint abs(int x) { return x; }\n{ }")
    ((earlier, _),) = clash.related
    assert (clash.file, clash.line) == ("<source>", 2)
    assert (earlier.source.name, earlier.text) == ("<stdlib>/integers.rpp", "abs")


def test_misspelt_module_gets_a_suggestion():
    (unknown,) = diagnostics_of("import list; { }")
    assert (unknown.code, unknown.help) == ("unknown-module", "did you mean `lists`?")


@pytest.mark.parametrize("fault", ["missing", "true", "@", ")"])
def test_compile_error_points_into_the_import(fault, imported, tmp_path):
    line, name = imported(f"\nint f() {{\n  return {fault};\n}}\n")
    (error,) = diagnostics_of(line + "{ return f(); }", tmp_path / "main.rpp")
    assert (error.file, error.line, error.column) == (name, 3, 10)


def test_run_time_error_points_into_the_import(imported, tmp_path):
    line, name = imported("\nint f(int x) {\n  return 1 / x;\n}\n")
    report = rpp.analyze_source(line + "{ return f(uniform(2)); }", str(tmp_path / "main.rpp"))
    (error,) = [outcome for outcome in report.outcomes if outcome.kind == "error"]
    (warning,) = report.diagnostics
    assert (error.file, error.line) == (warning.file, warning.line) == (name, 3)


def test_command_shows_the_line_of_the_library_that_failed(run_rpp, tmp_path):
    (tmp_path / "main.rpp").write_text("import distributions; { return roll_die(0); }")
    done = run_rpp("run-analysis", "main.rpp")
    assert done.returncode == 0
    assert "<stdlib>/distributions.rpp:" in done.stderr
    assert "assert sides >= 1;" in done.stderr


def test_certificate_verifies_after_the_import_is_gone(imported, tmp_path):
    line, _ = imported("bool f(int x) { assert x > 0; return flip(1//3); }")
    proof, main = tmp_path / "proof.json", str(tmp_path / "main.rpp")
    report = rpp.analyze_source(line + "{ return f(uniform(4)); }", main, certificate=proof)
    (tmp_path / "part.rpp").unlink()
    verified = rpp.verify(proof)
    assert (verified.status, len(verified.outcomes)) == ("certified", 3)
    assert verified.outcomes == report.outcomes
