"""Reading the warehouse: each query runs once, and its rows are dealt out to the pages."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import duckdb

from tailrace.errors import TailraceError
from tailrace.home import Home
from tailrace.warehouse.files import reading

Row = dict[str, Any]
Rows = list[Row]
#: All that one page is made from, and so all that its fingerprint needs to cover.
Data = dict[str, Rows]


@contextmanager
def reading_results(home: Home) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open the warehouse, and ask for a run if it was written before a table that is read."""
    with reading(home) as connection:
        try:
            yield connection
        except (duckdb.CatalogException, duckdb.BinderException) as error:
            raise TailraceError(
                f"{home.warehouse} lacks something that the plan needs "
                f"({str(error).splitlines()[0]}): `tailrace run` brings it up to date"
            ) from error


def fetch(connection: duckdb.DuckDBPyConnection, sql: str) -> Rows:
    """Return a query's rows, ordered by their columns so that equal tables give equal pages."""
    result = connection.execute(f"FROM ({sql}) ORDER BY ALL")
    names = [column[0] for column in result.description]
    return [dict(zip(names, values, strict=True)) for values in result.fetchall()]


def deal(
    connection: duckdb.DuckDBPyConnection, queries: Mapping[str, str], key: str, ids: Iterable[str]
) -> dict[str, Data]:
    """Give each id its own rows of every query, or all of them if they have no column `key`."""
    dealt: dict[str, Data] = {id_: {} for id_ in ids}
    for name, sql in queries.items():
        rows = fetch(connection, sql)
        groups = grouped(rows, key) if rows and key in rows[0] else None
        for id_, data in dealt.items():
            data[name] = rows if groups is None else groups.get(id_, [])
    return dealt


def grouped(rows: Rows, key: str) -> dict[Any, Rows]:
    groups: dict[Any, Rows] = {}
    for row in rows:
        groups.setdefault(row[key], []).append(row)
    return groups


def where(rows: Rows, **equal: object) -> Rows:
    return [row for row in rows if all(row[key] == value for key, value in equal.items())]


def ordered(rows: Rows, key: str, *, descending: bool = False) -> Rows:
    """Sort by one column, nulls last."""
    known = [row for row in rows if row[key] is not None]
    return sorted(known, key=lambda row: row[key], reverse=descending) + where(rows, **{key: None})


def values(rows: Rows, key: str, scale: float | None = None) -> list[Any]:
    """Return one column, in multiples of `scale` if that is given."""
    if scale is None:
        return [row[key] for row in rows]
    return [None if row[key] is None else row[key] / scale for row in rows]
