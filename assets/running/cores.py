"""A `ProcessPoolExecutor` on this computer's cores."""

import gc
import multiprocessing
import os
import sys
import threading
import warnings
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from typing import Any

from tailrace.errors import TailraceError
from tailrace.workers.batch import Batch, Outcome
from tailrace.workers.process import compute_unless_stopped, end_with_run

#: Past this, the one process that checks and stores their rows cannot keep up.
_MOST_BY_DEFAULT = 16
_KILLED = (
    "a worker process was killed, perhaps for want of memory. Run again to go on from here; "
    "TAILRACE_WORKERS=1 uses the least."
)


def worker_count() -> int:
    """Return ``TAILRACE_WORKERS``, else the number of cores that this process may use."""
    if given := os.environ.get("TAILRACE_WORKERS", "").strip():
        if not given.isdecimal() or int(given) < 1:
            raise TailraceError(f"TAILRACE_WORKERS should be a whole number from 1, not {given!r}")
        return int(given)
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


def can_fork() -> bool:
    """A forked worker has our imports for nothing, but another thread's locks would be stuck."""
    return sys.platform == "linux" and threading.active_count() == 1


class Cores:
    """Processes that compute batches. They write no file, and end with the run however it ends."""

    def __init__(self, size: int) -> None:
        self.size = size
        context = _context()
        self._stopped, self._stop = context.Pipe(duplex=False)
        self._pool = ProcessPoolExecutor(size, context, end_with_run, (self._stopped,))
        gc.freeze()  # Else a worker's first search for cycles would copy every page that we share.
        with warnings.catch_warnings():
            # The threads that Python warns of are the idle ones of Arrow's and DuckDB's pools.
            warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
            self._pool.submit(os.getpid)  # The pool forks at its first task, which must be now.

    def submit(self, batch: Batch) -> Future[list[Outcome]]:
        try:
            return self._pool.submit(compute_unless_stopped, batch.packed(portable=False))
        except BrokenExecutor:
            raise TailraceError(_KILLED) from None

    def result(self, future: Future[list[Outcome]]) -> list[Outcome]:
        try:
            return future.result()
        except BrokenExecutor:
            raise TailraceError(_KILLED) from None

    def close(self) -> None:
        self._stop.send_bytes(b"stop")
        self._pool.shutdown(cancel_futures=True)


def _context() -> Any:
    if can_fork():
        return multiprocessing.get_context("fork")
    if sys.platform == "win32":
        return multiprocessing.get_context("spawn")
    # A fresh process imports the library once, and the workers are forked from that.
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(
        [n for n in list(sys.modules) if n.startswith("tailrace.stages.")]
    )
    return context
