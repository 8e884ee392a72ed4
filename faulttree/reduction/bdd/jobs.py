"""Tasks in threads of their own, which can be abandoned, and which are out of oxidd before Python ends.

Python ends a daemon thread that returns from native code during shutdown by unwinding its stack, and
through oxidd's frames that is a segmentation fault.
"""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable
from time import monotonic
from typing import Generic, TypeVar

T = TypeVar("T")

_STARTING = threading.RLock()
_EXIT_SECONDS = 10.0
"""An operation that is still running after this is unlikely to return in the moment that shutdown takes."""


class Job(threading.Thread, Generic[T]):
    """Starts at once. A task that calls oxidd gives its `levels`, and gets a kilobyte of stack for each."""

    def __init__(self, task: Callable[[], T], levels: int | None = None) -> None:
        super().__init__(name="faulttree diagram", daemon=True)
        self.calls_oxidd = levels is not None
        self.is_abandoned = False
        self._task = task
        self._outcome: list[T] = []
        self._error: BaseException | None = None
        self._done = threading.Event()  # after Ctrl-C in `join`, a running thread can pass for ended
        with _STARTING:
            usual = threading.stack_size(min(2 + (levels or 0) // 1024, 255) * 2**20)
            try:
                self.start()
            except RuntimeError:
                raise MemoryError from None
            finally:
                threading.stack_size(usual)

    def run(self) -> None:
        try:
            self._outcome.append(self._task())
        except BaseException as error:
            # The traceback would keep an abandoned task's diagrams in memory.
            self._error = error.with_traceback(None) if self.is_abandoned else error
        self._done.set()

    def wait(self, seconds: float) -> bool:
        """Whether the task has ended."""
        return self._done.wait(seconds)

    def abandon(self) -> None:
        """The task ends at its next `stop_if_abandoned`."""
        self.is_abandoned = True

    def result(self) -> T:
        if self._error:
            raise self._error
        return self._outcome.pop()


def stop_if_abandoned() -> None:
    """A task calls this between operations. SystemExit also ends, in silence, a thread that waits for it."""
    job = threading.current_thread()
    if isinstance(job, Job) and job.is_abandoned:
        raise SystemExit


@atexit.register
def _leave_oxidd() -> None:
    _STARTING.acquire()  # for good: from now on only this thread can start a job
    jobs = [each for each in threading.enumerate() if isinstance(each, Job) and each.calls_oxidd]
    for job in jobs:
        job.abandon()
    end = monotonic() + _EXIT_SECONDS
    for job in jobs:
        job.wait(end - monotonic())
