"""Rounding on arrays gives bounds that contain the exact ones, and are hardly wider."""

import random
from fractions import Fraction

import pytest
import rpp
from rpp.analysis.results import solutions
from rpp.render.report_tables import ReportTables


@pytest.fixture
def equations():
    chance = random.Random(1)
    lines = ["r = 0.3*r^2 + 0.5", "zero = zero", "endless = endless + 1", "third = 1/3"]
    lines += [
        f"x{i} = {chance.randrange(1, 999)}e{chance.randrange(-320, 20)}*r" for i in range(400)
    ]
    # Bounds that lie next to a short decimal are those where rounding could go astray.
    lines += ["one = 0.2*one^2 + 0.8 + 1e-30*r", *(f"y{i} = {i}e-2*one" for i in range(1, 400))]
    return "\n".join(lines)


@pytest.mark.parametrize("eps", ["1e-2", "1e-6", "1e-9"])
def test_against_rounding_in_fractions(equations, eps, monkeypatch, tmp_path):
    fine = rpp.analyze_source(equations, eps="1e-40").variables
    plain = rpp.analyze_source(equations, eps=eps, optimize="always")
    monkeypatch.setattr(solutions, "MANY", 10)
    report = rpp.analyze_source(equations, eps=eps, optimize="always", certificate=tmp_path / "p")
    assert isinstance(report.variables, solutions.Variables)
    assert (report.status, list(report.variables)) == ("certified", list(plain.variables))
    written = report.to_json()["variables"]
    for name, bounds in report.variables.items():
        assert bounds.lower <= fine[name].upper and fine[name].lower <= bounds.upper
        assert bounds.lower <= plain.variables[name].lower or name == "endless"
        assert bounds.upper >= plain.variables[name].upper
        if name != "endless":
            assert rpp.Interval(*map(Fraction, written[name].values())) == bounds
            assert bounds.upper - bounds.lower <= Fraction(eps) * max(1, bounds.lower)
    labels = [
        [row.label for row in ReportTables(r, 25).variables().entries] for r in (plain, report)
    ]
    assert labels[0] == labels[1]
    assert rpp.verify(tmp_path / "p").status == "certified"
