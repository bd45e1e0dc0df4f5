"""Rows in the types that their table declares."""

from functools import cache

import pandas as pd
import pyarrow as pa

from tailrace.errors import TailraceError
from tailrace.tables.declare import Kind, Table

_ARROW_TYPES: dict[Kind, pa.DataType] = {
    "text": pa.large_string(),
    "number": pa.float64(),
    "integer": pa.int64(),
    "flag": pa.bool_(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
}


class SchemaError(TailraceError):
    """Rows do not meet their table's declaration."""

    def __init__(self, table: Table, problem: str) -> None:
        super().__init__(f"table {table.name}: {problem}")
        self.table = table


@cache
def arrow_schema(table: Table) -> pa.Schema:
    return pa.schema([(column.name, _ARROW_TYPES[column.kind]) for column in table.columns])


def to_arrow(table: Table, frame: pd.DataFrame) -> pa.Table:
    """Give `frame` the declared types and column order. It must have exactly those columns."""
    schema = arrow_schema(table)
    if not len(frame):
        return schema.empty_table()
    if difference := set(frame.columns) ^ set(schema.names):
        raise SchemaError(table, f"missing or undeclared columns {sorted(difference)}")
    arrays = []
    for field in schema:
        try:
            arrays.append(pa.array(frame[field.name], from_pandas=True).cast(field.type))
        except (pa.ArrowException, OverflowError) as error:
            raise SchemaError(table, f"column {field.name}: {error}") from error
    return pa.Table.from_arrays(arrays, schema=schema)


def to_frame(rows: pa.Table) -> pd.DataFrame:
    """Convert stored rows to pandas: dates as datetime64, and integers with nulls as floats."""
    return rows.to_pandas(date_as_object=False, use_threads=False)
