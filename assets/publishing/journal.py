"""Tables that remember the past, and so cannot be recomputed: the run log and the result history.

Each entry is a Parquet file named for its checksum. The warehouse holds a second copy, from which a
lost or damaged entry is written again.
"""

import hashlib
import re
from collections.abc import Collection
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow as pa

from schemas.checks import validate
from tailrace.home import checksum, write_whole
from tailrace.tables.arrow import arrow_schema, to_arrow, to_frame
from tailrace.tables.declare import Table
from tailrace.warehouse.ours import Place
from tailrace.workers.parquet import parquet_bytes, read_parquet

#: Of the checksum in the name of an entry's file.
_CHECK_DIGITS = 16


class Journal:
    """One such table. `entry_sql` is an expression that names the entry a row belongs to."""

    def __init__(self, lake: Path, table: Table, entry_sql: str) -> None:
        self.table, self._folder, self._entry_sql = table, lake / table.name, entry_sql
        self._files: dict[str, Path] = {}
        for path in sorted(self._folder.glob("*.*.parquet"), key=lambda p: p.stat().st_mtime_ns):
            entry, check, _ = path.name.rsplit(".", 2)
            if check == checksum(path)[:_CHECK_DIGITS]:
                self._keep(entry, path)
            else:
                path.unlink()

    @property
    def entries(self) -> list[str]:
        return sorted(self._files)

    @property
    def files(self) -> list[Path]:
        return [self._files[entry] for entry in self.entries]

    def read(self, entry: str) -> pd.DataFrame:
        return to_frame(read_parquet(self._files[entry]))

    def write(self, entry: str, frame: pd.DataFrame) -> None:
        """Add an entry, or replace the one of that name."""
        rows = to_arrow(self.table, frame)
        validate(self.table, rows)
        self._store(entry, rows)

    def keep_only(self, entries: Collection[str]) -> None:
        for entry in self._files.keys() - entries:
            self._files.pop(entry).unlink()

    def restore(self, connection: duckdb.DuckDBPyConnection, ours: Collection[Place]) -> None:
        """Write again the entries that the warehouse has and the lake lacks."""
        schema = arrow_schema(self.table)
        places = Place.spare(self.table.name), Place.usual(self.table.name)
        if not (place := next((each for each in places if each in ours), None)):
            return
        rows = f"FROM {place.sql}"
        try:
            published = connection.execute(f"SELECT DISTINCT {self._entry_sql} FROM ({rows})")
            for (entry,) in published.fetchall():
                if entry not in self._files and re.fullmatch(r"[\w-]+", str(entry)):
                    found = connection.sql(f"{rows} WHERE {self._entry_sql} = ?", params=[entry])
                    self._store(entry, _as(schema, found.to_arrow_table()))
        except duckdb.Error:
            return  # The warehouse's copy is no better than the lake's.

    def _store(self, entry: str, rows: pa.Table) -> None:
        content = parquet_bytes(rows)
        check = hashlib.sha256(content).hexdigest()[:_CHECK_DIGITS]
        write_whole(path := self._folder / f"{entry}.{check}.parquet", content)
        self._keep(entry, path)

    def _keep(self, entry: str, path: Path) -> None:
        if self._files.setdefault(entry, path) != path:
            self._files[entry].unlink()
            self._files[entry] = path


def _as(schema: pa.Schema, rows: pa.Table) -> pa.Table:
    """Give rows today's columns. Those that an earlier release did not keep are null."""
    held = rows.schema.names
    columns = [rows[name] if name in held else pa.nulls(len(rows)) for name in schema.names]
    return pa.table(columns, names=schema.names).cast(schema)
