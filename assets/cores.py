"""Worker processes on this computer's cores."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
import warnings
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing.connection import Connection
from queue import LifoQueue
from typing import Any

from tailrace.errors import TailraceError
from tailrace.workers.batch import Batch, Outcome, compute_packed

#: Past this, the one process that checks and stores their rows cannot keep up.
_MOST_BY_DEFAULT = 16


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
    """Processes that compute batches. They write no file, and die with this one however it ends."""

    def __init__(self, size: int) -> None:
        self.size = size
        context = _context()
        self._processes = []
        # The last to finish is the next to be used: it has the imports and arguments at hand.
        self._idle: LifoQueue[Connection] = LifoQueue()
        gc.freeze()  # Else a worker's first search for cycles would copy every page that we share.
        for _ in range(size):
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,))
            with warnings.catch_warnings():
                # The threads that Python warns of are the idle ones of Arrow's and DuckDB's pools.
                warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
                process.start()
            theirs.close()
            self._processes.append(process)
            self._idle.put(ours)
        self._messengers = ThreadPoolExecutor(size)

    def submit(self, batch: Batch) -> Future[list[Outcome]]:
        return self._messengers.submit(self._exchange, batch.packed(portable=False))

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        self._messengers.shutdown(cancel_futures=True)
        for process in self._processes:
            process.join()
        while not self._idle.empty():
            self._idle.get().close()

    def _exchange(self, packed: bytes) -> list[Outcome]:
        worker = self._idle.get()
        try:
            worker.send_bytes(packed)
            reply: list[Outcome] | str = worker.recv()
        except (EOFError, OSError):
            raise TailraceError(
                "a worker process was killed, perhaps for want of memory. Run again to go on from "
                "here; TAILRACE_WORKERS=1 uses the least."
            ) from None
        finally:
            self._idle.put(worker)
        if isinstance(reply, str):
            raise RuntimeError(f"in a worker process:\n{reply}")
        return reply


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


def _serve(parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then kills us.
    threading.Thread(target=_die_with_parent, daemon=True).start()
    try:
        while True:
            packed = parent.recv_bytes()
            try:
                reply: list[Outcome] | str = compute_packed(packed)
            except Exception:
                reply = traceback.format_exc()
            parent.send(reply)
    except (EOFError, OSError):
        os._exit(0)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
