"""Certified analysis of recursive probabilistic programs.

The `analyze` functions and `verify` each return a `Report`, and `explain` an `Explanation`.
Bad input raises `InputError`.
"""

from .version import __version__ as __version__

# The command imports this module before it can catch Ctrl-C, so nothing else is loaded here, not
# even `typing`. Type checkers take any name TYPE_CHECKING to be true.
TYPE_CHECKING = False

_HOMES = {
    ".api.functions": ("analyze", "analyze_source", "explain", "explain_source", "verify"),
    ".api.simulations": ("Simulation", "simulate"),
    ".api.sweeps": ("Crossing", "Sweep", "sweep", "tune"),
    ".api.results": ("Explanation", "Report"),
    ".api.in_memory": ("analyze_grammar", "analyze_system"),
    ".analysis.request.options": ("Options",),
    ".analysis.results.report": (
        "Answer",
        "Bin",
        "Distribution",
        "Interval",
        "Outcome",
        "Requirement",
        "Reward",
        "Stats",
        "Termination",
    ),
    ".lang.source.diagnostics": ("Diagnostic", "InputError"),
}

__all__ = [
    "Answer",
    "Bin",
    "Crossing",
    "Diagnostic",
    "Distribution",
    "Explanation",
    "InputError",
    "Interval",
    "Options",
    "Outcome",
    "Report",
    "Requirement",
    "Reward",
    "Simulation",
    "Stats",
    "Sweep",
    "Termination",
    "analyze",
    "analyze_grammar",
    "analyze_source",
    "analyze_system",
    "explain",
    "explain_source",
    "simulate",
    "sweep",
    "tune",
    "verify",
]

if TYPE_CHECKING:
    from .analysis.request.options import Options
    from .analysis.results.report import (
        Answer,
        Bin,
        Distribution,
        Interval,
        Outcome,
        Requirement,
        Reward,
        Stats,
        Termination,
    )
    from .api.functions import analyze, analyze_source, explain, explain_source, verify
    from .api.in_memory import analyze_grammar, analyze_system
    from .api.results import Explanation, Report
    from .api.simulations import Simulation, simulate
    from .api.sweeps import Crossing, Sweep, sweep, tune
    from .lang.source.diagnostics import Diagnostic, InputError
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
