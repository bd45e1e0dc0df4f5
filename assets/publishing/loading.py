"""Making the warehouse's tables and views, and loading files of the lake into them."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

import duckdb

from schemas.comments import column_comments, views_in_order
from tailrace.tables import all_tables
from tailrace.tables.declare import Kind, Table
from tailrace.tables.runs import RESULT_HISTORY, RUN_LOG
from tailrace.warehouse.files import identifier, literal
from tailrace.warehouse.ours import Place

_SQL_TYPES: dict[Kind, str] = {
    "text": "VARCHAR",
    "number": "DOUBLE",
    "integer": "BIGINT",
    "flag": "BOOLEAN",
    "date": "DATE",
    "timestamp": "TIMESTAMP",
}


def file_version(checksum: str, plant_id: str | None) -> str:
    """Name a file by its content, and by its plant if its rows are of one."""
    return f"{checksum} {plant_id or ''}".strip()


def load(
    connection: duckdb.DuckDBPyConnection,
    table: Table,
    place: Place,
    files: dict[str, Path],
    held: list[str] | None,
) -> None:
    """Make `table` hold `files`, given the versions of those that it holds, if it exists."""
    name, wanted = place.sql, list(files)
    if held is None:
        _create(connection, table, place)
    elif wanted[: len(held)] == held:
        wanted = wanted[len(held) :]
    elif plants := _few_plants_changed(table, held, wanted):
        connection.execute(f"DELETE FROM {name} WHERE plant_id IN (SELECT unnest(?))", [plants])
        wanted = [version for version in wanted if _plant_of(version) in plants]
    else:
        connection.execute(f"TRUNCATE {name}")
    _append(connection, table, place, [files[version] for version in wanted])


def _few_plants_changed(table: Table, held: list[str], wanted: list[str]) -> list[str]:
    """Return the plants whose files differ, if each file is of one plant and most are the same."""
    everyone = {_plant_of(version) for version in (*held, *wanted)}
    changed = {_plant_of(version) for version in set(held) ^ set(wanted)}
    by_plant = all(everyone) and any(column.name == "plant_id" for column in table.key)
    return sorted(changed) if by_plant and 2 * len(changed) < len(everyone) else []


def _plant_of(version: str) -> str:
    return version.partition(" ")[2]


def _create(connection: duckdb.DuckDBPyConnection, table: Table, place: Place) -> None:
    columns = ", ".join(f"{identifier(c.name)} {_SQL_TYPES[c.kind]}" for c in table.columns)
    connection.execute(f"CREATE OR REPLACE TABLE {place.sql} ({columns})")
    names = [column.name for column in table.columns]
    key = ", ".join(names[: len(table.key)])
    _comment(connection, "TABLE", table.name, place, f"{table.description} Key: {key}.", names)


def _append(
    connection: duckdb.DuckDBPyConnection, table: Table, place: Place, paths: Sequence[Path]
) -> None:
    if paths:
        # DuckDB takes these characters as wildcards, and a home folder's name may hold them.
        patterns = [re.sub(r"([*?\[])", r"[\1]", str(path)) for path in paths]
        # A journal's older entries may lack a column.
        options = f"hive_partitioning = false, union_by_name = {table in (RUN_LOG, RESULT_HISTORY)}"
        connection.execute(
            f"INSERT INTO {place.sql} BY NAME FROM read_parquet(?, {options})",
            [patterns],
        )


def create_views(
    connection: duckdb.DuckDBPyConnection, places: Mapping[str, Place], theirs: Collection[Place]
) -> None:
    """Make our views, reading our tables wherever an analyst's have the same names."""
    made = {name: place for name, place in places.items() if name in all_tables()}
    for view in views_in_order():
        place, words = places[view.name], set(re.findall(r"\w+", view.sql))
        # A view looks for a name in its own schema first.
        redirected = ", ".join(
            f"{identifier(name)} AS (FROM {source.sql})"
            for name, source in made.items()
            if name in words and (source.schema != "main" or Place(place.schema, name) in theirs)
        )
        sql = f"WITH {redirected} FROM ({view.sql})" if redirected else view.sql
        _create_view(connection, view.name, place, sql, view.description)
        made[view.name] = place
    for name, place in places.items():
        if (usual := Place.usual(name)) != place and usual not in theirs:
            _create_view(connection, name, usual, f"FROM {place.sql}", f"See {'.'.join(place)}.")


def _create_view(
    connection: duckdb.DuckDBPyConnection, name: str, place: Place, sql: str, text: str
) -> None:
    connection.execute(f"CREATE VIEW {place.sql} AS {sql}")
    _comment(connection, "VIEW", name, place, text, connection.sql(f"FROM {place.sql}").columns)


def _comment(
    connection: duckdb.DuckDBPyConnection,
    kind: str,
    name: str,
    place: Place,
    text: str,
    columns: Sequence[str],
) -> None:
    comments = column_comments(name)
    statements = [f"COMMENT ON {kind} {place.sql} IS {literal(text)}"]
    statements += [
        f"COMMENT ON COLUMN {identifier(*place, column)} IS {literal(comments[column])}"
        for column in columns
        if column in comments
    ]
    connection.execute("; ".join(statements))
