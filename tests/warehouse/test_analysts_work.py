"""Whatever an analyst makes is found unchanged, across runs and upgrades."""

import shutil
from datetime import datetime

import duckdb
import pandas as pd
import pytest

import tailrace
from assets.cache.run import LakeRun
from assets.publishing.publish import publish
from tailrace.errors import TailraceError
from tailrace.home import FORMAT_VERSION, Home
from tailrace.report import build_report
from tailrace.tables import all_views
from tailrace.tables.runs import RUN_LOG
from tailrace.warehouse.ours import published_in, relations
from tests.releases.homes import stored
from tests.support import built_once, refresh, sql
from tests.warehouse.analyst import Notebook
from tests.warehouse.random_work import KINDS, RandomWork

#: Names that are free in a home of each format, and that Tailrace needs today.
WANTED = {1: ["projects", "plant_screen", "study_first", "valued_jobs"], 2: ["valued_jobs"], 3: []}


def publish_alone(home):
    """Run the publishing step with no stages, so that the tables of results are empty."""
    now = datetime.now()
    row = dict.fromkeys(column.name for column in RUN_LOG.columns)
    row |= {"run_id": f"{now:%Y%m%d-%H%M%S-%f}", "stage": "ingest", "part": "davis"}
    row |= {"started_at": now, "action": "reused"}
    return publish(LakeRun(home, ()), row["run_id"], now, pd.DataFrame([row]))


@pytest.fixture
def released(tmp_path, tmp_path_factory):
    """Return a home with the warehouse of a format, and no lake to say what is in it."""

    def copy(version):
        name = f"stored-{version}"
        source = built_once(tmp_path_factory, name, lambda home: stored(version, home.root))
        for file in ("format_version", "tailrace.duckdb"):
            shutil.copy(source.root / file, tmp_path)
        return Home(tmp_path)

    return copy


def cases():
    quick = [(1, "held", 0), (2, "closed", 1), (FORMAT_VERSION, "held", 2)]
    every = [(v, way, s) for v in WANTED for way in ("held", "closed") for s in (3, 4, 5)]
    return [*quick, *(pytest.param(*case, marks=pytest.mark.slow) for case in every)]


@pytest.mark.parametrize(("version", "way", "seed"), cases())
def test_random_work_is_unchanged(released, version, way, seed):
    home = released(version)
    # Only format 1 can hold a trigger, which also keeps its file from being converted.
    kinds = [kind for kind in KINDS if kind != "trigger" or (version == 1 and seed % 2)]
    work = RandomWork(seed, WANTED[version], kinds)
    runs = set(sql(home, "SELECT run_id FROM run_log")["run_id"])
    analyst = Notebook(home, read_only=False)
    work.make_one_of_each(analyst.ask)
    if way == "closed":
        analyst.close()
    first = publish_alone(home)
    if way == "closed":
        analyst = Notebook(home, read_only=False)
    work.change_some(analyst.ask)
    work.make_one_of_each(analyst.ask)
    analyst.close()
    second = publish_alone(home)

    work.assert_unchanged_in(home.warehouse)
    for notices, upgraded in ((first, version < FORMAT_VERSION), (second, False)):
        assert any("was upgraded" in notice for notice in notices) == upgraded
        moved = [n.rpartition("tailrace_own.")[2][:-1] for n in notices if "is yours" in n]
        assert sorted(moved) == sorted(WANTED[version])
    assert len(set(sql(home, "SELECT run_id FROM run_log")["run_id"]) - runs) == 2
    assert runs <= set(sql(home, "SELECT run_id FROM run_log")["run_id"])
    assert sql(home, "SELECT action FROM answers.options").empty
    assert not home.warehouse_copies.exists()
    assert not list(home.root.glob("set-aside-*"))


def test_all_that_was_published_is_known_again_once_duckdb_has_reworded_it(small_home):
    with duckdb.connect(small_home.warehouse, read_only=True) as connection:
        assert published_in(connection) == relations(connection)


def test_a_failed_upgrade_leaves_the_home_to_the_earlier_release(released):
    home = released(1)
    with duckdb.connect(home.warehouse) as connection:
        connection.execute("CREATE SCHEMA tailrace_own; CREATE TABLE projects (x INT)")
        connection.execute("CREATE TABLE tailrace_own.projects (x INT)")
    before = home.warehouse.read_bytes()
    home.prepare()
    with pytest.raises(TailraceError, match=r"tailrace_own\.projects .* rename it"):
        publish_alone(home)
    assert (home.stored_format(), home.warehouse.read_bytes()) == (1, before)
    assert list((home.lake / "run_log").iterdir()) == []


def test_tailrace_gives_the_same_answers_though_an_analyst_has_all_its_names(run_home, tmp_path):
    def answers():
        views = [name for name in all_views() if name.startswith("answers.")]
        rows = [sql(run_home, f"FROM {name} ORDER BY ALL").to_csv() for name in views]
        return str(tailrace.plan(home=run_home.root)), rows

    before = answers()
    with duckdb.connect(run_home.warehouse) as connection:
        taken = {at: r.kind for at, r in published_in(connection).items() if at.schema == "main"}
        connection.begin()
        for place, kind in taken.items():
            connection.execute(f"DROP {kind} {place.sql}; CREATE VIEW {place.sql} AS SELECT 7 AS x")
        connection.execute(
            "CREATE VIEW answers.plants AS SELECT 8; CREATE VIEW mine AS FROM plants"
        )
        connection.commit()
    assert len(refresh(run_home).notices) == len(taken)
    assert answers() == before
    assert tailrace.query("FROM mine, valued_jobs", home=run_home.root).values.tolist() == [[7, 7]]
    build_report(run_home, run_home.report)
    assert "Mill Creek" in (run_home.report / "index.html").read_text(encoding="utf-8")


def test_a_name_given_up_leads_to_ours_and_an_index_that_no_longer_fits_is_told(home):
    with duckdb.connect(home.warehouse) as connection:
        connection.execute("CREATE TABLE Projects AS SELECT 7")
    publish_alone(home)
    with duckdb.connect(home.warehouse) as connection:
        connection.execute("DROP TABLE projects; CREATE UNIQUE INDEX once ON run_log (stage)")
        connection.execute("DROP VIEW tailrace_own._published")  # The lake has a copy.
    [notice] = publish_alone(home)
    assert "CREATE UNIQUE INDEX once" in notice
    assert "plant_id" in sql(home, "FROM projects UNION FROM tailrace_own.projects")
