"""Running oxidd where it cannot hang or crash the caller.

One of its operations cannot be interrupted, may take minutes, recurses once for each level and aborts
if an allocation fails. So short jobs get a thread with a stack to match, and long ones a process that
can be ended. The caller only waits, and so sees its deadline and Ctrl-C at once.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Any, TypeVar

from faulttree.reduction.bdd.jobs import Job
from faulttree.reduction.budget import Budget

T = TypeVar("T")

_POLL_SECONDS = 0.05
_START_SECONDS = 20
_START = "from faulttree.reduction.bdd.worker import serve; serve()"


class Worker:
    """Runs tasks, one at a time. Use it in a `with`, which ends its process."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._process: subprocess.Popen[bytes] | None = None
        self._can_start = Path(sys.executable or "").name.lower().startswith("python")

    def __enter__(self) -> Worker:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:
                pass

    def run(self, task: Callable[[], T], doing: str, *, levels: int, nodes: float, apart: bool) -> T | None:
        """The result of a task that pickles; None if its process dies, or it is far too slow for its nodes.

        That happens when oxidd's cache thrashes: an operation then runs on without making any.
        """
        self._budget.check(doing)
        # Threads and the allocator reserve addresses beyond any plan, so under a cap any job can abort.
        process = self._started(doing) if apart or self._budget.is_capped else None
        job = Job(partial(_exchange, process, task, levels)) if process else Job(task, levels)
        with suppress(EOFError):
            return self._awaited(job, doing, 5 + 3e-6 * nodes)
        self.close()
        return None

    def _awaited(self, job: Job[T], doing: str, patience: float) -> T:
        end = monotonic() + patience
        try:
            while monotonic() < end:
                if job.wait(_POLL_SECONDS):
                    return job.result()
                self._budget.check(doing)
            raise EOFError
        finally:
            job.abandon()

    def _started(self, doing: str) -> subprocess.Popen[bytes] | None:
        """The process. Where Python cannot be started, as inside another program, threads have to do."""
        if self._can_start and not self._process:
            paths = [str(Path(__file__).parents[3]), *filter(None, sys.path)]
            settings = {"PYTHONPATH": os.pathsep.join(paths), "OPENBLAS_NUM_THREADS": "1"}
            self._can_start = False
            with suppress(OSError, EOFError):
                self._process = process = subprocess.Popen(
                    [sys.executable, "-P", "-c", _START],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | settings,
                )
                greeting = Job(partial(_exchange, process, bool, 0))
                self._can_start = self._awaited(greeting, doing, _START_SECONDS) is False
            if not self._can_start:
                self.close()
        return self._process


def _exchange(process: subprocess.Popen[bytes], task: Callable[[], T], levels: int) -> T:
    """Have the process run a task. EOFError if it gives no answer."""
    assert process.stdin and process.stdout
    try:
        pickle.dump((task, levels), process.stdin)
        process.stdin.flush()
        answer: T | Exception = pickle.load(process.stdout)
    except (OSError, ValueError, pickle.UnpicklingError):
        raise EOFError from None
    if isinstance(answer, Exception):
        raise answer
    return answer


def serve() -> None:
    """The worker process: answers tasks, and ends the moment that its parent is gone."""

    def answer(task: Callable[[], Any]) -> None:
        try:
            try:
                result = task()
            except Exception as error:
                result = error
            pickle.dump(result, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
            sys.stdout.buffer.flush()
        except BaseException:
            os._exit(1)

    try:
        while True:
            task, levels = pickle.load(sys.stdin.buffer)
            Job(partial(answer, task), levels)
    finally:
        os._exit(0)
