"""The optional parts of rpp, and what to say when one is not installed."""

from importlib.util import find_spec

from ..lang.source.diagnostics import input_error

_MODULES = {"lsp": "pygls", "plot": "matplotlib", "cluster": "distributed"}


def require_extra(extra: str, needed_for: str) -> None:
    if find_spec(_MODULES[extra]) is None:
        # rpp is installed from its source, so the extra has to come from there too.
        help = f"in a clone of rpp, run: pip install '.[{extra}]'"
        raise input_error("missing-extra", f"{needed_for} needs {_MODULES[extra]}", help=help)
