"""Programs whose count is a series: their reports, questions, listings and certificates."""

import json
from fractions import Fraction
from math import comb

import pytest
import rpp

JOBS = "int done;\nvoid job() {\n  done++;\n  if flip(1//4) { job(); job(); job(); }\n}\n"
TREE = "int[0..{high}] f() {{ if flip({p}) return 1 + f() + f(); return 1; }}\n"


def jobs(splits):
    """The probability of 3 * splits + 1 jobs."""
    trees = comb(3 * splits, splits) // (2 * splits + 1)
    return trees * Fraction(1, 4) ** splits * Fraction(3, 4) ** (2 * splits + 1)


def tree(splits, p):
    return comb(2 * splits, splits) // (splits + 1) * p**splits * (1 - p) ** (splits + 1)


@pytest.fixture
def analysed(tmp_path):
    """The report, and whether it came from a series. Its certificate must say the same."""

    def analyse(text, **options):
        path, certificate = tmp_path / "main.rpp", tmp_path / "proof.json"
        path.write_text(text)
        report = rpp.analyze(path, certificate=certificate, **{"optimize": "always", **options})
        verified = rpp.verify(certificate)
        for part in ("outcomes", "termination", "mean", "rewards", "answers"):
            assert getattr(verified, part) == getattr(report, part)
        return report, "counts" in json.loads(certificate.read_text())["recipe"].get("applied", ())

    return analyse


def chances(report):
    return {o.value if o.kind == "return" else o.kind: o.probability for o in report.outcomes}


def test_a_global_counter_needs_no_option(analysed):
    text = JOBS + "{ job(); return done; }"
    report, is_series = analysed(
        text, optimize="auto", max_states=900, rewards=["calls", "runtime"]
    )
    assert is_series and (report.status, report.termination.verdict) == ("certified", "past")
    assert all(jobs(splits) in chances(report)[3 * splits + 1] for splits in (0, 1, 30))
    assert 2 not in chances(report) and 4 in report.mean
    calls = report.rewards["calls"].total  # overflows take away less than 1e-100
    assert calls.lower < 4 <= calls.upper


def test_never_keeps_the_count_in_the_state(analysed):
    report, is_series = analysed(JOBS + "{ job(); return done; }", optimize="never", max_states=200)
    assert not is_series and report.status == "inconclusive"


def test_questions_about_the_result(analysed):
    ask = ["Var(return)", "quantile(return, 0.99)", "P(return > 100)", "E(calls)"]
    require = ["past", "mean < 4.001", "P(1) > 0.7"]
    report, is_series = analysed(JOBS + "{ job(); return done; }", ask=ask, require=require)
    variance, quantile, tail, _ = (answer.value for answer in report.answers)
    below = [sum(map(jobs, range(splits + 1))) for splits in range(34)]
    assert is_series and report.status == "certified"
    assert abs(variance.lower - 108) < 1e-3 and 1 - below[33] in tail
    assert quantile.lower == quantile.upper == 3 * sum(each < 0.99 for each in below) + 1


def test_a_question_about_another_reward_goes_to_the_ordinary_model(analysed):
    text = "{ int[0..60] n; while flip(1//9) n++; return n; }"
    assert analysed(text)[1] and not analysed(text, ask=["Var(samples)"])[1]


def test_large_addends_are_counted_in_their_common_unit(analysed):
    text = "{ int[0..999999999] n; while flip(1//2) n += flip(1//2) ? 20000 : 30000; return n; }"
    report, is_series = analysed(text)
    assert is_series and report.status == "certified"
    assert Fraction(1, 16) in chances(report)[50_000] and abs(report.mean.lower - 25_000) < 0.1


def test_a_wide_draw_is_one_step_of_a_small_body(analysed):
    text = "{ int sum; for (int i = 0; i < 40; i++) sum += uniform(1, 60); return sum > 1220; }"
    report, is_series = analysed(text, optimize="auto")
    assert is_series and report.status == "certified"
    assert 0.49 < chances(report)[True].lower < 0.5


def test_evidence_on_the_count(analysed):
    text = JOBS + "{ job(); observe done >= 100 && done <= 103; return done == 100; }"
    report, is_series = analysed(text)
    assert is_series and report.status == "certified"
    assert jobs(33) / (jobs(33) + jobs(34)) in report.outcomes[1].posterior


def test_the_overflow_of_a_fair_tree_is_its_error(analysed):
    report, is_series = analysed(
        TREE.format(high=800, p="1//2") + "{ return f() > 2; }", max_states=900
    )
    fitting = sum(tree(splits, Fraction(1, 2)) for splits in range(400))
    assert is_series and report.status == "certified" and "unexplored" not in chances(report)
    assert 1 - fitting in chances(report)["error"]
    assert fitting - Fraction(1, 2) in chances(report)[True]


def test_an_overflow_ends_the_endless_runs_of_a_global_counter(analysed):
    text = "int[0..150] n; void f() { n++; if flip(3//5) { f(); f(); } } { f(); return n; }"
    report, is_series = analysed(text, max_states=900)
    assert is_series and (report.status, report.termination.verdict) == ("certified", "ast")
    assert 1 - sum(tree(splits, Fraction(3, 5)) for splits in range(75)) in chances(report)["error"]


def test_endless_runs_that_do_not_count_stay_endless(analysed):
    report, is_series = analysed(JOBS + "{ if flip(1//3) while true { } job(); return done; }")
    assert is_series and (report.status, report.termination.verdict) == ("certified", "non-ast")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (TREE.format(high=12, p="3//5") + "{ return f(); }", {}),
        (TREE.format(high=12, p="1//3") + "{ return f(); }", {"rewards": ["runtime"]}),
        ("{ int[0..99] n; while flip(1//2) n++; return n // 2; }", {}),
        ("{ int[0..9] n = 5; while flip(1//2) n += uniform(-1, 1); return n; }", {}),
        ("{ int[0..9] n; while flip(1//2) { n++; n++; n++; } return n; }", {}),
    ],
)
def test_falls_back_where_the_series_is_wide(analysed, text, options):
    report, is_series = analysed(text, **options)
    plain, _ = analysed(text, optimize="never", **options)
    assert not is_series and report.status == "certified"
    assert chances(report).keys() == chances(plain).keys()


def test_errors_that_begin_at_one_place_are_one_outcome(analysed):
    text = TREE.format(high=999, p="1//9") + "{ return f() / uniform(2) / uniform(2); }"
    report, is_series = analysed(text)
    (error,) = (o for o in report.outcomes if o.value == "division by zero")
    assert is_series and abs(error.probability.lower - Fraction(3, 4)) < 1e-6


@pytest.mark.parametrize("rest", ["if d < 0 reward r += 1e40;", "while d < 0 reward r += 1;"])
def test_a_run_with_a_negative_rest_goes_on(analysed, rest):
    text = f"{{ int d = flip(1e-30) ? -1 : 0; int n = d; while flip(0.01) n++; {rest} return n; }}"
    report, _ = analysed(text, rewards=["r"], max_states=300)
    assert report.rewards["r"].total.upper >= 10**10
    assert "while" not in rest or report.termination.verdict in ("unknown", "non-ast")


def test_explain_has_figures_for_the_body_and_the_epilogue(tmp_path):
    path = tmp_path / "main.rpp"
    path.write_text(JOBS + "{\n  job();\n  if done == 1\n    return 0;\n  return 1;\n}\n")
    explanation = rpp.explain(path, optimize="always")
    (file,) = explanation.files
    assert explanation.report.status == "certified" and "series" in explanation.proof[0].text
    for line, executions in {3: 4, 8: 1, 9: 0.75, 10: 0.25}.items():
        bounds = file.lines[line].executions
        assert executions - 1e-6 < bounds.lower and bounds.upper < executions + 1e-6
    assert abs(file.procedures[0].calls.lower - 4) < 1e-6 and not file.procedures[0].cases


@pytest.mark.parametrize(
    "change",
    [
        lambda stored: stored["recipe"].pop("counted"),
        lambda stored: stored["recipe"].pop("applied"),
        lambda stored: stored["recipe"].update(counted=30_000),
        lambda stored: stored["recipe"].update(counted=-1),
        lambda stored: stored["recipe"]["options"].update(ask=["Var(calls)"]),
        lambda stored: stored["lemmas"].pop("the series of the count"),
        lambda stored: stored["lemmas"].pop("the body, weighted by its count"),
        lambda stored: stored["claims"]["bounds"].update({"E(calls)": ["4", "4"]}),
    ],
)
def test_a_changed_certificate_is_refused(analysed, tmp_path, change):
    analysed(JOBS + "{ job(); return done; }", rewards=["calls"])
    stored = json.loads((tmp_path / "proof.json").read_text())
    change(stored)
    (tmp_path / "proof.json").write_text(json.dumps(stored))
    assert rpp.verify(tmp_path / "proof.json").status == "refuted"
