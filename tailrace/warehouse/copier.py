"""A program that copies a DuckDB file and its logs, then keeps writers out until its input ends.

It has a process of its own because POSIX locks belong to processes. In a notebook that holds the
warehouse, the connection's lock could not be seen, and closing any handle on the file would drop
it. It imports the standard library alone, so as to start at once.
"""

import json
import os
import shutil
import sys
from pathlib import Path
from typing import BinaryIO

_COPY_ATTEMPTS = 20
#: A commit made during a checkpoint goes to the second log. Recovery merges the two in the third.
_LOG_SUFFIXES = (".wal", ".wal.checkpoint", ".wal.recovery")


def logs_of(database: Path) -> list[Path]:
    """Return the paths that a database's write-ahead logs may have."""
    return [database.with_name(database.name + suffix) for suffix in _LOG_SUFFIXES]


def keep_writers_out(file: BinaryIO) -> bool:
    """Take the lock that DuckDB's readers take, until `file` closes; False if a writer has it."""
    if sys.platform == "win32":  # There, a file that a writer holds does not open at all.
        return True
    import fcntl

    try:
        fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _state(file: BinaryIO, logs: list[Path]) -> list[int | None]:
    """Differs after a checkpoint has begun, written or ended, but not after a mere commit."""
    state: list[int | None] = [os.fstat(file.fileno()).st_mtime_ns]
    for log in logs:
        try:
            state.append(log.stat().st_ino)
        except FileNotFoundError:
            state.append(None)
    return state


def _copy(file: BinaryIO, logs: list[Path], target: Path) -> None:
    """Copy an open database file and its logs, again if a writer's checkpoint came between."""
    for _ in range(_COPY_ATTEMPTS):
        before = _state(file, logs)
        file.seek(0)
        with target.open("wb") as copy:
            shutil.copyfileobj(file, copy, 1 << 20)
        for log, target_log in zip(logs, logs_of(target), strict=True):
            try:
                shutil.copyfile(log, target_log)
            except FileNotFoundError:
                target_log.unlink(missing_ok=True)
        if _state(file, logs) == before:
            return


def _main(source: Path, opened_as: Path, target: Path) -> None:
    try:
        with source.open("rb") as file:
            no_writer = keep_writers_out(file)
            _copy(file, logs_of(opened_as), target)
            print(json.dumps(no_writer), flush=True)
            sys.stdin.read()
    except OSError as error:
        print(json.dumps([error.errno, error.strerror, error.filename]), flush=True)


if __name__ == "__main__":
    _main(*map(Path, sys.argv[1:]))
