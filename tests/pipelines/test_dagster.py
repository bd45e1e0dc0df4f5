"""The definitions: assets, checks, jobs, the schedule and the sensor."""

import os
import re
import runpy

import dagster as dg
import pytest

from pipelines import ui
from pipelines.build import build_definitions
from pipelines.jobs import run_config
from tailrace.errors import InputError
from tailrace.stages import all_stages
from tailrace.tables import all_tables
from tests.loopback import Loopback
from tests.samples.markets import aeo_book
from tests.support import ROOT, did, refresh, sql, synthetic_flows

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def launch(home, job="full_run", config=None, *, assets, **options):
    """Run some assets of a job as the UI would."""
    job = build_definitions(home).resolve_job_def(job)
    return job.execute_in_process(
        (config or {}) | QUIET,
        asset_selection=[dg.AssetKey(name) for name in assets],
        raise_on_error=False,
        **options,
    )


def failure_of(result):
    assert not result.success
    errors = [getattr(event.event_specific_data, "error", None) for event in result.all_events]
    return "\n".join(error.to_string() for error in errors if error)


def append(home, text):
    home.settings_file.write_text(home.settings_file.read_text() + text)


def change_record(home, plant_id, mean_cfs, pool_ft):
    path = home.inputs / "flows" / f"{plant_id}.csv"
    synthetic_flows(mean_cfs, pool_ft, 9).to_csv(path, index=False)


def test_every_table_is_a_grouped_and_described_asset_with_a_schema_check(home):
    definitions = build_definitions(home)
    dg.Definitions.validate_loadable(definitions)
    graph = definitions.resolve_asset_graph()
    specs = {spec.key.to_user_string(): spec for spec in definitions.resolve_all_asset_specs()}
    tables = {table.name: table for stage in all_stages() for table in stage.writes}
    assert specs.keys() == tables.keys() | {"downloads", "warehouse", "funding_plan", "report"}
    assert all_tables().keys() - tables.keys() == {
        "run_log",
        "result_history",
        "stage_inputs",
        "table_stages",
    }
    for name, table in tables.items():
        spec = specs[name]
        assert spec.description and spec.freshness_policy and spec.group_name != "default"
        columns = spec.metadata["dagster/column_schema"].columns
        assert [column.name for column in columns] == [column.name for column in table.columns]
        assert dg.AssetCheckKey(spec.key, "schema") in graph.asset_check_keys
    fed = {key.to_user_string() for key in graph.get(dg.AssetKey("downloads")).child_keys}
    assert {"raw_flows", "raw_generation", "market_prices", "egrid_rates", "source_status"} <= fed


def test_one_asset_brings_its_upstream_and_the_warehouse_up_to_date(run_home, tmp_path):
    change_record(run_home, "canyon_ferry", 6000, 3790)
    (tmp_path / "dagster.yaml").write_text("telemetry:\n  enabled: false\n")
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        result = launch(run_home, assets=["uprate_economics"], instance=instance)
    [event] = result.get_asset_materialization_events()
    shown, rows = event.materialization.metadata, sql(run_home, "FROM uprate_economics")
    assert shown["dagster/row_count"].value == len(rows)
    assert [r.data["npv_usd"] for r in shown["preview"].records] == [
        str(value) for value in rows["npv_usd"][:5]
    ]
    assert did(run_home, "computed", "simulate") == ["canyon_ferry"]
    refresh(run_home)
    assert did(run_home, "computed") == []


def test_the_launchpad_limits_a_run_to_plants_and_scenarios(run_home):
    change_record(run_home, "canyon_ferry", 6000, 3790)
    change_record(run_home, "boysen", 1000, 4715)
    config = run_config(fetch=())
    config["resources"]["refresh"]["config"] = {"plants": ["boysen"], "scenarios": ["current"]}
    assert launch(run_home, config=config, assets=["warehouse"]).success
    assert did(run_home, "computed", "simulate") == ["boysen"]
    assert did(run_home, "computed", "economics") == ["current"]
    assert "study_2010" in set(sql(run_home, "FROM uprate_economics")["scenario"])


@pytest.mark.parametrize(
    ("settings", "config", "cause"),
    [
        ("increment_pct = [5]", None, "nearest valid name is 'increments_pct'"),
        ("", {"resources": {"refresh": {"config": {"plants": ["hover"]}}}}, "'hoover'"),
        ("", run_config(fetch=["price"]), "cannot fetch 'price'"),
    ],
)
def test_a_bad_setting_or_choice_fails_the_run_with_its_cause(home, settings, config, cause):
    home.settings_file.write_text(settings)
    assert cause in failure_of(launch(home, config=config, assets=["downloads"]))


def test_the_sensor_ignores_a_touched_file_and_starts_a_run_for_a_changed_one(home):
    path = home.inputs / "flows" / "hoover.csv"
    path.write_text("date,outflow_cfs\n2020-01-01,5\n")
    definitions = build_definitions(home)
    sensor, cursor = definitions.resolve_sensor_def("inputs_sensor"), None

    def runs():
        nonlocal cursor
        tick = sensor.evaluate_tick(dg.build_sensor_context(cursor=cursor, definitions=definitions))
        cursor = tick.cursor
        return len(tick.run_requests)

    assert (sensor.job_name, runs(), runs()) == ("full_run", 1, 0)
    os.utime(path, (0, 0))
    path.with_name("~$hoover.xlsx").write_text("Excel's lock")
    assert runs() == 0
    path.write_text("date,outflow_cfs\n2020-01-01,6\n")
    assert (runs(), runs()) == (1, 0)
    home.settings_file.write_text("increments_pct = [5]")
    assert runs() == 1
    path.unlink()
    assert runs() == 1


def tick(home):
    definitions = build_definitions(home)
    schedule = definitions.resolve_schedule_def("price_schedule")
    context = dg.build_schedule_context(repository_def=definitions.get_repository_def())
    [request] = schedule.evaluate_tick(context).run_requests
    return schedule.job_name, request.run_config


def test_the_schedule_on_changed_prices_recomputes_economics_and_simulates_nothing(
    run_home, monkeypatch, tmp_path
):
    def serve_outlook(gas):
        aeo_book(book := tmp_path / "outlook.xlsx", gas=gas)
        server.serve("/outlooks/aeo/supplement/excel/sup_elec.xlsx", book.read_bytes())

    def scheduled_run():
        assert launch(run_home, *tick(run_home), assets=["downloads", "warehouse"]).success
        value = "SELECT sum(pv_energy_usd) FROM uprate_economics WHERE scenario = 'current'"
        return sql(run_home, value).iloc[0, 0]

    with Loopback() as server:
        monkeypatch.setenv("TAILRACE_FETCH_BASE_URL", server.url)
        append(run_home, server.toml())
        serve_outlook(gas=3.0)
        before = scheduled_run()
        serve_outlook(gas=6.0)
        assert scheduled_run() > before
        assert "current" in did(run_home, "computed", "economics")
        assert "study_2010" in did(run_home, "reused", "economics")
        assert did(run_home, "computed", "simulate") == []
        assert "canyon_ferry" in did(run_home, "reused", "simulate")
        scheduled_run()
        assert set(did(run_home, "computed")) <= {"source_status"}


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ('cron = "every monday"', "schedule.cron: 'every monday' is not a cron line"),
        ('cron = "0 25 * * 1"', "schedule.cron"),
        ('timezone = "America/Denvre"', "schedule.timezone.*'America/Denver'"),
    ],
)
def test_a_bad_schedule_says_why_and_leaves_the_jobs_working(home, setting, cause):
    home.settings_file.write_text(f"[schedule]\n{setting}")
    definitions = build_definitions(home)
    dg.Definitions.validate_loadable(definitions)
    assert re.search(cause, definitions.resolve_schedule_def("price_schedule").description)
    with pytest.raises(InputError, match=cause):
        tick(home)


def test_the_schedule_follows_its_settings(home):
    home.settings_file.write_text(
        '[schedule]\ncron = "30 5 2 * *"\ntimezone = "America/Denver"\nfetch = ["flows"]'
    )
    schedule = build_definitions(home).resolve_schedule_def("price_schedule")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("30 5 2 * *", "America/Denver")
    assert tick(home) == ("price_refresh", run_config(fetch=["flows"]))


def test_the_checkouts_workspace_is_the_one_that_the_ui_loads(home, monkeypatch):
    assert (ROOT / "workspace.yaml").read_text().encode() == ui._WORKSPACE
    monkeypatch.setenv("TAILRACE_HOME", str(home.root))
    loaded = runpy.run_module("pipelines.definitions").values()
    [definitions] = [each for each in loaded if isinstance(each, dg.Definitions)]
    assert {job.name for job in definitions.jobs} == {"full_run", "price_refresh"}
