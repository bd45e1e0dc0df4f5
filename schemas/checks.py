"""Pandera schemas, derived from the table declarations."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from tailrace.tables.arrow import SchemaError, to_frame
from tailrace.tables.declare import Column, Table

_UNIQUE = "multiple_fields_uniqueness"
_MIDNIGHT = " 00:00:00"


@cache
def pandera_schema(table: Table) -> Any:
    """Build the checks on values. Types are enforced before, by `to_arrow`."""
    import pandera.pandas as pandera

    def checked(column: Column) -> Any:
        checks = [pandera.Check.isin(column.values)] if column.values else []
        if column.kind == "number" or column.ge is not None or column.le is not None:
            # A bound that is not declared is an open one at infinity, so numbers are finite.
            checks.append(
                pandera.Check.in_range(
                    -math.inf if column.ge is None else column.ge,
                    math.inf if column.le is None else column.le,
                    include_min=column.ge is not None,
                    include_max=column.le is not None,
                )
            )
        return pandera.Column(checks=checks, nullable=column.nullable, description=column.comment)

    return pandera.DataFrameSchema(
        {column.name: checked(column) for column in table.columns},
        unique=[column.name for column in table.key],
        report_duplicates="exclude_first",
        name=table.name,
    )


def schema_errors(table: Table, parts: Mapping[str, pa.Table]) -> dict[str, SchemaError]:
    """Check the rows of all `parts` in one call to pandera, and return the error of each bad part.

    Of two parts that hold the same key, the later one is at fault.
    """
    import pandera.errors

    frame = to_frame(pa.concat_tables(parts.values()))
    try:
        pandera_schema(table).validate(frame, lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as errors:
        cases = errors.failure_cases
    else:
        return {}
    cases = cases.assign(index=cases["index"].astype(int))
    owners = np.repeat(list(parts), [len(rows) for rows in parts.values()])[cases["index"]]
    return {
        str(name): SchemaError(table, _described(table, frame, own))
        for name, own in cases.groupby(owners)
    }


def validate(table: Table, rows: pa.Table) -> None:
    """Raise a SchemaError unless `rows` pass the table's pandera schema."""
    for error in schema_errors(table, {table.name: rows}).values():
        raise error


def _described(table: Table, frame: pd.DataFrame, cases: pd.DataFrame) -> str:
    """Word the first of pandera's failure cases. The row's key names its plant, if it has one."""
    first, count = cases.iloc[0], cases["index"].nunique()
    row = frame.iloc[first["index"]]
    key = ", ".join(f"{c.name} {str(row[c.name]).removesuffix(_MIDNIGHT)}" for c in table.key)
    if first["check"] == _UNIQUE:
        problem = "another row has the same key"
    else:
        problem = f"{first['column']} is {first['failure_case']}, which fails {first['check']}"
    others = f" ({count:,} rows fail)" if count > 1 else ""
    return f"at {key}: {problem}{others}"
