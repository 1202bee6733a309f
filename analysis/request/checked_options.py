"""The options of an analysis, checked and with their defaults filled in."""

import math
import os
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...compiler.problem import Shape
from ...lang.source.decimals import fraction_text
from ...lang.source.diagnostics import InputError, did_you_mean, input_error
from ...lang.source.literals import abbreviate, parse_number
from .options import (
    DEFAULT_EPS,
    DEFAULT_MAX_STATES,
    DEFAULT_PLAIN_STATES,
    GUESSES,
    INPUT_FORMATS,
    LOG_BASES,
    OPTIMIZE,
    UPDATES,
    Options,
)
from .questions import questions_in
from .requirements import Required, parse_required

FINEST_EPS = Fraction(1, 10**2000)
LEAST_MEMORY = 1 << 20
SIZE = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,20})?) ?(?:([KMGT])(?:i?B)?|B?)", re.I | re.ASCII)


class Settings(NamedTuple):
    shape: Shape = Shape()
    eps: Fraction = DEFAULT_EPS
    update: str = UPDATES[0]
    guess: str = GUESSES[0]
    max_states: int = DEFAULT_MAX_STATES
    timeout: float | None = None
    certificate: str | None = None
    progress: Callable[[str], None] | None = None
    required: Sequence[Required] = ()
    whole_model: bool = False  # no truncation, unless a budget forces one
    max_memory: int | None = None  # in bytes
    optimize: str = OPTIMIZE[0]
    plain_states: int | None = None  # a lower `max_states`, should Python have to explore


def settings_of(options: Options) -> Settings:
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {name!r}")
    max_states, timeout = options.get("max_states"), options.get("timeout")
    if max_states is not None and not max_states >= 1:
        raise bad_option("--max-states must be at least 1")
    if timeout is not None and not 0 < timeout < math.inf:
        raise bad_option("--timeout must be a positive number of seconds")
    certificate, input_format = options.get("certificate"), options.get("input_format")
    required = list(map(parse_required, distinct(options.get("require", ()))))
    compared = [each.question for each in required if each.question]
    means = [term.name for q in compared if q.function == "expectation" for term in q.rewards()]
    rewards = [*distinct(options.get("rewards", ())), *means]
    shape = Shape(
        defines={name: spelt(value) for name, value in options.get("defines", {}).items()},
        entry=options.get("entry"),
        reach=distinct(options.get("reach", ())),
        avoid=distinct(options.get("avoid", ())),
        rewards=distinct(rewards),
        input_format=input_format and one_of(INPUT_FORMATS, "--input-format", input_format),
        start=options.get("start"),
        normalize=bool(options.get("normalize")),
        log_weights=log_base(options.get("log_weights")),
        ask=distinct(options.get("ask", ())),
        distribution=one_name(options.get("distribution")),
        compared=distinct([question.text for question in compared]),
    )
    questions_in(shape)  # a mistake in one is found before any work is done
    return Settings(
        shape,
        tolerance(options.get("eps", DEFAULT_EPS)),
        one_of(UPDATES, "--update", options.get("update", UPDATES[0])),
        one_of(GUESSES, "--guess", options.get("guess", GUESSES[0])),
        int(max_states or DEFAULT_MAX_STATES),
        timeout,
        None if certificate is None else os.fspath(certificate),
        options.get("progress"),
        required,
        max_memory=size_in_bytes(options.get("max_memory")),
        optimize=one_of(OPTIMIZE, "--optimize", options.get("optimize", OPTIMIZE[0])),
        plain_states=None if max_states else DEFAULT_PLAIN_STATES,
    )


def tolerance(value: Fraction | float | str) -> Fraction:
    try:
        eps = parse_number(spelt(value))
    except InputError as error:
        raise bad_option(f"--eps: {error.diagnostics[0].message}", "try --eps 1e-9") from None
    if not FINEST_EPS <= eps <= 1:
        raise bad_option(f"--eps must be between 1e-2000 and 1, not {abbreviate(spelt(value))}")
    return eps


def one_name(value: object) -> str | None:
    if value is not None and not isinstance(value, str):
        raise TypeError("distribution takes one name, such as 'nodes' or 'return'")
    return value and value.strip()


def log_base(value: str | int | None) -> str | None:
    return None if value is None else one_of(LOG_BASES, "--log-weights", str(value))


def size_in_bytes(value: int | str | None) -> int | None:
    if value is None:
        return None
    match = SIZE.fullmatch(str(value).strip())
    size = Fraction(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper()) if match else 0
    if size < LEAST_MEMORY:
        message = f"--max-memory must be a size of at least 1M, not `{abbreviate(str(value))}`"
        raise bad_option(message, "write it with a unit, such as 500M or 4G")
    return int(size)


def spelt(value: object) -> str:
    """A value as the command line would give it. The float 0.1 means a tenth."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(spelt, value))}]"
    return fraction_text(Fraction(value)) if isinstance(value, int | Fraction) else str(value)


def distinct(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))


def one_of(choices: Sequence[str], option: str, value: str) -> str:
    if value not in choices:
        message = f"{option} is one of {', '.join(choices)}, not `{abbreviate(value)}`"
        raise bad_option(message, did_you_mean(value, choices))
    return value


def bad_option(message: str, help: str | None = None) -> InputError:
    return input_error("bad-option", message, help=help)


def refuse(options: Options, names: Sequence[str], job: str) -> None:
    for name in filter(options.get, names):
        raise bad_option(f"the option `{name}` means nothing for {job}")
