"""Certified analysis of recursive probabilistic programs.

The `analyze` functions and `verify` each return a `Report`, and `explain` an `Explanation`.
Bad input raises `InputError`.
"""

__version__ = "0.1.0"

# The command imports this module before it can catch Ctrl-C, so nothing is loaded here, not even
# `typing`. Type checkers take any name TYPE_CHECKING to be true.
TYPE_CHECKING = False

_HOMES = {
    ".analysis.api": ("analyze", "analyze_source", "explain", "verify"),
    ".analysis.explain.explanation": ("Explanation",),
    ".analysis.in_memory": ("analyze_grammar", "analyze_system"),
    ".analysis.options": ("Options",),
    ".analysis.report": (
        "Interval",
        "Outcome",
        "Report",
        "Requirement",
        "Reward",
        "Stats",
        "Termination",
    ),
    ".lang.diagnostics": ("Diagnostic", "InputError"),
}

__all__ = [
    "Diagnostic",
    "Explanation",
    "InputError",
    "Interval",
    "Options",
    "Outcome",
    "Report",
    "Requirement",
    "Reward",
    "Stats",
    "Termination",
    "analyze",
    "analyze_grammar",
    "analyze_source",
    "analyze_system",
    "explain",
    "verify",
]

if TYPE_CHECKING:
    from .analysis.api import analyze, analyze_source, explain, verify
    from .analysis.explain.explanation import Explanation
    from .analysis.in_memory import analyze_grammar, analyze_system
    from .analysis.options import Options
    from .analysis.report import Interval, Outcome, Report, Requirement, Reward, Stats, Termination
    from .lang.diagnostics import Diagnostic, InputError
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
