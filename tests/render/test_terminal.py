import io
import math
from fractions import Fraction as F

import pytest
from rpp import Diagnostic, Interval, Outcome, Report, Reward, Termination
from rpp.cli.consoles import console_for
from rpp.lang.source.text import Source, Span
from rpp.render.intervals import interval_text
from rpp.render.terminal.diagnostics import diagnostic_lines
from rpp.render.terminal.report import results
from rpp.render.terminal.text import rendered


def exactly(value):
    return Interval(F(value), F(value))


def console(width, encoding="utf-8"):
    made = console_for(io.TextIOWrapper(io.BytesIO(), encoding))
    made.width = width
    return made


def draw_report(report, width=80, encoding="utf-8", row_limit=None):
    screen = console(width, encoding)
    return rendered(screen, results(report, "Certified: yes.", row_limit, screen))


def draw_diagnostic(text, marked, name="a.rpp", message="wrong", encoding="utf-8", **fields):
    start = text.index(marked)
    span = Span(Source(name, text), start, start + len(marked))
    screen = console(80, encoding)
    diagnostic = Diagnostic("error", "code", message, span, **fields)
    return rendered(screen, diagnostic_lines(diagnostic, screen)).splitlines()


FULL = Report(
    "certified",
    outcomes=(
        Outcome("return", True, exactly("1/6"), exactly("1/3")),
        Outcome("error", "[red]oops\x1b[0m", Interval(F("0.3333333"), F("0.3333334")), line=3),
        Outcome("rejected", None, exactly("1/2")),
    ),
    termination=Termination(exactly(1), "ast-not-past"),
    mean=exactly("-7/2"),
    rewards={"runtime": Reward(Interval(math.inf, math.inf), None)},
    variables={"X": exactly(2)},
)


def test_every_section_is_shown():
    output = draw_report(FULL, width=100)
    for part in ("posterior", "1/3 ≈ 0.3333333", "█", "infinite expected time", "-7/2 = -3.5"):
        assert part in output
    assert "error at line 3: [red]oops\\x1b[0m" in output
    assert "\x1b" not in output


def test_a_console_without_unicode_gets_ascii():
    assert draw_report(FULL, width=100, encoding="cp1252").isascii()


@pytest.mark.parametrize("width", [20, 35, 50, 80, 130, 300])
@pytest.mark.parametrize("places", [6, 100])
def test_numbers_are_never_cropped_or_split(width, places):
    eps = F(1, 10**places)
    bounds = Interval(F(1, 7), F(1, 7) + eps / 2)
    value, twice = 7**places, Interval(2 * bounds.lower, 2 * bounds.upper)
    report = Report("certified", eps=eps, outcomes=(Outcome("return", value, bounds, twice),))
    output = draw_report(report, width)
    assert interval_text(bounds, eps) in output and interval_text(twice, eps) in output
    assert str(value) in output


def test_a_long_table_keeps_errors_and_the_most_probable_rows():
    returns = [Outcome("return", n, exactly(F(n, 10000))) for n in range(1, 101)]
    report = Report("certified", outcomes=(*returns, Outcome("error", "rare", exactly("1e-9"))))
    output = draw_report(report, row_limit=3)
    labels = [line.split("  ")[0] for line in output.splitlines()[2:5]]
    assert labels == ["return 99", "return 100", "error: rare"]
    assert "and 98 more outcomes; `--all` or `--json`" in output


def test_diagnostic_with_related_place_and_help():
    text = "int x;\nbool x;\n"
    first = Span(Source("b.rpp", text), 4, 5)
    assert draw_diagnostic(text, "bool x", related=((first, "first here"),), help="rename it") == [
        "a.rpp:2:1: error[code]: wrong",
        "   |",
        " 2 | bool x;",
        "   | ^^^^^^",
        "   = note: b.rpp:1:5: first here",
        "   |",
        " 1 | int x;",
        "   |     -",
        "   = help: rename it",
    ]


def test_carets_allow_for_tabs_and_wide_characters():
    assert draw_diagnostic("\t/* 確率 */ 値 = 1;", "値")[2:] == [
        " 1 |     /* 確率 */ 値 = 1;",
        "   |                ^^",
    ]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("x + " * 9999 + "HERE" + " + x" * 9999, "utf-8"),
        ("x + " * 9999 + "HERE", "utf-8"),
        ("\x1b[2J\u202e\x07 HERE", "utf-8"),
        ("/* 確率 */ HERE", "ascii"),
    ],
    ids=["long", "long-at-end", "escapes", "unencodable"],
)
def test_carets_stay_under_their_text(text, encoding):
    _, _, line, carets = draw_diagnostic(text, "HERE", encoding=encoding)
    assert line.index("HERE") == carets.index("^^^^")
    assert len(line) <= 80
    assert line.isprintable()


def test_first_line_is_literal_and_unwrapped():
    message = "[bold]:smile: " * 20 + "\n"
    first = draw_diagnostic("x", "x", name="[/a]\x1b\udcff.rpp", message=message)[0]
    assert first == f"[/a]\\x1b\\xff.rpp:1:1: error[code]: {message[:-1]}\\n"
