import io
import sys
from threading import Event

import pytest
from rich.text import Text
from rpp.cli import progress
from rpp.cli.consoles import console_for
from rpp.render.terminal.text import rendered


class Terminal(io.TextIOWrapper):
    def __init__(self, encoding="utf-8"):
        super().__init__(io.BytesIO(), encoding)
        self.awaited = "solving [x]"
        self.seen = Event()

    def isatty(self):
        return True

    def write(self, text):
        if self.awaited in text:
            self.seen.set()
        return super().write(text)


@pytest.fixture(autouse=True)
def capable_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")


def is_coloured(stream):
    return "\x1b" in rendered(console_for(stream), [Text("x", "bold red")])


def test_only_a_utf8_terminal_gets_colour(monkeypatch):
    assert is_coloured(Terminal())
    assert not is_coloured(Terminal("cp1252"))
    assert not is_coloured(io.TextIOWrapper(io.BytesIO(), "utf-8"))
    monkeypatch.setenv("NO_COLOR", "1")
    assert not is_coloured(Terminal())


def test_progress_shows_on_a_terminal(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setattr(progress, "_DELAY", 0)
    with progress.progress_display("starting") as describe:
        describe(terminal.awaited)
        assert terminal.seen.wait(60)


def test_a_pipe_gets_no_progress(capsys):
    with progress.progress_display("starting") as describe:
        assert describe is None
