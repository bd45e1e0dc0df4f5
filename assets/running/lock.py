"""The locks of a home folder, and messages for a folder that cannot be written."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import duckdb
from filelock import FileLock, Timeout

from tailrace.errors import TailraceError
from tailrace.home import Home, remove_scratch_files


@contextmanager
def storage_errors(home: Home) -> Iterator[None]:
    """Turn a full disk or a missing permission into a message."""
    try:
        yield
    except (OSError, duckdb.OperationalError, duckdb.FatalException) as error:
        raise TailraceError(
            f"cannot write to {home.root}: {error}. The last warehouse is whole."
        ) from error


@contextmanager
def locked(home: Home, tell: Callable[[str], None] = lambda _: None) -> Iterator[None]:
    """Keep other runs out of the home folder, and clear up after one that was killed."""
    with storage_errors(home):
        home.prepare()
        lock = _run_lock(home)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            tell("waiting for another run on this home folder")
            lock.acquire()
    try:
        with storage_errors(home):
            home.remove_scratch_files()
        yield
    finally:
        lock.release()


def is_locked(home: Home) -> bool:
    """Say whether a run is under way. Unlike a run's status, the lock is never left by a crash."""
    try:
        with _run_lock(home).acquire(blocking=False):
            return False
    except Timeout:
        return True


@contextmanager
def report_locked(home: Home) -> Iterator[None]:
    """Keep others from writing the report. It reads only the warehouse, so it waits for no run."""
    with storage_errors(home), FileLock(home.cache / "report.lock"):
        remove_scratch_files(home.report)
        yield


def _run_lock(home: Home) -> FileLock:
    return FileLock(home.root / ".lock", thread_local=False)
