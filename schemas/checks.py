"""Pandera schemas, derived from the table declarations."""

import math
from functools import cache
from typing import Any

import pyarrow as pa

from tailrace.tables.arrow import SchemaError, to_frame
from tailrace.tables.declare import Column, Table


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
        name=table.name,
    )


def validate(table: Table, rows: pa.Table) -> None:
    """Raise a SchemaError unless `rows` pass the table's pandera schema."""
    if not rows.num_rows:
        return
    import pandera.errors

    try:
        pandera_schema(table).validate(to_frame(rows), inplace=True)
    except pandera.errors.SchemaError as error:
        raise SchemaError(table, " ".join(str(error).split())[:300]) from error
