"""Rows as Parquet: the form in which they are stored, and travel to workers."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from tailrace.tables.arrow import arrow_schema, to_frame
from tailrace.tables.declare import Table


def parquet_bytes(rows: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    # Against the defaults, this halves the time to write a daily record and quarters that to read.
    texts = [field.name for field in rows.schema if pa.types.is_large_string(field.type)]
    rows = rows.combine_chunks()  # The same rows then give the same bytes.
    pq.write_table(rows, sink, compression="lz4", use_dictionary=texts, write_statistics=False)
    return bytes(sink.getvalue().to_pybytes())


def read_parquet(source: Path | bytes) -> pa.Table:
    content = source if isinstance(source, bytes) else source.read_bytes()
    return pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)


@dataclass(frozen=True)
class Stored:
    """Rows of a table in Parquet files, or in the contents of such files."""

    table: Table
    pieces: tuple[Path | bytes, ...]

    def arrow(self) -> pa.Table:
        if not self.pieces:
            return arrow_schema(self.table).empty_table()
        return pa.concat_tables(map(read_parquet, self.pieces))

    def __call__(self) -> pd.DataFrame:
        return to_frame(self.arrow()) if self.pieces else _no_rows(self.table).copy()

    def portable(self) -> "Stored":
        """Return the same rows in a form that needs no disk."""
        contents = (p if isinstance(p, bytes) else p.read_bytes() for p in self.pieces)
        return Stored(self.table, tuple(contents))


@cache
def _no_rows(table: Table) -> pd.DataFrame:
    return to_frame(arrow_schema(table).empty_table())
