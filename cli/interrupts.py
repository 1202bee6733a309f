"""Ctrl-C arrives as KeyboardInterrupt, whatever code it hits."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .exit_status import INTERRUPTED

_interrupted = False


@contextmanager
def interruptible() -> Iterator[None]:
    """Watch for Ctrl-C in the block, and ignore it afterwards, when only the exit is left."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = _exit_if_interrupt_was_lost
    try:
        yield
        raise_if_interrupted()
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def raise_if_interrupted() -> None:
    """Restore an interrupt that a library replaced, as extension modules do by ImportError."""
    if _interrupted:
        raise KeyboardInterrupt


def _interrupt(_signal: int, _frame: object) -> None:
    global _interrupted
    _interrupted = True
    raise KeyboardInterrupt


def _exit_if_interrupt_was_lost(unraisable: "sys.UnraisableHookArgs") -> None:
    # In a finaliser or a callback from C, Python would print a traceback and carry on.
    if _interrupted:
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(unraisable)
