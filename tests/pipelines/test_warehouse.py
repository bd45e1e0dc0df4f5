"""What analysts find in the published file."""

import duckdb
import pytest

from assets.cache.run import LakeRun
from tailrace.stages import all_stages
from tailrace.tables import all_tables, all_views
from tests.support import contents, refresh, sql, synthetic_flows, typed_in


def test_every_table_view_and_column_has_a_comment(default_home):
    bare = sql(
        default_home,
        """
        SELECT table_name || '.' || column_name AS name FROM duckdb_columns()
        WHERE NOT internal AND comment IS NULL
        UNION SELECT table_name FROM duckdb_tables() WHERE comment IS NULL
        UNION SELECT view_name FROM duckdb_views() WHERE NOT internal AND comment IS NULL
        """,
    )
    assert list(bare["name"]) == []


def test_every_view_can_be_read_and_describes_only_its_own_columns(synthetic_home):
    with duckdb.connect(synthetic_home.warehouse, read_only=True) as connection:
        for view in all_views().values():
            columns = connection.sql(f"FROM {view.name}").df().columns
            assert set(view.comments) <= set(columns), view.name


def test_the_answers_are_few_listed_and_agree_with_the_headline_plan(run_home):
    run_home.settings_file.write_text(
        f'headline = "study_2010"\n{run_home.settings_file.read_text()}'
    )
    quoted = 'plant = "davis"\nkind = "runner"\ncapital_usd = 3e6\nefficiency_gain_pct = 6\n'
    (run_home.inputs / "projects" / "quoted.toml").write_text(quoted)
    refresh(run_home)
    views = sql(run_home, "FROM duckdb_views() WHERE schema_name = 'answers'")["view_name"]
    listed = [line.split(",")[0] for line in typed_in("query", "--csv").stdout.splitlines()[1:]]
    assert sorted(listed) == sorted(f"answers.{name}" for name in views)
    assert 0 < len(views) <= 8
    totals = sql(run_home, "FROM answers.summary WHERE headline").sum(numeric_only=True)
    assert totals["options"] > totals["options_funded"] > 0
    for jobs, count, usd in (
        ("answers.fund", "options_funded", "funded_capital_usd"),
        ("answers.options WHERE in_plan", "options_funded", "funded_capital_usd"),
        ("answers.options WHERE in_programme", "options", "capital_usd"),
    ):
        rows = sql(run_home, f"FROM {jobs}")
        assert (len(rows), rows["capital_usd"].sum()) == (totals[count], pytest.approx(totals[usd]))
    assert len(sql(run_home, "FROM answers.plant_ranks")) == len(sql(run_home, "FROM plants"))


def test_the_run_log_has_the_seconds_of_what_was_computed(synthetic_home):
    assert (sql(synthetic_home, "FROM last_run WHERE action = 'computed'")["seconds"] > 0).all()


def test_a_result_row_leads_to_its_files_and_settings(synthetic_home):
    inputs = sql(
        synthetic_home,
        """
        FROM lineage WHERE table_name = 'uprate_economics'
        AND coalesce(plant_id = 'boysen', true) AND coalesce(scenario = 'current', true)
        """,
    )
    names = set(inputs["input_name"])
    assert {"inputs/flows/boysen.csv", "Plant boysen", "Scenario current"} <= names
    assert not {"inputs/flows/canyon_ferry.csv", "Scenario study_2010"} & names


def test_a_refresh_repairs_our_tables_and_keeps_the_analysts(run_home):
    with duckdb.connect(run_home.warehouse) as connection:
        connection.execute("CREATE TABLE notes AS SELECT 1 AS x; CREATE VIEW mine AS FROM plants")
    before = contents(run_home)
    with duckdb.connect(run_home.warehouse) as connection:
        connection.execute("DELETE FROM plants; DROP VIEW uprate_ranking")
    refresh(run_home)
    assert contents(run_home) == before
    assert len(sql(run_home, "FROM mine")) == 5
    assert len(sql(run_home, "FROM uprate_ranking")) > 0


def test_a_deleted_warehouse_is_rebuilt_with_its_run_log(run_home):
    before = contents(run_home)
    run_home.warehouse.unlink()
    refresh(run_home)
    assert contents(run_home) == before
    assert sql(run_home, "SELECT DISTINCT run_id FROM run_log").size == 2


def test_a_plants_step_writes_rows_of_that_plant_alone(synthetic_home):
    # Publishing rests on this when it replaces one plant's rows and leaves the others'.
    run = LakeRun(synthetic_home, all_stages())
    tables = [t for t in all_tables().values() if any(c.name == "plant_id" for c in t.key)]
    parts = [(t, n, p.plant_id) for t in tables for n, p in run.parts(t).items() if p.plant_id]
    assert len(parts) > 500
    for table, name, plant_id in parts:
        found = run.lake.stored(table, [name]).arrow()["plant_id"].unique().to_pylist()
        assert found == [plant_id], table.name


def test_one_plants_change_replaces_its_rows_and_leaves_the_others_where_they_are(run_home):
    places = "SELECT plant_id, min(rowid) AS first FROM daily_flows GROUP BY ALL ORDER BY first"
    assert list(sql(run_home, places)["plant_id"]) == ["boysen", "canyon_ferry", "mill_creek"]
    synthetic_flows(900, 4715, 5, years=3).to_csv(run_home.inputs / "flows/boysen.csv", index=False)
    refresh(run_home)
    assert list(sql(run_home, places)["plant_id"]) == ["canyon_ferry", "mill_creek", "boysen"]
    assert len(sql(run_home, "FROM daily_flows WHERE plant_id = 'boysen'")) == 366 + 2 * 365
