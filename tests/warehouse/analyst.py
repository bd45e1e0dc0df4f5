"""An analyst who keeps the warehouse open, in another process or in this one."""

import subprocess
import sys

import duckdb

from tailrace.warehouse.analysts import indexes_lifted
from tailrace.warehouse.ours import clear, published_in, relations, write_record
from tailrace.warehouse.swap import next_warehouse

ANALYST = """
import duckdb, sys, threading
with duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True") as connection:
    for statement in sys.stdin:
        if statement.endswith("&\\n"):
            threading.Thread(target=connection.cursor().execute, args=[statement[:-2]]).start()
            statement = "SELECT 'started'"
        print(connection.execute(statement).fetchall(), flush=True)
"""


def refresh(home, version=1):
    """Publish one table, ``results``, and return the notices."""
    with next_warehouse(home) as draft:
        connection = draft.connection
        ours = published_in(connection)
        theirs = relations(connection).keys() - ours.keys()
        with indexes_lifted(connection, ours, draft.notices):
            clear(connection, ours)
            connection.execute(f"CREATE TABLE results AS SELECT {version} AS version")
        write_record(connection, theirs)
    return draft.notices


class Analyst:
    def __init__(self, home, read_only):
        command = [sys.executable, "-c", ANALYST, home.warehouse, str(read_only)]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        assert self.ask("SELECT 1") == "[(1,)]"

    def ask(self, statement):
        """Run a statement; one that ends in ``&`` runs on in the background."""
        print(statement, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline().strip()
        assert answer, f"the analyst's statement failed: {statement}"
        return answer

    def close(self):
        self.process.communicate()

    def crash(self):
        self.process.kill()
        self.process.communicate()


class Notebook:
    """The same, with the connection in the process that refreshes."""

    def __init__(self, home, read_only):
        self.connection = duckdb.connect(home.warehouse, read_only=read_only)

    def ask(self, statement):
        return str(self.connection.execute(statement).fetchall())

    def close(self):
        self.connection.close()
