import json
import re
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from html.parser import HTMLParser
from importlib.resources import files
from pathlib import Path
from xml.etree.ElementTree import TreeBuilder

import pytest
import rpp
from rpp.render.html.distribution import MOST_BARS, distribution
from rpp.render.html.markup import tag
from rpp.render.intervals import interval_text

EXAMPLES = Path(__file__).parents[2] / "examples"
COIN = "{ return flip(1//3); }\n"
NASTY = "<script>alert(1)</script> [red] </style> ' &amp; $x^2$"


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree, self.open = TreeBuilder(), []

    def handle_starttag(self, name, attributes):
        if name != "meta":
            self.open.append(name)
            self.tree.start(name, dict(attributes))

    def handle_endtag(self, name):
        assert self.open.pop() == name
        self.tree.end(name)

    def handle_data(self, data):
        if self.open:
            self.tree.data(data)


def parsed(html):
    """The root element of well-nested HTML that runs and loads nothing."""
    parser = Parser()
    parser.feed(html)
    root = parser.tree.close()
    assert not parser.open
    for element in root.iter():
        assert element.tag not in ("script", "link", "img", "iframe", "a", "b")
        assert not [key for key in element.attrib if key.startswith(("on", "src", "href"))]
    assert not any(re.search(r"url\(|@import", style.text) for style in root.iter("style"))
    return root


def having(root, name):
    return [each for each in root.iter() if name in each.get("class", "").split()]


def text(element):
    return "".join(element.itertext())


@pytest.fixture
def explained(tmp_path):
    def explain(source, name="model.rpp", **options):
        (tmp_path / name).write_text(source)
        return parsed(rpp.explain(tmp_path / name, **options)._repr_html_())

    return explain


def test_the_page_is_written_besides_json(run_rpp, tmp_path):
    model = EXAMPLES / "golden.rpp"
    done = run_rpp("explain", model, "--json", "--html", "page.html", "--require", "ast")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "refuted")
    assert [path.name for path in tmp_path.iterdir()] == ["page.html"]
    page = parsed((tmp_path / "page.html").read_text("utf-8"))
    assert text(page.find(".//h1")) == "Runs forever with positive probability"
    assert text(having(page, "requirements")[0]) == "falseast"
    assert list(map(text, having(page, "text"))) == model.read_text().splitlines()
    hottest = max(having(page, "hot"), key=lambda row: row.get("style"))
    assert list(map(text, hottest)) == ["2.342", "50.0%", "9", "  if flip(0.5) {"]
    assert hottest[0].get("title").startswith("executions: [2.3416")
    assert "never returns (0.382)" in text(having(page, "procedure")[0])
    assert text(having(page, "endless")[0]) == "runs forever0.382"
    assert "x = 1/2 + 1/2*x^3" in text(having(page, "proof")[0])


@pytest.mark.parametrize(
    "path, reason",
    [
        ("main.rpp", "overwrite the model"),
        ("unused.rpp", "overwrite the model"),
        ("missing/page.html", "its folder does not exist"),
        ("proof.json", "--certificate names the same file"),
    ],
)
def test_a_bad_destination_is_refused_before_the_analysis(path, reason, run_rpp, tmp_path):
    sources = {"main.rpp": f'import "unused.rpp";\n{COIN}', "unused.rpp": "void f() {}\n"}
    for name, source in sources.items():
        (tmp_path / name).write_text(source)
    done = run_rpp("explain", "main.rpp", "--html", path, "--certificate", "proof.json")
    assert done.returncode == 2 and reason in done.stderr
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == sources


def test_user_text_stays_text(run_rpp, tmp_path):
    name = '<b onclick="x">\'$a$\x1b.rpp'
    (tmp_path / name).write_text(
        f'# {NASTY} "\x1b[31m\u202e\n{{\n  assert(flip(1//2));\n  return 1;\n}}\n'
    )
    assert run_rpp("explain", name, "--html", "page.html").returncode == 0
    page = parsed((tmp_path / "page.html").read_text("utf-8"))
    shown_name = name.replace("\x1b", "\\x1b")
    assert text(page.find("head/title")) == f"{shown_name} · rpp"
    assert text(having(page, "file")[0]) == shown_name
    assert text(having(page, "comment")[0]) == f'# {NASTY} "\\x1b[31m\\u202e'
    assert text(having(page, "failure")[0]).startswith("fails with probability 1/2")


def test_every_string_of_a_report_stays_text():
    half = rpp.Interval(Fraction(1, 2), Fraction(1, 2))
    report = rpp.Report(
        "certified",
        NASTY,
        outcomes=(rpp.Outcome("error", NASTY, half),),
        rewards={NASTY: rpp.Reward(half, half)},
        variables={NASTY: half},
        diagnostics=(rpp.Diagnostic("warning", "too-wide", NASTY, help=NASTY),),
        requirements=(rpp.Requirement(NASTY, None),),
    )
    tables = parsed(report._repr_html_())
    assert text(tables).count(NASTY) == 6
    page = parsed(rpp.Explanation(report, None, "none", (), ())._repr_html_())
    assert text(page).count(NASTY) == 9
    assert NASTY in having(page, "error")[0].get("title")
    for root in (tables, page):
        assert {"tex2jax_ignore", "mathjax_ignore"} <= set(root.get("class").split())


def test_attributes_and_nested_content_are_escaped():
    element = parsed(tag("p", ["<b>", (None, "&")], title='"><b>\n').html)
    assert (text(element), element.get("title")) == ("<b>&", '"><b>\\n')


def test_a_report_is_a_table_of_its_bounds():
    report = rpp.analyze(EXAMPLES / "and_or.rpp")
    rows = [list(map(text, row)) for row in parsed(report._repr_html_()).iter("tr")]
    assert ["return true", interval_text(report.outcomes[1].probability, report.eps)] in rows


def test_a_notebook_needs_no_rich():
    code = f"import rpp, sys; rpp.analyze_source({COIN!r})._repr_html_(); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "rpp.render.html.page" in modules and "rich" not in modules


def test_every_style_is_inside_the_one_scoped_rule():
    css = re.sub(r"(?s)/\*.*?\*/", "", (files("rpp.render.html") / "results.css").read_text())
    while css.count("{") > 1:
        css = re.sub(r"\{[^{}]*\}", "", css)
    assert re.fullmatch(r"\s*\.rpp\.rpp\.rpp \{[^{}]*\}\s*", css)


def test_numbers_are_columns_in_order_with_posteriors(explained):
    page = explained("{ int x = uniform(12); observe(x != 3); return x - 9; }")
    prior, posterior, _runtime = page.iter("figure")
    titles = [text(title) for title in posterior.iter("title")]
    assert titles == [f"return {n}: 1/11 ≈ 0.0909091" for n in range(-9, 3) if n != -6]
    assert having(prior, "rejected") and not having(posterior, "rejected")
    assert "-3.273" in map(text, having(page, "large"))


def test_long_numbers_get_short_ticks():
    report = rpp.analyze_source("{ return uniform(21); }")
    outcomes = tuple(replace(each, value=each.value * 10**40 + 1) for each in report.outcomes)
    explanation = rpp.Explanation(replace(report, outcomes=outcomes[1:]), None, "none", (), ())
    assert text(having(parsed(explanation._repr_html_()), "tick")[0]) == "≈1e40"


def test_many_outcomes_are_added_up():
    share = rpp.Interval(Fraction(1, 40), Fraction(1, 40))
    pairs = tuple(rpp.Outcome("return", (n, n), share) for n in range(40))
    bars = distribution(rpp.Report("certified", outcomes=pairs), False).bars
    assert (len(bars), bars[-1].label) == (MOST_BARS, "25 other outcomes")
    assert sum(bar.bounds.lower for bar in bars) == 1


def test_an_inconclusive_result_shows_its_gap_and_its_warning(explained):
    walk = "{ int x = 1; while x > 0 { if flip(0.6) { x += 1; } else { x -= 1; } } return true; }"
    page = explained(walk, max_states=40)
    assert text(having(page, "conclusion")[0]).startswith("Inconclusive")
    assert "--max-states" in text(having(page, "notice")[0])
    _, gap, lower = having(page, "bars")[0][0].iter("rect")
    assert float(lower.get("width")[:-1]) < 67 < float(gap.get("width")[:-1])


def test_a_long_file_is_abridged(explained):
    page = explained("# filler\n" * 400 + COIN)
    assert list(map(text, having(page, "text"))) == [COIN.strip()]
    assert text(having(page, "skipped")[0]) == "400 lines"


@pytest.mark.parametrize(
    "source, name, title, row",
    [
        ("S -> S S [0.75] | '<b>' [0.25]\n", "g.pcfg", "Inconsistent", "S"),
        ("x = 0.25 + 0.75*x^2\n", "e.pps", "Least solution", "x"),
    ],
)
def test_other_models(source, name, title, row, explained):
    page = explained(source, name)
    assert text(page.find(".//h1")).startswith(title)
    label, value = having(page, "numbers")[0].find("tbody/tr")
    assert text(label) == row and "0.333333" in text(value)


def test_a_result_with_nothing_proved():
    explanation = rpp.Explanation(rpp.Report("inconclusive", "slow.rpp"), None, "none", (), ())
    page = parsed(explanation._repr_html_())
    assert text(page.find(".//h1")) == "No verdict" and not list(page.iter("section"))
