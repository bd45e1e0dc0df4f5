"""Pandera schemas, derived from the table declarations."""

import math
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from tailrace.tables.arrow import SchemaError, to_frame
from tailrace.tables.declare import Column, Table


@cache
def pandera_schema(table: Table) -> Any:
    """Build the checks on values. Types are enforced before, by `to_arrow`."""
    import pandera.pandas as pandera

    def checked(column: Column) -> Any:
        checks = [pandera.Check.isin(column.values)] if column.values else []
        if _is_ranged(column):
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


def _is_ranged(column: Column) -> bool:
    return column.kind == "number" or column.ge is not None or column.le is not None


def validate(table: Table, rows: pa.Table, *, computed: bool = False) -> None:
    """Raise a SchemaError unless `rows` pass the table's pandera schema.

    Rows that Tailrace has `computed` go to pandera only if `surely_valid` cannot vouch for them.
    """
    if not rows.num_rows or (computed and surely_valid(table, rows)):
        return
    import pandera.errors

    try:
        pandera_schema(table).validate(to_frame(rows), inplace=True)
    except pandera.errors.SchemaError as error:
        raise SchemaError(table, " ".join(str(error).split())[:300]) from error


def surely_valid(table: Table, rows: pa.Table) -> bool:
    """Say, some thirty times sooner than pandera, that it would find nothing wrong with `rows`.

    Pandera takes 2 ms a column however few the rows, which over all tables is longer than a small
    fleet's calculations.
    """
    columns = zip(table.columns, rows.columns, strict=True)
    return all(_within_bounds(*each) for each in columns) and _keys_differ(table, rows)


def _within_bounds(column: Column, values: pa.ChunkedArray) -> bool:
    if values.null_count:
        if not column.nullable:
            return False
        values = values.drop_null()
    if column.values and not set(values.unique().to_pylist()) <= set(column.values):
        return False
    if not _is_ranged(column) or not len(values):
        return True
    numbers = values.to_numpy()
    least, most = float(numbers.min()), float(numbers.max())
    return (
        math.isfinite(least + most)
        and (column.ge is None or least >= column.ge)
        and (column.le is None or most <= column.le)
    )


def _keys_differ(table: Table, rows: pa.Table) -> bool:
    # Should the numbering overflow, two keys may seem the same; two that are never seem to differ.
    numbers = np.zeros(rows.num_rows, np.int64)
    for column in table.key:
        values = rows[column.name].combine_chunks()
        if column.kind == "number":
            values = pa.array(values.to_numpy(zero_copy_only=False) + 0.0)  # Minus zero is zero.
        coded = values.dictionary_encode(null_encoding="encode")
        numbers = numbers * len(coded.dictionary) + coded.indices.to_numpy()
    numbers.sort()
    return bool((numbers[1:] != numbers[:-1]).all())
