"""The short cut of a command that finds nothing changed."""

import duckdb
import pytest

from assets.ledger import Start
from assets.unchanged import Watch
from tests.support import contents, did, refresh, sql


def test_it_logs_what_a_whole_run_would_and_the_next_whole_run_builds_on_it(run_home):
    before = contents(run_home)
    Watch(run_home).remember()
    for _ in range(2):
        assert Watch(run_home).log_if_unchanged(Start.now()) == []
    steps = "SELECT * EXCLUDE (run_id, started_at) FROM last_run ORDER BY ALL"
    logged = sql(run_home, steps)
    refresh(run_home)
    assert did(run_home, "computed") == []
    assert sql(run_home, steps).equals(logged)
    assert contents(run_home) == before
    runs = sql(run_home, "SELECT count(*) AS steps FROM run_log GROUP BY run_id")
    assert list(runs["steps"]) == [len(logged)] * 4
    assert len(list((run_home.lake / "run_log").iterdir())) == 4


def edit_the_warehouse(home):
    with duckdb.connect(home.warehouse) as connection:
        connection.execute("DELETE FROM plants")


@pytest.mark.parametrize(
    "change",
    [
        lambda home: home.settings_file.write_text(""),
        lambda home: (home.inputs / "flows" / "boysen.csv").write_text("date"),
        lambda home: (home.inputs / "projects" / "new.toml").touch(),
        lambda home: (home.lake / "daily_flows" / "boysen.parquet").unlink(),
        lambda home: (home.lake / "daily_flows" / "boysen.parquet").write_bytes(b"PAR1"),
        lambda home: home.warehouse.unlink(),
        edit_the_warehouse,
    ],
)
def test_any_change_takes_the_long_way(run_home, change):
    Watch(run_home).remember()
    change(run_home)
    assert Watch(run_home).log_if_unchanged(Start.now()) is None


def test_changed_code_or_another_library_takes_the_long_way(run_home, tmp_path, monkeypatch):
    monkeypatch.setattr("assets.unchanged._INSTALLED_IN", tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "tailrace").mkdir()
    for new in ("tailrace/units.py", "numpy-99.dist-info"):
        Watch(run_home).remember()
        (tmp_path / new).touch()
        assert Watch(run_home).log_if_unchanged(Start.now()) is None
