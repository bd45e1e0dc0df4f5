"""Whatever befalls a run, the last warehouse stands and the next one is right."""

import random
import subprocess
import sys

import duckdb
import pytest

from assets.running.refresh import refreshing
from benchmarks.crashes import Trials
from tailrace import api
from tailrace.errors import TailraceError
from tailrace.home import Home, files_in
from tests.support import ROOT, contents, did, refresh, sql, typed_in
from tests.warehouse.analyst import Analyst, Notebook


def test_a_killed_run_loses_nothing(small_home, recorded_home, tmp_path):
    # A renamed file is the cheapest change that reaches both the lake and the warehouse.
    record = recorded_home.inputs / "flows" / "boysen.csv"
    renamed = record.rename(record.with_suffix(".txt"))
    refresh(recorded_home)
    renamed.rename(record)
    trials, chance = Trials(tmp_path, recorded_home, small_home), random.Random(0)
    for phase in ("lake", "swap"):
        assert trials.attempt(trials.choose(phase, chance)) in ("old", "new")


COMMAND = "from pipelines.cli import main; main()"
#: Dagster's own files are larger than the lake's, so only a run without it reaches those first.
WITHOUT_DAGSTER = """
import sys
from tailrace.errors import TailraceError
from tests.support import Home, refresh
try:
    refresh(Home.locate(sys.argv[-1]))
except TailraceError as error:
    sys.exit(f"Error: {error}")
"""


@pytest.mark.parametrize(
    ("program", "limit_bytes", "cause"),
    [
        pytest.param(COMMAND, 20_000, "disk I/O error", id="history"),
        pytest.param(WITHOUT_DAGSTER, 20_000, "File too large", id="lake"),
        pytest.param(COMMAND, 3_000_000, "File too large", id="warehouse"),
    ],
)
def test_a_full_disk_gives_a_message_and_loses_nothing(run_home, program, limit_bytes, cause):
    resource = pytest.importorskip("resource")
    fresh, warehouse = contents(run_home), run_home.warehouse.read_bytes()
    (run_home.lake / "daily_flows" / "boysen.parquet").unlink()

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit_bytes, limit_bytes))

    command = [sys.executable, "-B", "-c", program, "run", "--home", run_home.root]
    done = subprocess.run(
        command, cwd=ROOT, capture_output=True, encoding="utf-8", preexec_fn=fill_the_disk
    )
    assert done.returncode == 1
    assert f"Error: cannot write to {run_home.root}" in done.stderr
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert run_home.warehouse.read_bytes() == warehouse
    assert not run_home.warehouse_copies.exists()
    refresh(run_home)
    assert contents(run_home) == fresh


def test_a_second_run_waits_for_the_first(run_home):
    command = [sys.executable, "-m", "pipelines", "run", "--home", run_home.root]
    (run_home.lake / "daily_flows" / "boysen.parquet").unlink()
    with refreshing(run_home) as first:
        second = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        assert b"waiting for another run" in second.stderr.readline()
        first.publish()
        assert did(run_home, "computed") == ["validate"]
    assert b"Error" not in second.communicate()[1]
    assert (second.returncode, did(run_home, "computed")) == (0, [])
    assert sql(run_home, "SELECT DISTINCT run_id FROM run_log").size == 3


@pytest.mark.parametrize("read_only", [True, False], ids=["read-only", "read-write"])
@pytest.mark.parametrize("kind", [Analyst, Notebook])
def test_an_open_connection_stops_neither_a_run_nor_a_query(run_home, kind, read_only):
    runs = "SELECT count(DISTINCT run_id) FROM run_log"
    with duckdb.connect(run_home.warehouse) as connection:
        connection.execute("CREATE TABLE early AS SELECT 1; CREATE VIEW mine AS FROM plants")
    analyst = kind(run_home, read_only)
    if kind is Analyst:
        assert typed_in("query", runs, "--csv", "--home", run_home.root).stdout.split()[-1] == "1"
        assert typed_in("run", "--home", run_home.root).returncode == 0
    else:
        assert api.query(runs, home=run_home.root).iloc[0, 0] == 1
        assert refresh(run_home).notices == []
    assert api.query(runs, home=run_home.root).iloc[0, 0] == 2
    assert analyst.ask(runs) == "[(1,)]"
    if not read_only:
        analyst.ask("CREATE TABLE late AS SELECT 2; CREATE VIEW both_of AS FROM early, late")
    analyst.close()
    if not read_only:
        assert refresh(run_home).notices == []
        assert sql(run_home, "FROM both_of").values.tolist() == [[1, 2]]
    assert len(sql(run_home, "FROM early, mine")) == 5


def test_what_an_analyst_gave_one_of_our_names_stays_theirs(run_home):
    with duckdb.connect(run_home.warehouse) as connection:
        connection.execute("DROP VIEW last_run; CREATE TABLE last_run AS SELECT 7")
        connection.execute("DROP TABLE plan_years; CREATE TABLE plan_years AS SELECT 8")
        connection.execute("DROP VIEW answers.fund; CREATE VIEW answers.fund AS SELECT 9")
        connection.execute("CREATE TABLE answers.mine AS SELECT 10")
    notices = refresh(run_home).notices
    assert len(notices) == 3
    assert any("Tailrace's is tailrace_own.last_run" in notice for notice in notices)
    kept = "FROM last_run, plan_years, answers.fund, answers.mine"
    assert sql(run_home, kept).values.tolist() == [[7, 8, 9, 10]]
    assert set(sql(run_home, "FROM tailrace_own.last_run")["action"]) == {"reused"}


def test_damage_to_every_file_of_the_lake_and_to_the_warehouse_is_repaired(run_home):
    before, chance = contents(run_home), random.Random(0)
    whole = {path: path.read_bytes() for path in files_in(run_home.lake)}
    for path, content in whole.items():
        at = chance.randrange(len(content))
        flipped = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
        damaged = chance.choice([flipped, content[:at], None])
        if path.suffix != ".manifest" or chance.random() < 0.3:
            path.unlink() if damaged is None else path.write_bytes(damaged)
    refresh(run_home)
    assert contents(run_home) == before
    assert sql(run_home, "SELECT DISTINCT run_id FROM run_log").size == 2
    tables = [path for path in whole if path.parent.name in before]
    assert all(path.read_bytes() == whole[path] for path in tables)

    with duckdb.connect(run_home.warehouse, read_only=True) as connection:
        blocks = "SELECT DISTINCT block_id FROM pragma_storage_info('run_log') WHERE block_id >= 0"
        block_ids = connection.execute(blocks).fetchall()
    with run_home.warehouse.open("r+b") as file:
        for (block_id,) in block_ids:
            file.seek(3 * 4096 + block_id * 2**18 + 100)
            file.write(b"rot")
    refresh(run_home)
    assert contents(run_home) == before
    assert sql(run_home, "SELECT DISTINCT run_id FROM run_log").size == 3


def test_a_moved_home_with_an_odd_name_loses_its_litter_and_nothing_else(run_home, tmp_path):
    before = contents(run_home)
    name = "l'été [1] {a,b} x=1 %20 #" + ("" if sys.platform == "win32" else ' "*')
    home = Home(run_home.root.rename(tmp_path / name))
    litter = [
        home.lake / "_manifests" / ".ingest.manifest.1.tailrace-tmp",
        home.lake / "daily_flows" / "removed_plant.parquet",
        home.warehouse_copies / "1-draft" / home.warehouse.name,
    ]
    for path in litter:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("half")
    home.warehouse.unlink()
    refresh(home)
    assert did(home, "computed") == []
    assert contents(home) == before
    assert not any(path.exists() for path in litter)


@pytest.mark.skipif(sys.platform == "win32", reason="there no name can hold these")
@pytest.mark.parametrize("name", ["a\\b", "a?b"])
def test_a_home_that_duckdb_would_mistake_for_another_is_refused(tmp_path, name):
    with pytest.raises(TailraceError, match="backslash"):
        refresh(Home(tmp_path / name))
    assert list(tmp_path.iterdir()) == []


def test_a_newer_home_is_refused_untouched(run_home):
    (run_home.root / "format_version").write_text("99\n")
    before = {path: path.stat().st_mtime_ns for path in run_home.root.rglob("*")}
    with pytest.raises(TailraceError, match=r"format version 99.*Upgrade Tailrace"):
        refresh(run_home)
    assert {path: path.stat().st_mtime_ns for path in run_home.root.rglob("*")} == before
