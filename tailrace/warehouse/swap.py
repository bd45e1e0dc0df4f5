"""Replacing the warehouse in one step, whoever has it open.

A refresh edits a copy and renames it into place, so a crash leaves the old file whole and readers
keep the file they opened. An analyst who holds the old file for *writing* needs more:

- They can go on creating tables in it. So it is kept, as a hard link in ``warehouse-copies``, and
  a refresh starts from it if they have changed it. If the warehouse has changed too, nothing is
  merged: theirs is set aside whole once they close it.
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
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from tailrace.home import Home, quick_checksum, replacing, write_whole
from tailrace.warehouse.analysts import work_in
from tailrace.warehouse.convert import NotConvertibleError, convert, needs_converting
from tailrace.warehouse.copier import keep_writers_out, logs_of
from tailrace.warehouse.files import connect, copying, has_logs, remove_logs

_RECORD = "held.json"


@dataclass
class Draft:
    """The next warehouse, open for writing."""

    connection: duckdb.DuckDBPyConnection
    #: Of the file that it was copied from, or empty if a log or a repair has changed that since.
    source_checksum: str
    #: A copy of the warehouse, if the draft was made from an earlier one that an analyst changed.
    superseded: Path | None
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
    #: The analyst's work in it, when that was last taken into the warehouse. None if unknown.
    taken: list[str] | None = None
    #: The work in a warehouse that has nothing which this file lacks.
    replaces: list[str] | None = None
    released: bool = False

    def save(self) -> None:
        record = {"log_in_home": self.log_in_home, "taken": self.taken, "replaces": self.replaces}
        write_whole(self.path.with_name(_RECORD), json.dumps(record).encode())


@contextmanager
def next_warehouse(home: Home, *, damage: str = "") -> Iterator[Draft]:
    """Yield a copy of the warehouse, and put it in place if the block succeeds.

    Given the `damage` that an earlier try met, it sets the warehouse aside and starts empty.
    """
    swap = _Swap(home)
    try:
        swap.tidy()  # A killed run's draft may be what fills the disk.
        with swap.locks:
            swap.copy(damage)
            swap.take_held_work()
            with swap.open() as connection:
                connection.execute("SET fsync_mode = 'NONE'")  # It is flushed once, when finished.
                draft = Draft(connection, swap.source_checksum, swap.superseded, "", swap.notices)
                yield draft
                connection.execute("CHECKPOINT")
                newer_format = needs_converting(connection)
            if newer_format:
                swap.convert()
            swap.settle_held()
            draft.checksum = quick_checksum(swap.path)
            swap.put_in_place()
    finally:
        swap.tidy()


class _Swap:
    def __init__(self, home: Home) -> None:
        self.warehouse, self.copies = home.warehouse, home.warehouse_copies
        self.path = self._new_path()
        self.notices: list[str] = []
        self.locks = ExitStack()
        self.held = self._recorded()
        self.newly_held: _Held | None = None
        self.source_checksum = ""
        self.unreadable = False
        self.superseded: Path | None = None
        #: The analyst's work in the draft, where any file is held.
        self.work: list[str] = []
        #: Each held file whose changes the draft lacks, and a copy of it.
        self.diverged: list[tuple[_Held, Path]] = []

    def copy(self, damage: str) -> None:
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
            return
        has_log = has_logs(self.path)
        if damage:
            remove_logs(self.path)
            self._set_aside(self.path, f"{source} is damaged and was rebuilt: {damage}")
        elif not has_log:
            self.source_checksum = quick_checksum(self.path)
        # A log without a writer was left by a crash, and is handed over in the same way.
        if has_log or not no_writer:
            self.newly_held = _Held(source, source == self.warehouse, released=no_writer)

    def open(self) -> duckdb.DuckDBPyConnection:
        """Open the copy; failing that, without its logs; failing that, start an empty one."""
        for damaged in ([*reversed(logs_of(self.path))], [self.path]):
            try:
                return connect(self.path)
            except duckdb.Error as error:
                self.source_checksum = ""
                for path in filter(Path.exists, damaged):
                    self._set_aside(
                        path, f"{self.warehouse} did not open and was repaired: {error}"
                    )
        return connect(self.path)

    def take_held_work(self) -> None:
        """Make a held file the draft, if it has changed and the warehouse has not."""
        if not self.held and (not self.newly_held or self.newly_held.released):
            return
        self.open().close()
        self.work = work_in(self.path)
        if self.newly_held:
            self.newly_held.taken = self.newly_held.replaces = self.work
        for held in self.held:
            copy = self._new_path()
            opened_as = self.warehouse if held.log_in_home else held.path
            held.released = self.locks.enter_context(copying(held.path, opened_as, copy))
            try:
                theirs = work_in(copy)
            except duckdb.Error:
                self.diverged.append((held, copy))
                continue
            has_it_all = held.replaces is None and set(self.work) <= set(theirs)
            if theirs == self.work:
                held.taken = held.replaces = theirs
            elif theirs == held.taken:
                continue
            elif held.replaces == self.work or has_it_all:
                self.superseded = self.superseded or self.path
                self.path, self.source_checksum = copy, ""
                self.work = held.taken = held.replaces = theirs
            else:
                self.diverged.append((held, copy))

    def settle_held(self) -> None:
        """Note which held files may replace the finished draft, and keep those that diverged."""
        if level := [h for h in self._everyone if h.replaces == self.work and not h.released]:
            published = work_in(self.path)  # Publishing may have reworded the analyst's views.
            for held in level:
                held.replaces = published
        why = (
            f"A connection changed an earlier copy of {self.warehouse}, which has changes of its "
            "own, so it lacks that connection's latest work."
        )
        for held, copy in self.diverged:
            if held.released:
                self._set_aside(copy, why)
            else:
                self.notices.append(
                    f"{why} That is safe in {held.path.parent}. Close the connection, and the next "
                    "run keeps its whole file beside the warehouse."
                )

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
        found: list[_Held] = []
        for record in sorted(self.copies.glob(f"*/{_RECORD}")):
            path = record.with_name(self.warehouse.name)
            if not path.exists() or (self.warehouse.exists() and path.samefile(self.warehouse)):
                record.unlink()  # The hand-over that wrote it did not finish.
                continue
            # A record that is damaged, or of an earlier release, leaves the rest unknown.
            held = _Held(path, log_in_home=not (found or has_logs(path)))
            with suppress(ValueError, TypeError, KeyError):
                saved = json.loads(record.read_bytes())
                held.log_in_home = saved["log_in_home"]
                held.taken, held.replaces = saved["taken"], saved["replaces"]
            found.append(held)
        return found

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
