"""A worker process of this computer, which must not outlive its run."""

import multiprocessing
import os
import signal
import threading
from multiprocessing.connection import Connection, wait

from tailrace.workers.batch import Outcome, compute_packed

_computing = threading.Event()


def end_with_run(stopped: Connection) -> None:
    """Make this worker exit when its parent dies, or in mid-batch once `stopped` can be read."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then stops us.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    parent = multiprocessing.parent_process()
    assert parent, "a worker has a parent"

    def exit_when_orphaned() -> None:
        parent.join()
        os._exit(0)

    def exit_when_stopped() -> None:
        wait([stopped])
        _computing.wait()  # To exit while sending a result would leave the pool waiting for it.
        os._exit(0)

    for watch in (exit_when_orphaned, exit_when_stopped):
        threading.Thread(target=watch, daemon=True).start()


def compute_unless_stopped(packed: bytes) -> list[Outcome]:
    _computing.set()
    try:
        return compute_packed(packed)
    finally:
        _computing.clear()
