"""What the server and its analysing child process send each other."""

import pickle
import struct
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ....analysis.request.options import DEFAULT_PLAIN_STATES
from ....lang.source.diagnostics import Diagnostic
from ....lang.source.text import Source

HEADER = struct.Struct("!Q")  # the length of the pickle that follows


class Limits(NamedTuple):
    timeout: float = 10
    max_states: int = DEFAULT_PLAIN_STATES


class Job(NamedTuple):
    source: Source
    imports: Mapping[tuple[str, str], Source]
    limits: Limits


class Hint(NamedTuple):
    label: str
    tooltip: str


@dataclass
class Results:
    """Lenses and hints are listed by their offsets in the job's source."""

    lenses: dict[int, list[str]] = field(default_factory=dict)
    hints: dict[int, Hint] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)


def framed(message: Job | Results) -> bytes:
    body = pickle.dumps(message)
    return HEADER.pack(len(body)) + body
