"""Making the warehouse's tables and views, and loading files of the lake into them."""

import re
from collections.abc import Sequence
from pathlib import Path

import duckdb

from schemas.comments import column_comments, views_in_order
from tailrace.tables.declare import Kind, Table
from tailrace.tables.runs import RESULT_HISTORY, RUN_LOG
from tailrace.warehouse.files import identifier, literal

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
    files: dict[str, Path],
    held: list[str] | None,
) -> None:
    """Make `table` hold `files`, given the versions of those that it holds, if it exists."""
    name, wanted = identifier(table.name), list(files)
    if held is None:
        _create(connection, table)
    elif wanted[: len(held)] == held:
        wanted = wanted[len(held) :]
    elif plants := _few_plants_changed(table, held, wanted):
        connection.execute(f"DELETE FROM {name} WHERE plant_id IN (SELECT unnest(?))", [plants])
        wanted = [version for version in wanted if _plant_of(version) in plants]
    else:
        connection.execute(f"TRUNCATE {name}")
    _append(connection, table, [files[version] for version in wanted])


def _few_plants_changed(table: Table, held: list[str], wanted: list[str]) -> list[str]:
    """Return the plants whose files differ, if each file is of one plant and most are the same."""
    everyone = {_plant_of(version) for version in (*held, *wanted)}
    changed = {_plant_of(version) for version in set(held) ^ set(wanted)}
    by_plant = all(everyone) and any(column.name == "plant_id" for column in table.key)
    return sorted(changed) if by_plant and 2 * len(changed) < len(everyone) else []


def _plant_of(version: str) -> str:
    return version.partition(" ")[2]


def _create(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    name = identifier(table.name)
    columns = ", ".join(f"{identifier(c.name)} {_SQL_TYPES[c.kind]}" for c in table.columns)
    connection.execute(f"CREATE OR REPLACE TABLE {name} ({columns})")
    names = [column.name for column in table.columns]
    key = ", ".join(names[: len(table.key)])
    _comment(connection, "TABLE", table.name, f"{table.description} Key: {key}.", names)


def _append(connection: duckdb.DuckDBPyConnection, table: Table, paths: Sequence[Path]) -> None:
    if paths:
        # DuckDB takes these characters as wildcards, and a home folder's name may hold them.
        patterns = [re.sub(r"([*?\[])", r"[\1]", str(path)) for path in paths]
        # A journal's older entries may lack a column.
        options = f"hive_partitioning = false, union_by_name = {table in (RUN_LOG, RESULT_HISTORY)}"
        connection.execute(
            f"INSERT INTO {identifier(table.name)} BY NAME FROM read_parquet(?, {options})",
            [patterns],
        )


def create_views(connection: duckdb.DuckDBPyConnection) -> None:
    for view in views_in_order():
        *schema, _ = path = view.name.split(".")
        if schema:
            connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(*schema)}")
        connection.execute(f"CREATE OR REPLACE VIEW {identifier(*path)} AS {view.sql}")
        columns = connection.sql(f"FROM {identifier(*path)}").columns
        _comment(connection, "VIEW", view.name, view.description, columns)


def _comment(
    connection: duckdb.DuckDBPyConnection, kind: str, name: str, text: str, columns: Sequence[str]
) -> None:
    comments, path = column_comments(name), name.split(".")
    statements = [f"COMMENT ON {kind} {identifier(*path)} IS {literal(text)}"]
    statements += [
        f"COMMENT ON COLUMN {identifier(*path, column)} IS {literal(comments[column])}"
        for column in columns
        if column in comments
    ]
    connection.execute("; ".join(statements))
