"""Stops work that is too fine-grained, or too foreign, to look at the budget itself."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from types import FrameType
from typing import TypeVar

from .budget import MEMORY, SECONDS_BETWEEN_LOOKS, TIME, Budget

T = TypeVar("T")
# Work that looks at the budget gets this much to stop by itself, and so to keep what it has proved.
GRACE_SHARE, GRACE_SECONDS = 0.1, 0.3
RETRY_SECONDS = 0.05
LONGEST_ALARM = 1e8  # the system refuses much more


class Overrun(BaseException):
    """Raised at any point of the work. Whatever was under way is half-done, and must be dropped."""

    def __init__(self, limit: str = TIME) -> None:
        self.limit = limit


@contextmanager
def enforced(budget: Budget) -> Iterator[None]:
    """Raises Overrun, once for each limit. Without signals, only a failed allocation does that."""
    seconds = budget.remaining * (1 + GRACE_SHARE) + GRACE_SECONDS
    with memory_errors_as_overruns(), hard_deadline(seconds), _memory_watch(budget):
        yield


@contextmanager
def memory_errors_as_overruns() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise Overrun(MEMORY) from None


@contextmanager
def hard_deadline(seconds: float) -> Iterator[None]:
    if seconds == math.inf or not _has_signals():
        yield
        return
    first = min(max(seconds, RETRY_SECONDS), LONGEST_ALARM)
    with _timer(signal.ITIMER_REAL, signal.SIGALRM, first, RETRY_SECONDS, lambda: True, TIME):
        yield


@contextmanager
def _memory_watch(budget: Budget) -> Iterator[None]:
    """Its timer counts processor time, which leaves the alarm to the program that calls rpp."""
    if not _has_signals():
        yield
        return

    def is_over() -> bool:
        return budget.bytes_left < -GRACE_SHARE * budget.bytes_allowed

    period = SECONDS_BETWEEN_LOOKS
    with _timer(signal.ITIMER_VIRTUAL, signal.SIGVTALRM, period, period, is_over, MEMORY):
        yield


@contextmanager
def _timer(
    timer: int, number: int, first: float, period: float, is_over: Callable[[], bool], limit: str
) -> Iterator[None]:
    """A timer that was running goes on afterwards."""
    is_armed = True

    def look(_number: int, frame: FrameType | None) -> None:
        nonlocal is_armed
        if is_armed and is_over() and not _is_importing(frame):
            is_armed = False
            raise Overrun(limit)

    start, (delay, interval) = perf_counter(), signal.getitimer(timer)
    previous = signal.signal(number, look)
    try:
        signal.setitimer(timer, first, period)
        yield
    finally:
        is_armed = False
        signal.setitimer(timer, 0)
        signal.signal(number, signal.SIG_IGN)  # discards a last one that is still on its way
        signal.signal(number, previous or signal.SIG_DFL)
        if delay:
            signal.setitimer(timer, max(delay - (perf_counter() - start), period), interval)


def _has_signals() -> bool:
    return hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()


def _is_importing(frame: FrameType | None) -> bool:
    """A half-imported library stays broken."""
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None


def interruptibly(work: Callable[[], T]) -> T:
    """The result of a long call into C, during which the budget and Ctrl-C still get through."""
    results: list[T] = []
    failures: list[Exception] = []

    def run() -> None:
        try:
            results.append(work())
        except Exception as failure:
            failures.append(failure)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while thread.is_alive():  # a signal that goes to the busy thread does not wake this one
        thread.join(SECONDS_BETWEEN_LOOKS)
    if failures:
        raise failures[0]
    return results[0]
