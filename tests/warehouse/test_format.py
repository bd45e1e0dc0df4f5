"""The warehouse opens in the DuckDB that analysts' tools embed."""

import duckdb
import pytest

from tailrace.tables import all_tables, all_views
from tailrace.warehouse.analysts import rebind_views
from tailrace.warehouse.ours import Place
from tests.warehouse.analyst import Analyst
from tests.warehouse.analyst import refresh as swap
from tests.warehouse.old_client import row_counts


def test_duckdb_1_1_reads_every_table_and_view_of_a_new_home(synthetic_home, read_with_duckdb_1_1):
    counts = read_with_duckdb_1_1(synthetic_home.warehouse)
    assert counts == row_counts(synthetic_home)
    ours = {*all_views(), *(name for name, table in all_tables().items() if table.published)}
    assert ours <= {name.removeprefix("main.") for name in counts}


def test_an_analysts_work_is_converted_once_they_have_closed_it(home, read_with_duckdb_1_1):
    writer = Analyst(home, read_only=False)
    writer.ask("CREATE SCHEMA mine; CREATE SEQUENCE ids; CREATE MACRO twice(x, y := 2) AS x * y")
    writer.ask("CREATE TABLE mine.notes (id INT DEFAULT nextval('ids') PRIMARY KEY, note TEXT)")
    writer.ask("INSERT INTO mine.notes (note) VALUES ('a'); COMMENT ON TABLE mine.notes IS 'Mine'")
    assert swap(home) == []
    writer.ask("CREATE VIEW doubled AS SELECT twice(id) FROM tailrace.mine.notes")
    writer.close()
    assert swap(home) == []
    expected = {"main.results": 1, "mine.notes": 1, "main.doubled": 1, "tailrace_own._published": 1}
    assert read_with_duckdb_1_1(home.warehouse) == expected
    with duckdb.connect(home.warehouse) as connection:
        kept = "SELECT nextval('ids'), comment FROM duckdb_tables() WHERE table_name = 'notes'"
        assert connection.execute(kept).fetchall() == [(2, "Mine")]


def test_an_analysts_view_follows_a_table_that_gains_a_column(home, read_with_duckdb_1_1):
    swap(home)
    with duckdb.connect(home.warehouse) as connection:
        connection.execute("CREATE VIEW mine AS SELECT 7 AS seven, * FROM results")
        connection.execute("COMMENT ON VIEW mine IS 'a'; COMMENT ON COLUMN mine.seven IS 'b'")
        connection.execute("CREATE TABLE gone (x INT); CREATE VIEW broken AS FROM gone")
        connection.execute("DROP TABLE gone; ALTER TABLE results ADD COLUMN more TEXT")
        rebind_views(connection, {Place("main", "mine"), Place("main", "broken")})
        comments = """SELECT v.comment, c.comment FROM duckdb_views() v, duckdb_columns() c
            WHERE view_name = 'mine' AND column_name = 'seven'"""
        assert connection.execute(comments).fetchall() == [("a", "b")]
        connection.execute("DROP VIEW broken")
    assert read_with_duckdb_1_1(home.warehouse)["main.mine"] == 1


@pytest.mark.parametrize(
    ("work", "named", "proof"),
    [
        ("CREATE TABLE mine AS SELECT 7::VARIANT AS x", "VARIANT", "SELECT x::INT FROM mine"),
        ("CREATE MACRO mine(x INTEGER) AS x + 1", "mine", "SELECT mine(6)"),
        (
            "CREATE TABLE a (x INT); CREATE TABLE b (x INT); "
            "CREATE TRIGGER mine AFTER INSERT ON a FOR EACH STATEMENT INSERT INTO b VALUES (7)",
            "mine",
            "INSERT INTO a VALUES (1); FROM b",
        ),
    ],
)
def test_what_the_older_format_cannot_hold_keeps_the_newer_one(home, work, named, proof):
    with duckdb.connect(home.warehouse) as connection:
        connection.execute(work)
    [notice] = swap(home)
    assert "DuckDB 1.x cannot open" in notice
    assert named in notice.rpartition("yours: ")[2]
    with duckdb.connect(home.warehouse) as connection:
        assert connection.execute(proof).fetchall() == [(7,)]
