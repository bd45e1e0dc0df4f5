"""What any run does besides computing: it takes the lock and an id, and notes what it stored."""

import hashlib
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from tailrace.errors import TailraceError
from tailrace.home import Home, write_whole

#: Of the checksum in the name of a journal's entry.
CHECK_DIGITS = 16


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
        lock = FileLock(home.root / ".lock", thread_local=False)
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


@dataclass(frozen=True)
class Start:
    """When a run began, in UTC, and its id, which sorts by that."""

    at: datetime
    run_id: str

    @classmethod
    def now(cls) -> "Start":
        at = datetime.now(UTC).replace(tzinfo=None)
        return cls(at, f"{at:%Y%m%d-%H%M%S-%f}-{os.urandom(2).hex()}")


def write_entry(folder: Path, entry: str, parquet: bytes) -> Path:
    """Store an entry of a journal under a name that holds its checksum."""
    path = folder / f"{entry}.{hashlib.sha256(parquet).hexdigest()[:CHECK_DIGITS]}.parquet"
    write_whole(path, parquet)
    return path


@dataclass
class Published:
    """What the warehouse held when it had this checksum."""

    checksum: str = ""
    #: A digest of the declarations of its tables and views, and their names.
    declarations: str = ""
    names: list[str] = field(default_factory=list)
    #: For each table, the version of each file loaded into it.
    versions: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def load(cls, home: Home) -> "Published":
        try:
            return cls(**json.loads(_published_file(home).read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls()

    def save(self, home: Home) -> None:
        # The warehouse is in place by now. Without this the next run only rewrites every table.
        with suppress(OSError):
            write_whole(_published_file(home), json.dumps(asdict(self)).encode())


def _published_file(home: Home) -> Path:
    return home.lake / "_manifests" / "warehouse.json"
