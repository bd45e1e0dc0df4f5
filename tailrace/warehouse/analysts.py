"""An analyst's work in the warehouse: telling whether it changed, and what of it rests on ours."""

import hashlib
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from tailrace.home import checksum
from tailrace.warehouse.files import connect, identifier, literal
from tailrace.warehouse.ours import Place, clear, published_in

#: Every comment in the file, with the name of what it is on.
COMMENTS_SQL = """
    SELECT schema_name || '.' || name AS name, comment FROM (
        SELECT database_name, schema_name, table_name AS name, comment FROM duckdb_tables()
        UNION ALL SELECT database_name, schema_name, view_name, comment FROM duckdb_views()
        UNION ALL SELECT database_name, schema_name, table_name || '.' || column_name, comment
                  FROM duckdb_columns()
        UNION ALL SELECT database_name, schema_name, index_name, comment FROM duckdb_indexes()
        UNION ALL SELECT database_name, schema_name, sequence_name, comment FROM duckdb_sequences()
        UNION ALL SELECT database_name, schema_name, type_name, comment FROM duckdb_types()
        UNION ALL SELECT database_name, schema_name, function_name, comment FROM duckdb_functions()
    ) WHERE database_name = current_database() AND comment IS NOT NULL
"""
_ON_TABLES = """
    SELECT kind, schema_name, table_name, name, sql, comment FROM (
        SELECT database_name, 'INDEX' AS kind, schema_name, table_name, index_name AS name, sql,
               comment FROM duckdb_indexes()
        UNION ALL SELECT database_name, 'TRIGGER', schema_name, table_name, trigger_name, sql,
               comment FROM duckdb_triggers()
    ) WHERE database_name = current_database()
"""
_VIEWS = """
    SELECT schema_name, view_name, sql, comment, (
        SELECT list([column_name, each.comment]) FROM duckdb_columns() AS each
        WHERE table_oid = view_oid AND each.comment IS NOT NULL
    )
    FROM duckdb_views() WHERE database_name = current_database() AND NOT internal
"""


def work_in(copy: Path) -> list[str]:
    """Digest each definition, comment and table's rows that is not ours, in a scratch copy.

    DuckDB's own export lists the objects, so that no kind of them is overlooked.
    """
    with connect(copy) as connection, tempfile.TemporaryDirectory(dir=copy.parent) as folder:
        ours = published_in(connection)
        parts = [repr(row) for row in connection.execute(_ON_TABLES).fetchall()]
        connection.begin()
        clear(connection, ours)
        parts += map(repr, connection.execute(COMMENTS_SQL).fetchall())
        connection.execute(f"EXPORT DATABASE {literal(folder)}")
        connection.rollback()
        parts += Path(folder, "schema.sql").read_text(encoding="utf-8").split(";\n")
        parts += [f"{path.name} {checksum(path)}" for path in Path(folder).glob("*.csv")]
    return sorted(hashlib.sha256(part.strip().encode()).hexdigest()[:16] for part in parts)


@contextmanager
def indexes_lifted(
    connection: duckdb.DuckDBPyConnection, ours: Collection[Place], notices: list[str]
) -> Iterator[None]:
    """Take an analyst's indexes and triggers off our tables, and put them back after the block."""
    lifted = []
    for kind, schema, table, name, sql, comment in connection.execute(_ON_TABLES).fetchall():
        if (place := Place(schema, table)) in ours:
            it = (
                identifier(schema, name)
                if kind == "INDEX"
                else f"{identifier(name)} ON {place.sql}"
            )
            connection.execute(f"DROP {kind} {it}")
            lifted.append((f"{kind} {it}", sql, comment))
    yield
    for it, sql, comment in lifted:
        if error := _attempt(connection, sql, {it: comment}):
            notices.append(f"`{sql}` no longer fits Tailrace's table, and was dropped: {error}")


def rebind_views(connection: duckdb.DuckDBPyConnection, theirs: Collection[Place]) -> None:
    """Make the analyst's views again, with their comments, after our tables' columns have changed.

    A view remembers its columns, and DuckDB 1.x refuses one whose ``*`` now stands for others.
    One that reads something that is not here stays as it was.
    """
    for schema, name, sql, comment, columns in connection.execute(_VIEWS).fetchall():
        if Place(schema.lower(), name.lower()) in theirs:
            comments = {f"COLUMN {identifier(schema, name, c)}": text for c, text in columns or ()}
            comments[f"VIEW {identifier(schema, name)}"] = comment
            _attempt(connection, sql.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1), comments)


def _attempt(
    connection: duckdb.DuckDBPyConnection, definition: str, comments: dict[str, str | None]
) -> str:
    """Make an object and its comments, or else change nothing and return the error."""
    connection.begin()
    try:
        connection.execute(definition)
        for subject, text in comments.items():
            if text is not None:
                connection.execute(f"COMMENT ON {subject} IS {literal(text)}")
    except duckdb.Error as error:
        connection.rollback()
        return str(error).splitlines()[0]
    connection.commit()
    return ""
