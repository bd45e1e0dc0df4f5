"""Rewriting a warehouse in the format that DuckDB 1.x opens."""

from pathlib import Path

import duckdb

from tailrace.warehouse.analysts import COMMENTS_SQL
from tailrace.warehouse.files import STORAGE_VERSION, connect, identifier, literal

# A view counts by its columns, because DuckDB words the same query differently after a copy.
_DEFINITIONS = """
    SELECT name, definition FROM (
        SELECT database_name, table_name AS name, sql AS definition FROM duckdb_tables()
        UNION ALL SELECT database_name, view_name, column_count::VARCHAR FROM duckdb_views()
        UNION ALL SELECT database_name, index_name, sql FROM duckdb_indexes()
        UNION ALL SELECT database_name, sequence_name, sql FROM duckdb_sequences()
        UNION ALL SELECT database_name, type_name, logical_type FROM duckdb_types()
        UNION ALL SELECT database_name, trigger_name, '' FROM duckdb_triggers()
        UNION ALL SELECT database_name, function_name, parameter_types::VARCHAR
                  FROM duckdb_functions() WHERE NOT internal
    ) WHERE database_name = current_database()
"""


class NotConvertibleError(Exception):
    """The older format cannot hold all that the file does."""


def needs_converting(connection: duckdb.DuckDBPyConnection) -> bool:
    [(tags,)] = connection.execute(
        "SELECT tags FROM duckdb_databases() WHERE database_name = current_database()"
    ).fetchall()
    return not tags["storage_version"].startswith(STORAGE_VERSION)


def convert(source: Path, target: Path) -> None:
    """Copy all of `source` to a new file, and check that all of it arrived.

    DuckDB refuses some of what the older format lacks, but drops or alters the rest in silence:
    triggers, and the types of a macro's parameters.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        with connect(target) as connection:
            connection.execute(f"ATTACH {literal(str(source))} AS earlier (READ_ONLY)")
            connection.execute(f"COPY FROM DATABASE earlier TO {identifier(target.stem)}")
            connection.execute("DETACH earlier; CHECKPOINT")
        lost = _definitions(source) - _definitions(target)
    except duckdb.IOException:
        raise
    except duckdb.Error as error:
        raise NotConvertibleError(str(error).splitlines()[0]) from error
    if lost:
        raise NotConvertibleError(min(name for name, _ in lost))


def _definitions(path: Path) -> set[tuple[str, str]]:
    with connect(path, read_only=True) as connection:
        return set(connection.execute(f"{_DEFINITIONS} UNION ALL {COMMENTS_SQL}").fetchall())
