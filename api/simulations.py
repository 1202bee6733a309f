"""Estimates from random runs: the public side of `rpp simulate`."""

import os
from functools import partial
from typing import Unpack

from ..analysis.request.checked_options import refuse, settings_of
from ..analysis.request.options import Options
from ..analysis.simulation import summary
from ..analysis.simulation.sampling import Sampling
from ..analysis.simulation.sources import simulate_source
from ..lang.source.decoding import read_source
from ..render.json.simulation import simulation_json
from ..render.terminal.simulation import estimates
from ..render.terminal.text import plain_text
from .results import PRINTED_ROWS

FOR_PROOFS = ("ask", "distribution", "require", "certificate", "eps", "timeout", "max_states")


class Simulation(summary.Simulation):
    """Estimates with confidence intervals. Nothing in it is proved."""

    def to_json(self) -> dict[str, object]:
        """The simulation as `rpp simulate --json` prints it."""
        return simulation_json(self)

    def __repr__(self) -> str:
        return plain_text(partial(estimates, self, PRINTED_ROWS), self.diagnostics)


def simulate(
    path: str | os.PathLike[str],
    *,
    runs: int | None = None,
    seed: int | None = None,
    steps: int = summary.DEFAULT_STEPS,
    **options: Unpack[Options],
) -> Simulation:
    """Random runs of a program, or random sentences of a grammar."""
    refuse(options, FOR_PROOFS, "a simulation")
    sampling = Sampling(runs, seed, steps, options.get("progress"))
    found = simulate_source(read_source(path), settings_of(options).shape, sampling)
    return Simulation(**vars(found))
