"""Replacing the warehouse while an analyst, in another process, has it open."""

import shutil
import time
from pathlib import Path

import duckdb
import pytest

from tailrace.home import Home
from tailrace.warehouse.files import reading
from tests.warehouse.analyst import Analyst, Notebook, refresh


@pytest.fixture
def analyst(home):
    refresh(home, 1)
    opened = []

    def start(read_only=False):
        opened.append(Analyst(home, read_only))
        return opened[-1]

    yield start
    for each in opened:
        each.process.kill()
        each.process.wait()


def value(home, query):
    with duckdb.connect(home.warehouse, read_only=True) as connection:
        return connection.execute(query).fetchone()[0]


def assert_plain(home):
    assert not home.warehouse.is_symlink()
    assert [path.name for path in home.root.glob("*duckdb*")] == ["tailrace.duckdb"]
    assert not home.warehouse_copies.exists()


def test_a_reader_keeps_the_old_results_while_others_get_the_new(home, analyst):
    reader = analyst(read_only=True)
    refresh(home, 2)
    assert reader.ask("FROM results") == "[(1,)]"
    assert value(home, "FROM results") == 2
    assert_plain(home)


def test_whatever_an_analyst_made_survives(home, analyst):
    writer = analyst()
    writer.ask("CREATE SCHEMA mine; CREATE TABLE mine.notes AS SELECT 'kept'")
    writer.ask("CREATE VIEW latest AS FROM tailrace.results; CREATE MACRO twice(x) AS 2 * x")
    writer.close()
    refresh(home, 2)
    assert value(home, "FROM mine.notes") == "kept"
    assert value(home, "SELECT twice(version) FROM latest") == 4
    assert_plain(home)


@pytest.mark.parametrize("ending", ["close", "crash"])
@pytest.mark.parametrize("wrote_before", [True, False])
def test_work_done_through_several_refreshes_survives(home, analyst, ending, wrote_before):
    writer = analyst()
    if wrote_before:
        writer.ask("CREATE TABLE early AS SELECT 7")
    refresh(home, 2)
    writer.ask("""CREATE TABLE "la'te" (x INTEGER PRIMARY KEY); INSERT INTO "la'te" VALUES (1)""")
    assert value(home, "FROM results") == 2
    refresh(home, 3)
    assert value(home, """SELECT sum(x) FROM "la'te" """) == 1
    writer.ask("""INSERT INTO "la'te" VALUES (2); CREATE MACRO twice(x) AS 2 * x""")
    writer.ask("""CREATE VIEW z AS FROM "la'te"; CREATE VIEW a AS SELECT twice(sum(x)) FROM z""")
    getattr(writer, ending)()
    assert refresh(home, 4) == []
    assert (value(home, "FROM results"), value(home, "FROM a")) == (4, 6)
    if wrote_before:
        assert value(home, "FROM early") == 7
    assert_plain(home)


def test_a_notebooks_connection_keeps_its_lock_and_its_later_work(home):
    refresh(home, 1)
    notebook = Notebook(home, read_only=False)
    for version in (2, 3):
        with reading(home) as connection:
            assert connection.execute("FROM results").fetchall() == [(version - 1,)]
        refresh(home, version)
    notebook.ask("CREATE TABLE late AS SELECT 7")
    notebook.close()
    assert refresh(home, 4) == []
    assert (value(home, "FROM results"), value(home, "FROM late")) == (4, 7)
    assert_plain(home)


def test_a_view_of_a_file_that_has_gone_is_kept(home, analyst, tmp_path):
    writer, file = analyst(), tmp_path / "gone.csv"
    refresh(home, 2)
    file.write_text("x\n1\n")
    writer.ask(f"CREATE VIEW a AS FROM '{file}'; CREATE VIEW b AS SELECT 7")
    writer.close()
    file.unlink()
    assert refresh(home, 3) == []
    file.write_text("x\n2\n")
    assert (value(home, "FROM a"), value(home, "FROM b")) == (2, 7)


@pytest.mark.parametrize("mishap", ["copied with links", "copied without", "damaged record"])
def test_a_home_in_use_can_be_copied_or_lose_its_record(home, analyst, tmp_path, mishap):
    writer = analyst()
    refresh(home, 2)
    writer.ask("CREATE TABLE late AS SELECT 7")
    copy = Home(shutil.copytree(home.root, tmp_path / "copy", mishap != "copied without"))
    if mishap == "damaged record":
        next(copy.warehouse_copies.glob("*/held.json")).write_text("{")
    assert refresh(copy, 3) == []
    assert (value(copy, "FROM results"), value(copy, "FROM late")) == (3, 7)
    assert_plain(copy)


@pytest.mark.parametrize("lacking", ["symlink_to", "hardlink_to"])
def test_on_a_disk_without_links_results_wait_until_the_writer_has_gone(
    home, analyst, monkeypatch, lacking
):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr(Path, lacking, refuse)
    writer = analyst()
    writer.ask("CREATE TABLE notes AS SELECT 7")
    assert "is in use" in refresh(home, 2)[0]
    writer.crash()
    assert refresh(home, 3) == []
    assert (value(home, "FROM results"), value(home, "FROM notes")) == (3, 7)
    assert_plain(home)


def test_a_log_left_by_a_crash_is_folded_in(home, analyst):
    writer = analyst()
    writer.ask("CREATE TABLE notes AS SELECT 7")
    writer.crash()
    refresh(home, 2)
    assert (value(home, "FROM results"), value(home, "FROM notes")) == (2, 7)
    assert_plain(home)


@pytest.mark.parametrize("replaced_meanwhile", [False, True])
def test_a_row_committed_during_a_checkpoint_survives(home, analyst, replaced_meanwhile):
    writer = analyst()
    writer.ask("CREATE TABLE notes (x INTEGER); SET GLOBAL debug_checkpoint_sleep_ms = 600_000")
    if replaced_meanwhile:
        refresh(home, 2)
    log = Path(f"{home.warehouse}.wal")
    size, deadline = log.stat().st_size, time.monotonic() + 60
    writer.ask("BEGIN; INSERT INTO notes VALUES (7)")
    writer.ask("CHECKPOINT &")
    while log.stat().st_size == size and time.monotonic() < deadline:
        time.sleep(0.01)  # The checkpoint begins by marking the first log.
    writer.ask("COMMIT")
    assert Path(f"{log}.checkpoint").exists()
    writer.crash()
    assert refresh(home, 3) == []
    assert value(home, "SELECT list(x) FROM notes") == [7]
    assert_plain(home)


def test_two_analysts_who_change_one_table_both_keep_their_version(home, analyst):
    first = analyst()
    first.ask("CREATE TABLE notes AS SELECT 0 AS x; CREATE TABLE scratch AS SELECT 0")
    refresh(home, 2)
    second = analyst()
    first.ask("UPDATE notes SET x = 1; DROP TABLE scratch")
    second.ask("UPDATE notes SET x = 2")
    [notice] = refresh(home, 3)
    assert "Close the connection" in notice
    first.ask("CREATE MACRO late(x := 5) AS x")
    first.close()
    second.close()
    [notice] = refresh(home, 4)
    [kept] = home.root.glob("set-aside-*.duckdb")
    assert str(kept) in notice
    assert (value(home, "FROM notes"), value(home, "FROM scratch")) == (2, 0)
    with duckdb.connect(kept) as other:
        assert other.execute("SELECT x, late() FROM notes").fetchall() == [(1, 5)]
    assert refresh(home, 5) == []
    assert not home.warehouse_copies.exists()


def test_closing_one_connection_and_writing_through_the_next_is_no_conflict(home, analyst):
    first = analyst()
    first.ask("CREATE TABLE notes AS SELECT 1 AS x; CREATE VIEW v AS FROM notes, results")
    refresh(home, 2)
    first.close()
    second = analyst()
    second.ask("UPDATE notes SET x = 2")
    second.close()
    assert refresh(home, 3) == []
    assert value(home, "SELECT x * version FROM v") == 6
    assert_plain(home)


@pytest.mark.parametrize(
    ("change", "proof"),
    [
        ("CREATE OR REPLACE MACRO m(x := 7) AS x", "SELECT m()"),
        ("COMMENT ON TABLE t IS '7'", "SELECT max(comment)::INT FROM duckdb_tables()"),
        ("CREATE INDEX i ON results (version)", "SELECT 7 * count(*) FROM duckdb_indexes()"),
    ],
)
def test_the_smallest_change_to_a_held_file_is_noticed(home, analyst, change, proof):
    writer = analyst()
    writer.ask("CREATE MACRO m(x := 1) AS x; CREATE TABLE t (x INT)")
    refresh(home, 2)
    writer.ask(change)
    assert refresh(home, 3) == []
    assert value(home, proof) == 7


def test_queries_work_while_a_writer_holds_the_file(home, analyst):
    analyst().ask("CREATE TABLE notes AS SELECT 7")
    with reading(home) as connection:
        assert connection.execute("FROM notes, results").fetchall() == [(7, 1)]


def test_a_failed_refresh_leaves_the_warehouse_as_it_was(home):
    refresh(home, 1)
    before = home.warehouse.read_bytes()
    with pytest.raises(duckdb.Error):
        refresh(home, "nonsense")
    assert home.warehouse.read_bytes() == before
    assert_plain(home)


def test_a_damaged_warehouse_is_set_aside_and_rebuilt(home):
    home.warehouse.write_bytes(b"not a database" * 1000)
    [notice] = refresh(home, 2)
    [kept] = home.root.glob("set-aside-*")
    assert str(kept) in notice
    assert kept.read_bytes().startswith(b"not a database")
    assert value(home, "FROM results") == 2


def test_where_an_open_file_cannot_be_replaced_the_results_wait_beside_it(home, monkeypatch):
    refresh(home, 1)
    replace = Path.replace

    def as_on_windows(path, target):
        if target == home.warehouse:
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert "is in use" in refresh(home, 2)[0]
    with reading(home) as connection:
        assert connection.execute("FROM results").fetchall() == [(2,)]
    refresh(home, 3)
    assert value(home, "FROM results") == 3
    assert_plain(home)
