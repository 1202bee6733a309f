"""The package works when installed away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHIPPED = ("analysis", "api", "checker", "cli", "compiler", "examples", "lang", "render", "stdlib")
CAN_BUILD_OFFLINE = any(
    int(setuptools.version.split(".")[0]) >= 77 for setuptools in distributions(name="setuptools")
)
PIP_OPTIONS = ["--quiet", "--no-deps", *(["--no-build-isolation"] if CAN_BUILD_OFFLINE else [])]


def run(*command, **settings):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(command, *arguments):
    run(sys.executable, "-m", "pip", command, *PIP_OPTIONS, *arguments)


@pytest.fixture
def checkout(tmp_path):
    """A copy of the working tree, so that building leaves nothing behind in the real one."""
    leftovers = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    return Path(shutil.copytree(ROOT, tmp_path / "checkout", ignore=leftovers))


def assert_works_when_installed(requirement, tmp_path):
    site, folder = tmp_path / "site", tmp_path / "elsewhere"
    folder.mkdir()
    pip("install", "--target", site, requirement)
    shutil.rmtree(tmp_path / "checkout")
    settings = {"cwd": folder, "env": {**os.environ, "PYTHONPATH": str(site)}}
    home = run(sys.executable, "-c", "import rpp; print(rpp.__file__)", **settings)
    assert home.startswith(str(site))

    run(site / "bin" / "rpp", "example", "and_or", **settings)
    output = run(site / "bin" / "rpp", "run-analysis", "and_or.rpp", **settings)
    assert "0.41886" in output
    assert "Certified" in output


def test_wheel_is_complete_and_works(checkout, tmp_path):
    expected = {
        f"rpp/{path.relative_to(checkout).as_posix()}"
        for folder in SHIPPED
        for path in (checkout / folder).rglob("*")
        if path.suffix in (".py", ".rpp", ".lark", ".css")
    }
    pip("wheel", "--wheel-dir", tmp_path, checkout)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == expected | {
        "rpp/__init__.py",
        "rpp/__main__.py",
        "rpp/version.py",
        "rpp/py.typed",
    }
    assert_works_when_installed(wheel, tmp_path)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_url_works(checkout, tmp_path):
    settings = {"cwd": checkout, "env": {"PATH": os.environ["PATH"]}}
    run("git", "init", **settings)
    run("git", "add", ".", **settings)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    run("git", *author, "commit", "--message=Snapshot", **settings)
    assert_works_when_installed(f"git+{checkout.as_uri()}", tmp_path)
