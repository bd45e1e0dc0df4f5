"""Carrying an analyst's tables, views and macros from one copy of the warehouse to another."""

import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import duckdb

from tailrace.warehouse.files import connect, identifier, literal

_RELATIONS = """
    SELECT 'TABLE', schema_name, table_name, sql FROM duckdb_tables()
    WHERE database_name = current_database()
    UNION ALL
    SELECT 'VIEW', schema_name, view_name, sql FROM duckdb_views()
    WHERE database_name = current_database() AND NOT internal
"""
# Every release has given its tables a comment that ends with their key, and its views a comment.
_COMMENTED_AS_OURS = """
    SELECT schema_name, table_name FROM duckdb_tables() WHERE comment LIKE '% Key: %.'
    UNION ALL SELECT schema_name, view_name FROM duckdb_views() WHERE comment IS NOT NULL
"""
_VIEWS = """
    SELECT schema_name, view_name, sql, comment, (
        SELECT list([column_name, each.comment]) FROM duckdb_columns() AS each
        WHERE table_oid = view_oid AND each.comment IS NOT NULL
    )
    FROM duckdb_views() WHERE database_name = current_database() AND NOT internal
"""
_OBJECTS = f"""
    {_RELATIONS}
    UNION ALL
    SELECT 'MACRO', schema_name, function_name,
           '(' || array_to_string(parameters, ', ') || ') AS '
               || if(function_type = 'table_macro', 'TABLE ', '') || macro_definition
    FROM duckdb_functions() WHERE database_name = current_database() AND NOT internal
"""


class _Object(NamedTuple):
    kind: str
    schema: str
    name: str
    definition: str
    #: Differs whenever the definition or the rows do.
    version: str

    @property
    def qualified(self) -> str:
        return identifier(self.schema, self.name)


def _as_declared(schema: str, name: str) -> str:
    return (name if schema == "main" else f"{schema}.{name}").lower()


def _objects(connection: duckdb.DuckDBPyConnection, ours: Collection[str]) -> dict[str, _Object]:
    """List what the analyst made, in an order in which it can be made again."""
    found = {}
    for kind, schema, name, definition in connection.execute(_OBJECTS).fetchall():
        if kind != "MACRO" and _as_declared(schema, name) in ours:
            continue
        rows = None
        if kind == "TABLE":
            query = f"SELECT count(*), sum(hash(*COLUMNS(*))) FROM {identifier(schema, name)}"
            rows = connection.execute(query).fetchone()
        key = json.dumps([kind == "MACRO", schema, name])
        found[key] = _Object(kind, schema, name, definition, f"{definition} {rows}")
    return found


def versions(connection: duckdb.DuckDBPyConnection, ours: Collection[str]) -> dict[str, str]:
    """Return a version of each object whose name is not among `ours`."""
    return {key: item.version for key, item in _objects(connection, ours).items()}


def carry_over(
    connection: duckdb.DuckDBPyConnection,
    source: Path,
    baseline: Mapping[str, str],
    ours: Collection[str],
) -> dict[str, str]:
    """Repeat in `connection` what was done to `source` since `baseline`; return the new baseline.

    An object that was changed in both places keeps both: the one from `source` gets a new name.
    """
    with connect(source) as opened:
        theirs = _objects(opened, ours)
    here = _objects(connection, ours)
    for key in baseline.keys() - theirs.keys():
        if key in here and here[key].version == baseline[key]:
            connection.execute(f"DROP {here[key].kind} {here[key].qualified}")

    connection.execute(f"ATTACH {literal(str(source))} AS earlier (READ_ONLY)")
    try:
        pending = []
        for key, item in theirs.items():
            mine = here.get(key)
            if item.version == baseline.get(key) or (mine and mine.version == item.version):
                continue
            if mine and mine.version == baseline.get(key):
                connection.execute(f"DROP {mine.kind} {mine.qualified}")
            elif mine:
                spare = identifier(mine.schema, _unused_name(mine, here.values()))
                pending.append((item, spare))
                continue
            pending.append((item, item.qualified))
        _create_all(connection, pending)
    finally:
        connection.execute("DETACH earlier")
    return {key: item.version for key, item in theirs.items()}


def make_room(connection: duckdb.DuckDBPyConnection, kinds: Mapping[str, str]) -> list[str]:
    """Rename each of the analyst's tables and views that has one of our names, and say so.

    `kinds` gives TABLE or VIEW for each of our names.
    """
    found = [_Object._make((*row, "")) for row in connection.execute(_RELATIONS).fetchall()]
    commented = set(connection.execute(_COMMENTED_AS_OURS).fetchall())
    notices = []
    for item in found:
        needed = kinds.get(_as_declared(item.schema, item.name))
        if needed and not (needed == item.kind and (item.schema, item.name) in commented):
            name = _unused_name(item, found)
            connection.execute(f"ALTER {item.kind} {item.qualified} RENAME TO {identifier(name)}")
            notices.append(f"Tailrace needs the name {item.name}, so yours is now called {name}.")
    return notices


def rebind_views(connection: duckdb.DuckDBPyConnection, ours: Collection[str]) -> None:
    """Make the analyst's views again, with their comments, after our tables' columns have changed.

    A view remembers its columns, and DuckDB 1.x refuses one whose ``*`` now stands for others.
    """
    for schema, name, sql, comment, column_comments in connection.execute(_VIEWS).fetchall():
        if _as_declared(schema, name) in ours:
            continue
        statements = [sql.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1).rstrip("; \n")]
        if comment is not None:
            statements.append(f"COMMENT ON VIEW {identifier(schema, name)} IS {literal(comment)}")
        statements += [
            f"COMMENT ON COLUMN {identifier(schema, name, column)} IS {literal(text)}"
            for column, text in column_comments or ()
        ]
        connection.begin()
        try:
            connection.execute("; ".join(statements))
            connection.commit()
        except duckdb.Error:
            connection.rollback()  # It reads something that is not here, and stays as it was.


def _unused_name(item: _Object, others: Iterable[_Object]) -> str:
    name, taken = f"{item.name}_recovered", {other.name for other in others}
    while name in taken:
        name += "_again"
    return name


def _create_all(connection: duckdb.DuckDBPyConnection, pending: list[tuple[_Object, str]]) -> None:
    """Create objects, trying again those that need one further down the list."""
    while pending:
        waiting, last_error = [], None
        for item, name in pending:
            try:
                _create(connection, item, name)
            except duckdb.Error as error:
                waiting.append((item, name))
                last_error = error
        if last_error and len(waiting) == len(pending):
            raise last_error
        pending = waiting


def _create(connection: duckdb.DuckDBPyConnection, item: _Object, name: str) -> None:
    connection.execute(f"CREATE SCHEMA IF NOT EXISTS {identifier(item.schema)}")
    rows = f"FROM earlier.{item.qualified}"
    if item.kind == "MACRO":
        connection.execute(f"CREATE MACRO {name}{item.definition}")
    elif name != item.qualified:
        connection.execute(f"CREATE TABLE {name} AS {rows}")
    elif item.kind == "VIEW":
        connection.execute(item.definition)
    else:
        try:
            connection.execute(f"{item.definition} INSERT INTO {name} {rows}")
        except (duckdb.CatalogException, duckdb.BinderException):
            # Its definition needs a sequence, or has computed columns. The rows matter most.
            connection.execute(f"CREATE OR REPLACE TABLE {name} AS {rows}")
