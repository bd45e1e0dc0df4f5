"""Opening and copying a DuckDB file that another process may hold."""

import errno
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from tailrace.errors import TailraceError
from tailrace.home import Home
from tailrace.warehouse import copier

#: The format of a new file. Many analysts' tools embed a DuckDB 1.x, which reads no later one.
STORAGE_VERSION = "v1.0.0"
#: Holds the record of what was published, and each result whose usual name an analyst has.
OWN_SCHEMA = "tailrace_own"


def connect(path: Path, *, read_only: bool = False) -> duckdb.DuckDBPyConnection:
    """Open a database without letting DuckDB download extensions or print."""
    config: dict[str, Any] = {"autoinstall_known_extensions": False}
    if not read_only:
        config["storage_compatibility_version"] = STORAGE_VERSION
    connection = duckdb.connect(path, read_only, config)
    connection.execute("SET enable_progress_bar = false")  # It would be printed among the rows.
    return connection


def identifier(*names: str) -> str:
    """Quote a name, or the parts of a qualified one, for SQL."""
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def literal(text: str) -> str:
    """Quote text for the SQL statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def has_logs(database: Path) -> bool:
    return any(log.exists() for log in copier.logs_of(database))


def remove_logs(database: Path) -> None:
    for log in reversed(copier.logs_of(database)):
        log.unlink(missing_ok=True)


@contextmanager
def copying(source: Path, opened_as: Path, target: Path) -> Iterator[bool]:
    """Copy a database, and the logs that lie beside the name that it was `opened_as`.

    Yield True if no writer has it; none then can until the end.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    paths = [str(path) for path in (source, opened_as, target)]
    with subprocess.Popen(
        [sys.executable, "-I", "-S", copier.__file__, *paths],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        line = process.stdout.readline() if process.stdout else b""
        answer = json.loads(line) if line else [errno.EINTR, "the copy was cut short", str(target)]
        if not isinstance(answer, bool):
            raise OSError(*answer)
        yield answer


def newest_warehouse(home: Home) -> Path:
    """Return the file with the latest results: the warehouse, unless it could not be replaced."""
    waiting = home.warehouse_copies / "waiting" / home.warehouse.name
    return waiting if waiting.exists() else home.warehouse


@contextmanager
def reading(home: Home, *, as_analyst: bool = False) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open the warehouse read-only, or a copy of it if an analyst's connection is in the way.

    A name that both Tailrace and an analyst use means ours, or theirs if read `as_analyst`.
    """
    home.check_format()
    path = newest_warehouse(home).resolve()
    if not path.exists():
        raise TailraceError(f"there is no warehouse in {home.root} yet: run `tailrace run` first")
    with ExitStack() as stack:
        try:
            try:
                connection = connect(path, read_only=True)
            except (duckdb.IOException, duckdb.ConnectionException):
                # The first comes of a writer elsewhere, the second of a connection in this process.
                copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / path.name
                with copying(path, path, copy):
                    connection = connect(copy, read_only=True)
        except (duckdb.Error, OSError) as error:
            raise TailraceError(
                f"cannot open {path} ({error}); if it is damaged, `tailrace run` rebuilds it"
            ) from error
        with connection:
            if not as_analyst:
                with suppress(duckdb.CatalogException):  # Formats 1 and 2 have no such schema.
                    connection.execute(f"SET search_path = '{OWN_SCHEMA},main'")
            yield connection


def damage_in(home: Home) -> str:
    """Read every row of the warehouse, and return the error that this meets, if any.

    DuckDB checks a block when it first reads it, so a file that opens may yet be damaged.
    """
    tables = "SELECT schema_name, table_name FROM duckdb_tables()"
    with suppress(TailraceError), reading(home) as connection:
        try:
            for table in connection.execute(tables).fetchall():
                connection.execute(f"SELECT sum(hash(*COLUMNS(*))) FROM {identifier(*table)}")
                connection.fetchall()
        except (duckdb.IOException, duckdb.SerializationException, duckdb.FatalException) as error:
            return str(error)
    return ""
