"""The options of an analysis, as the Python API takes them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from os import PathLike
from typing import TypedDict

UPDATES = ("newton", "gauss-seidel", "kleene")
OPTIMIZE = ("auto", "always", "never")
GUESSES = ("resolvent", "perron", "relative")
GRAMMAR_FORMATS = ("pcfg", "weighted", "johnson", "weight-last", "bracketed", "table", "bubs")
INPUT_FORMATS = ("rpp", "ppda", "pps", "fpsolve", *GRAMMAR_FORMATS)
LOG_BASES = ("e", "2", "10")
DEFAULT_EPS = Fraction(1, 10**6)
DEFAULT_MAX_STATES, DEFAULT_PLAIN_STATES = 10_000_000, 2_000_000  # in machine code, and in Python

Constant = bool | int | Fraction | float | str


class Options(TypedDict, total=False):
    """Each has the meaning of the command-line option of the same name."""

    eps: Fraction | float | str
    defines: Mapping[str, Constant | Iterable[Constant]]  # an array, or values to sweep or tune
    entry: str | None
    rewards: Sequence[str]
    reach: Sequence[str]
    avoid: Sequence[str]
    input_format: str | None
    start: str | None
    normalize: bool
    log_weights: str | int | None
    ask: Sequence[str]
    distribution: str | None
    require: Sequence[str]
    update: str
    guess: str
    optimize: str
    max_states: int | None
    timeout: float | None
    max_memory: int | str | None
    certificate: str | PathLike[str] | None
    progress: Callable[[str], None] | None
