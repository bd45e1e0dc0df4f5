"""A command's run when nothing at all has changed: it is logged, and no stage is even imported.

Any difference, however harmless, is left to the stages' own fingerprints to judge.
"""

import os
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path

import duckdb

from assets.digests import digest, stamp
from assets.ledger import Published, Start, storage_errors, write_entry
from tailrace.home import Home, files_in, quick_checksum, write_whole
from tailrace.warehouse.files import has_logs, literal
from tailrace.warehouse.swap import next_warehouse

_INSTALLED_IN = Path(__file__).parents[1]


class Watch:
    """The inputs and the code as they were before a run. It needs the home folder's lock."""

    def __init__(self, home: Home) -> None:
        self._home, self._note = home, home.cache / "unchanged"
        files = [home.settings_file, *files_in(home.inputs), *files_in(home.fetched)]
        self._causes = [
            [(str(path), quick_checksum(path)) for path in files],
            [_stamps(_INSTALLED_IN / package) for package in ("tailrace", "schemas", "assets")],
            # A library's folder is named for its version.
            [sorted(p.name for p in Path(entry).glob("*.dist-info")) for entry in sys.path],
            sys.version,
            date.today().isoformat(),
        ]

    def remember(self) -> None:
        """Note that a run on them has ended with nothing to tell the user."""
        with suppress(OSError):
            write_whole(self._note, self._state())

    def log_if_unchanged(self, start: Start) -> list[str] | None:
        """If all is as remembered, log a run that reused everything, and return its notices."""
        home = self._home
        try:
            if self._note.read_bytes() != self._state():
                return None
        except OSError:
            return None
        if has_logs(home.warehouse) or home.warehouse_copies.exists():
            return None  # An analyst is at work in it.
        with storage_errors(home):
            try:
                notices = _log_again(home, start)
            except (_ChangedError, duckdb.Error):
                return None
        self.remember()
        return notices

    def _state(self) -> bytes:
        return digest(
            [self._causes, _stamps(self._home.lake), stamp(self._home.warehouse)]
        ).encode()


class _ChangedError(Exception):
    """The warehouse is not the one that was published."""


def _stamps(folder: Path) -> list[object]:
    found: list[object] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        found += [(name, stamp(f"{parent}/{name}")) for name in sorted(names)]
    return found


def _log_again(home: Home, start: Start) -> list[str]:
    published = Published.load(home)
    with next_warehouse(home, published.names) as draft:
        if not draft.source_checksum or draft.source_checksum != published.checksum:
            raise _ChangedError
        rows = draft.folder / "run.parquet"
        draft.connection.execute(
            f"""
            CREATE TEMPORARY TABLE again AS SELECT * REPLACE (
                {literal(start.run_id)} AS run_id, TIMESTAMP {literal(str(start.at))} AS started_at,
                'reused' AS action, NULL::DOUBLE AS seconds, NULL::BIGINT AS plants_computed
            ) FROM last_run;
            INSERT INTO run_log FROM again;
            COPY again TO {literal(str(rows))}
            """
        )
        entry = write_entry(home.lake / "run_log", start.run_id, rows.read_bytes())
    published.checksum = draft.checksum
    published.versions["run_log"].append(entry.name)
    published.save(home)
    return draft.notices
