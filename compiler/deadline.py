"""A deadline for work that is too fine-grained, or too foreign, to look at the budget itself."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TypeVar

T = TypeVar("T")
RETRY_SECONDS = 0.05
LONGEST_ALARM = 1e8  # the system refuses much more


class Overrun(BaseException):
    """Raised at any point of the work. Whatever was under way is half-done, and must be dropped."""


@contextmanager
def hard_deadline(seconds: float) -> Iterator[None]:
    """Needs an alarm signal, so it does nothing on Windows or outside the main thread."""
    is_main = threading.current_thread() is threading.main_thread()
    if seconds == math.inf or not is_main or not hasattr(signal, "setitimer"):
        yield
        return
    previous = signal.signal(signal.SIGALRM, _on_alarm)
    try:
        signal.setitimer(signal.ITIMER_REAL, min(max(seconds, RETRY_SECONDS), LONGEST_ALARM))
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def _on_alarm(_number: int, frame: FrameType | None) -> None:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    if frame is None:
        raise Overrun
    signal.setitimer(signal.ITIMER_REAL, RETRY_SECONDS)  # a half-imported library stays broken


def interruptibly(work: Callable[[], T]) -> T:
    """The result of a long call into C, during which the deadline and Ctrl-C still get through."""
    results: list[T] = []
    failures: list[Exception] = []

    def run() -> None:
        try:
            results.append(work())
        except Exception as failure:
            failures.append(failure)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    thread.join()
    if failures:
        raise failures[0]
    return results[0]
