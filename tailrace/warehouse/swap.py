"""Replacing the warehouse in one step, whoever has it open.

A refresh edits a copy and renames it into place, so a crash leaves the old file whole and readers
keep the file they opened. An analyst who holds the old file for *writing* needs more:

- They can go on creating tables in it. So it is kept, as a hard link in ``warehouse-copies``, and
  each refresh carries their changes over until they close it.
- Their write-ahead log stays at ``tailrace.duckdb.wal``, where it would stop the new file from
  opening. So until they close, ``tailrace.duckdb`` is a symbolic link to the new file, whose own
  log then lies elsewhere.

Where an open file cannot be replaced or linked, as on Windows, the new one waits in
``warehouse-copies/waiting`` and a later refresh puts it in place.
"""

import errno
import json
import os
import shutil
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from tailrace.home import Home, quick_checksum, replacing, write_whole
from tailrace.warehouse.analysts import carry_over, versions
from tailrace.warehouse.convert import NotConvertibleError, convert, needs_converting
from tailrace.warehouse.copier import keep_writers_out, logs_of
from tailrace.warehouse.files import connect, copying, has_logs, remove_logs

_RECORD = "held.json"


@dataclass
class Draft:
    """The next warehouse, open for writing."""

    connection: duckdb.DuckDBPyConnection
    #: Where it lies. Scratch files here go with it.
    folder: Path
    #: Of the file that it was copied from, or empty if a log or a repair has changed that since.
    source_checksum: str
    #: Of the finished file, once the block has ended.
    checksum: str = ""
    #: What the user should be told about their files.
    notices: list[str] = field(default_factory=list)


@dataclass
class _Held:
    """An earlier warehouse that a writer had open when it was replaced."""

    path: Path
    #: True if it was opened as ``tailrace.duckdb`` itself, so that its log lies in the home folder.
    log_in_home: bool
    #: The analyst's objects as they were when last carried over.
    baseline: dict[str, str]
    released: bool = False

    def save(self) -> None:
        record = {"log_in_home": self.log_in_home, "baseline": self.baseline}
        write_whole(self.path.with_name(_RECORD), json.dumps(record).encode())


@contextmanager
def next_warehouse(home: Home, ours: Collection[str], *, damage: str = "") -> Iterator[Draft]:
    """Yield a copy of the warehouse, and put it in place if the block succeeds.

    `ours` names Tailrace's tables and views. Everything else is an analyst's and is kept.
    Given the `damage` that an earlier try met, it sets the warehouse aside and starts empty.
    """
    swap = _Swap(home, ours)
    try:
        swap.tidy()  # A killed run's draft may be what fills the disk.
        with swap.locks:
            with swap.open_copy(damage) as connection:
                connection.execute("SET fsync_mode = 'NONE'")  # It is flushed once, when finished.
                draft = Draft(connection, swap.path.parent, swap.source_checksum, "", swap.notices)
                yield draft
                swap.carry_over_held(connection)
                connection.execute("CHECKPOINT")
                newer_format = needs_converting(connection)
            if newer_format:
                swap.convert()
            draft.checksum = quick_checksum(swap.path)
            swap.put_in_place()
    finally:
        swap.tidy()


class _Swap:
    def __init__(self, home: Home, ours: Collection[str]) -> None:
        self.warehouse, self.copies, self.ours = home.warehouse, home.warehouse_copies, ours
        self.path = self._new_path()
        self.notices: list[str] = []
        self.locks = ExitStack()
        self.held = self._recorded()
        self.newly_held: _Held | None = None
        self.source_checksum = ""
        self.unreadable = False

    def open_copy(self, damage: str) -> duckdb.DuckDBPyConnection:
        source = self.warehouse.resolve() if self.warehouse.is_symlink() else self.warehouse
        # The log in the home folder may be that of an earlier file, as in a copy of a home in use.
        claimed = source == self.warehouse and any(held.log_in_home for held in self.held)
        opened_as = self.path if claimed else source
        try:
            no_writer = self.locks.enter_context(copying(source, opened_as, self.path))
        except (FileNotFoundError, PermissionError) as error:
            if error.filename != str(source):
                raise
            self.unreadable = isinstance(error, PermissionError)
            # With no file to go with it, a log would only stop the new one from opening.
            if not self.unreadable and not any(held.log_in_home for held in self.held):
                remove_logs(self.warehouse)
            return connect(self.path)
        has_log = has_logs(self.path)
        if damage:
            remove_logs(self.path)
            self._set_aside(self.path, f"{source} is damaged and was rebuilt: {damage}")
        elif not has_log:
            self.source_checksum = quick_checksum(self.path)
        connection = self._open_or_set_aside(source)
        # A log without a writer was left by a crash, and is handed over in the same way.
        if has_log or not no_writer:
            baseline = versions(connection, self.ours)
            self.newly_held = _Held(source, source == self.warehouse, baseline, released=no_writer)
        return connection

    def carry_over_held(self, connection: duckdb.DuckDBPyConnection) -> None:
        for held in self.held:
            copy = self._new_path()
            opened_as = self.warehouse if held.log_in_home else held.path
            with copying(held.path, opened_as, copy) as no_writer:
                held.released = no_writer
            try:
                held.baseline = carry_over(connection, copy, held.baseline, self.ours)
            except duckdb.Error as error:
                if held.released:
                    self._set_aside(copy, f"Not all of an analyst's work was carried over: {error}")

    def convert(self) -> None:
        """Rewrite the draft for DuckDB 1.x, unless a writer may yet add what that cannot hold."""
        if not all(held.released for held in self._everyone):
            return
        try:
            convert(self.path, converted := self._new_path())
        except NotConvertibleError as error:
            self.notices.append(
                f"{self.warehouse} stays in a format that DuckDB 1.x cannot open, because the "
                f"older one cannot hold something of yours: {error}"
            )
        else:
            converted.replace(self.path)

    def put_in_place(self) -> None:
        with self.path.open("rb+") as file:
            os.fsync(file.fileno())
        try:
            if self.unreadable:
                # The draft lacks the analyst's tables, so it must not replace the file with them.
                raise PermissionError(errno.EACCES, "it cannot be read")
            if self.newly_held or self.held or self.warehouse.is_symlink():
                self._hand_over()
            else:
                self._rename()
        except OSError as error:
            if not self.path.exists() or error.errno == errno.ENOSPC:
                raise
            if self.warehouse.resolve() == self.path.resolve():
                return  # The link is in place; a later refresh finishes the hand-over.
            waiting = self.copies / "waiting" / self.warehouse.name
            waiting.parent.mkdir(exist_ok=True)
            self.locks.close()
            self.path.replace(waiting)
            self.notices.append(
                f"{self.warehouse} is in use and could not be replaced ({error.strerror}). The new "
                f"results are in {waiting}, which `tailrace query` reads until the next run."
            )
        else:
            shutil.rmtree(self.copies / "waiting", ignore_errors=True)

    def tidy(self) -> None:
        """Delete every copy that is neither the warehouse, nor held, nor waiting."""
        kept = {self.warehouse.resolve().parent, self.copies.resolve() / "waiting"}
        for folder in self.copies.glob("*"):
            if folder.resolve() not in kept and not (folder / _RECORD).exists():
                shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            self.copies.rmdir()

    @property
    def _everyone(self) -> list[_Held]:
        return [*self.held, self.newly_held] if self.newly_held else self.held

    def _rename(self) -> None:
        if sys.platform == "win32":  # There, not even a reader's file can be replaced.
            self.locks.close()
        self.path.replace(self.warehouse)

    def _hand_over(self) -> None:
        everyone = self._everyone
        try:
            self._link()
        except OSError as error:
            if error.errno == errno.ENOSPC or not all(held.released for held in everyone):
                raise
            self._rename()  # This disk has no links, but with every writer gone none is needed.
        for held in everyone:
            if held.released:
                # The record goes first: without its log the file would seem to have lost tables.
                held.path.with_name(_RECORD).unlink(missing_ok=True)
            else:
                held.save()
        if not any(held.log_in_home and not held.released for held in everyone):
            remove_logs(self.warehouse)
            if self.path.exists():
                self._rename()

    def _link(self) -> None:
        """Keep the file that a writer has under a name of its own, and link to the new one."""
        if held := self.newly_held:
            if held.log_in_home:
                held.path = self._new_path()
                held.path.parent.mkdir()
                held.path.hardlink_to(self.warehouse)
            held.save()
        keep_writers_out(self.locks.enter_context(self.path.open("rb")))
        with replacing(self.warehouse) as link:
            link.symlink_to(self.path.relative_to(self.warehouse.parent))

    def _recorded(self) -> list[_Held]:
        found = []
        for record in sorted(self.copies.glob(f"*/{_RECORD}")):
            path = record.with_name(self.warehouse.name)
            if not path.exists() or (self.warehouse.exists() and path.samefile(self.warehouse)):
                record.unlink()  # The hand-over that wrote it did not finish.
                continue
            try:
                found.append(_Held(path, **json.loads(record.read_bytes())))
            except (ValueError, TypeError):
                # Without a baseline, every table that differs is kept in both versions.
                found.append(_Held(path, not (found or has_logs(path)), {}))
        return found

    def _open_or_set_aside(self, source: Path) -> duckdb.DuckDBPyConnection:
        """Open the copy; failing that, without its logs; failing that, start an empty one."""
        for damaged in ([*reversed(logs_of(self.path))], [self.path]):
            try:
                return connect(self.path)
            except duckdb.Error as error:
                self.source_checksum = ""
                for path in filter(Path.exists, damaged):
                    self._set_aside(path, f"{source} did not open and was repaired: {error}")
        return connect(self.path)

    def _set_aside(self, path: Path, why: str) -> None:
        kept = self.warehouse.with_name(f"set-aside-{time.time_ns()}-{path.name}")
        path.replace(kept)
        for log, kept_log in zip(logs_of(path), logs_of(kept), strict=True):
            if log.exists():
                log.replace(kept_log)
        self.notices.append(f"{why} The earlier file is kept as {kept}.")

    def _new_path(self) -> Path:
        # The file keeps its name because DuckDB names the catalog after it, and views may say so.
        folder = f"{time.time_ns()}-{os.urandom(3).hex()}"
        return self.copies / folder / self.warehouse.name
