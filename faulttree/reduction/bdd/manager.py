"""An oxidd manager with a node limit, and the way out of it into numpy arrays."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager

from faulttree.diagnostics import LimitError
from faulttree.reduction.circuit_network import Diagram

BYTES_PER_NODE = 44
"""A node, its place in the unique table as that grows, and its share of the operation cache."""
BYTES_PER_KEPT_NODE = 160
"""A node of a finished diagram, at the peak of its export or of its circuit's backward pass."""

_MOST_CACHE_ENTRIES = 2**23
_STACK_SETTING = "OXIDD_STACK_SIZE"
_SETTING_LOCK = threading.Lock()


class Manager:
    """Diagrams with complement edges, in which variable i stands at level i.

    Past its limit it raises MemoryError. It does so before oxidd would start to collect garbage in
    the background, which would make the outcome depend on timing.
    """

    def __init__(self, levels: int, limit: int, *, collecting: bool = False) -> None:
        cache = limit if limit <= 2**19 else min(1 << (limit.bit_length() - 2), _MOST_CACHE_ENTRIES)
        # oxidd reserves a gigabyte of stack for a pool thread, which a single-threaded manager never uses.
        with _SETTING_LOCK:
            preset = _STACK_SETTING in os.environ
            os.environ.setdefault(_STACK_SETTING, str(2**20))
            try:
                self._manager = BCDDManager(limit + limit // 8 + 64, cache, 1)
            finally:
                if not preset:
                    del os.environ[_STACK_SETTING]
        self._manager.add_vars(levels)
        self._limit = limit
        self._collect_at = limit // 2 if collecting else limit
        self._collections = 0
        self._nodes = self.peak = levels
        self.true, self.false = self._manager.true(), self._manager.false()
        self.variables = [self._manager.var(level) for level in range(levels)]

    def growth(self) -> int:
        """The nodes made since the last call. Call it after each operation: it also keeps the limit."""
        before, self._nodes = self._nodes, self._manager.approx_num_inner_nodes()
        made, self.peak = self._nodes - before, max(self.peak, self._nodes)
        if self._nodes > self._limit or self._manager.gc_count() > self._collections:
            raise MemoryError
        if self._nodes > self._collect_at:
            self._manager.gc()
            self._nodes, self._collections = self._manager.approx_num_inner_nodes(), self._manager.gc_count()
            self._collect_at = max(self._nodes + self._limit // 8, (self._nodes + self._limit) // 2)
        return made

    def flattened(self, function: BCDDFunction) -> Diagram:
        """The diagram as arrays. Reading oxidd's DDDMP text is many times faster than a walk from Python."""
        try:
            with _scratch_file() as path:
                self._manager.export_dddmp(path, [function], ascii=True)
                return _read_dddmp(path)
        except OSError as error:
            hint = "free some disk space, or name another folder in TMPDIR"
            raise LimitError(f"cannot write a temporary file: {error.strerror or error}", hint=hint) from None


@contextmanager
def _scratch_file() -> Iterator[Path]:
    """Where the system can, a file in memory, which no sudden end leaves behind."""
    if hasattr(os, "memfd_create") and Path("/proc/self/fd").is_dir():
        with open(os.memfd_create("diagram"), "rb") as file:
            yield Path(f"/proc/self/fd/{file.fileno()}")
    else:
        from tempfile import TemporaryDirectory

        with TemporaryDirectory(prefix="faulttree-") as folder:
            yield Path(folder, "diagram")


def _read_dddmp(path: Path) -> Diagram:
    """Rows are `id variable high low`, deepest first. Id 1 is true, and a minus sign complements."""
    with path.open("rb") as file:
        header = {}
        while (words := file.readline().split()) and words[0] != b".nodes":
            header[words[0]] = words[1:]
        file.readline()
        body, end, _ = file.read().rpartition(b".end")
    if not end:
        raise OSError("it was cut short")
    rows = np.fromstring(body, dtype=np.int32, sep=" ").reshape(-1, 4)
    levels = np.array(list(map(int, header[b".permids"])), dtype=np.int32)
    ids = rows[:, 2], rows[:, 3], np.array([int(header[b".rootids"][0])], dtype=np.int32)
    high, low, root = (2 * np.abs(each) - 2 + ((each < 0) ^ (np.abs(each) == 1)) for each in ids)
    return Diagram(levels[rows[:, 1]], high, low, int(root[0]))
