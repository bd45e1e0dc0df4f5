"""Rows in the types that their table declares."""

from collections.abc import Mapping
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from tailrace.errors import TailraceError
from tailrace.tables.declare import Kind, Table

#: Rows as a DataFrame or, more cheaply, as an array or list for each column. NaN and None are null.
Columns: TypeAlias = pd.DataFrame | Mapping[str, Any]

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


def to_arrow(table: Table, rows: Columns) -> pa.Table:
    """Give `rows` the declared types and column order. They must have exactly those columns."""
    schema, columns = arrow_schema(table), dict(rows.items())
    if not any(map(len, columns.values())):
        return schema.empty_table()
    if table.omits_nulls:
        nulls = [None] * len(next(iter(columns.values())))
        columns = {column.name: nulls for column in table.columns if column.nullable} | columns
    if difference := columns.keys() ^ set(schema.names):
        raise SchemaError(table, f"missing or undeclared columns {sorted(difference)}")
    if len(set(map(len, columns.values()))) > 1:
        raise SchemaError(table, "its columns differ in length")
    arrays = []
    for field in schema:
        try:
            arrays.append(_array(columns[field.name], field.type))
        except (pa.ArrowException, OverflowError) as error:
            raise SchemaError(table, f"column {field.name}: {error}") from error
    return pa.Table.from_arrays(arrays, schema=schema)


def _array(values: Any, kind: pa.DataType) -> pa.Array:
    if isinstance(values, pd.Series) and isinstance(values.dtype, np.dtype):
        values = values.to_numpy()  # Arrow takes several times longer to look into a Series.
    array = pa.array(values, from_pandas=True)
    return array if array.type == kind else array.cast(kind)


def to_frame(rows: pa.Table) -> pd.DataFrame:
    """Convert stored rows to pandas: dates as datetime64, and integers with nulls as floats."""
    return rows.to_pandas(date_as_object=False, use_threads=False)
