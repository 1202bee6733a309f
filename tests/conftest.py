import os
import subprocess
import sys

import pytest

TERMINAL_SETTINGS = ("COLUMNS", "FORCE_COLOR", "NO_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE")


@pytest.fixture(scope="session", autouse=True)
def isolated_environment(tmp_path_factory):
    """Keep the tests away from the user's cache and terminal settings."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RPP_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("PYTHONIOENCODING", "utf-8")
        for name in TERMINAL_SETTINGS:
            patch.delenv(name, raising=False)
        yield


@pytest.fixture
def run_rpp(tmp_path):
    """Run the command as a process in `tmp_path`. No run may show a traceback."""

    def run(*arguments, env=None, **settings):
        done = subprocess.run(
            [sys.executable, "-m", "rpp", *map(str, arguments)],
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": tmp_path, **settings},
            env={**os.environ, **(env or {})},
            encoding="utf-8",
        )
        assert "Traceback" not in (done.stderr or ""), done.stderr
        return done

    return run
