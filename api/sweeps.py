"""Analyses over ranges of constants: the public side of `rpp sweep` and `rpp tune`."""

import os
from collections.abc import Iterable
from functools import partial
from typing import Unpack

from ..analysis.request.checked_options import bad_option, refuse, settings_of, spelt
from ..analysis.request.options import Options
from ..analysis.sweep import crossing, points, rows, tuning
from ..analysis.sweep.grid import axes_of
from ..analysis.sweep.processes import run_locally, usable_cores
from ..lang.source.decoding import read_source
from ..render.json.crossing import crossing_json
from ..render.json.sweep import sweep_json
from ..render.sweep.spreadsheet import sweep_csv
from ..render.terminal.crossing import crossing_lines
from ..render.terminal.sweep import sweep_diagnostics, sweep_table
from ..render.terminal.text import plain_text
from .results import public_report

ONE_ANALYSIS = ("require", "certificate", "update", "guess", "distribution")


class Sweep(rows.Sweep):
    """`rows` has a `point`, with a value per axis, and a `report` for each analysis."""

    def to_json(self) -> dict[str, object]:
        """The sweep as `rpp sweep --json` prints it."""
        return sweep_json(self)

    def to_csv(self) -> str:
        return sweep_csv(self)

    def __repr__(self) -> str:
        return plain_text(partial(sweep_table, self, False), sweep_diagnostics(self))


class Crossing(crossing.Crossing):
    """`interval` lies between the two `sides`, or is None if there are no two."""

    def to_json(self) -> dict[str, object]:
        """The result as `rpp tune --json` prints it."""
        return crossing_json(self)

    def __repr__(self) -> str:
        return plain_text(partial(crossing_lines, self), self.diagnostics)


def sweep(
    path: str | os.PathLike[str], *, jobs: int | None = None, **options: Unpack[Options]
) -> Sweep:
    """One analysis per combination of the `defines`: lists, or ranges like `"0:1:0.1"`."""
    refuse(options, ONE_ANALYSIS, "a sweep")
    if jobs is not None and jobs < 1:
        raise bad_option("--jobs must be at least 1")
    axes = axes_of(list(_joined(options, ",").items()))
    settings = settings_of(options | Options(defines={}))
    recipe = points.shared_recipe(read_source(path), axes, settings)
    runner = partial(run_locally, processes=jobs or usable_cores())
    found = points.sweep(recipe, axes, settings, runner)
    public = tuple(row._replace(report=public_report(row.report)) for row in found.rows)
    return Sweep(found.file, found.eps, found.axes, public)


def tune(path: str | os.PathLike[str], goal: str, **options: Unpack[Options]) -> Crossing:
    """Two values on either side of the goal, for the one of the `defines` that is `(low, high)`."""
    refuse(options, ONE_ANALYSIS, "tuning")
    options = options | Options(defines=_joined(options, ":"))
    return Crossing(**vars(tuning.tune(read_source(path), goal, options)))


def _joined(options: Options, separator: str) -> dict[str, str]:
    """Each constant's values as the command line would give them."""
    return {
        name: separator.join(map(spelt, value))
        if isinstance(value, Iterable) and not isinstance(value, str)
        else spelt(value)
        for name, value in options.get("defines", {}).items()
    }
