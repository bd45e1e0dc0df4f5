"""The DuckDB that analysts' tools embed."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import pytest
from filelock import FileLock

OLDEST_CLIENT = "1.1.3"
READ_EVERYTHING = """
import duckdb, json, sys
connection = duckdb.connect(sys.argv[1], read_only=True)
connection.execute("SET enable_progress_bar = false")
names = connection.execute("SELECT table_schema, table_name FROM information_schema.tables")
names = [".".join(name) for name in names.fetchall()]
counts = {name: len(connection.execute(f"FROM {name}").fetchall()) for name in names}
print(json.dumps([duckdb.__version__, counts]))
"""


@pytest.fixture(scope="session")
def read_with_duckdb_1_1():
    """Return a function that reads every table and view with DuckDB 1.1, and counts their rows."""
    folder = Path(sys.prefix) / f"duckdb-{OLDEST_CLIENT}"
    with FileLock(f"{folder}.lock"):
        if not (folder / "duckdb").exists():
            uv = shutil.which("uv")
            pip = [uv, "pip"] if uv else [sys.executable, "-m", "pip"]
            where = ["--target", folder, *(["--python", sys.executable] if uv else [])]
            wheel = ["--only-binary", ":all:", f"duckdb=={OLDEST_CLIENT}"]
            done = subprocess.run([*pip, "install", *where, *wheel], capture_output=True, text=True)
            if done.returncode:
                give_up = pytest.fail if os.environ.get("CI") else pytest.skip
                give_up(f"DuckDB {OLDEST_CLIENT} cannot be installed here: {done.stderr[-300:]}")

    def read(warehouse):
        done = subprocess.run(
            [sys.executable, "-c", READ_EVERYTHING, warehouse],
            env=os.environ | {"PYTHONPATH": str(folder)},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        version, counts = json.loads(done.stdout)
        assert version == OLDEST_CLIENT
        return counts

    return read


def row_counts(home):
    with duckdb.connect(home.warehouse, read_only=True) as connection:
        names = connection.sql(
            "SELECT table_schema || '.' || table_name FROM information_schema.tables"
        ).fetchall()
        return {name: connection.sql(f"FROM {name}").shape[0] for (name,) in names}
