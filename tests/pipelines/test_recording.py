"""Whatever kind of run it was, what Dagster recorded is what the warehouse holds."""

import shutil
import signal
import subprocess
import sys
from datetime import date
from io import BytesIO

import dagster as dg
import pandas as pd
import pytest

from pipelines.build import build_definitions, chain_keys
from pipelines.jobs import run_config
from tailrace.home import Home
from tailrace.report import build_report, words
from tests.loopback import Loopback, Reply
from tests.pipelines.recorded import (
    PUBLISHED,
    QUIET,
    append,
    assert_dagster_agrees,
    assert_tables_agree,
    change_record,
    check,
    instance_of,
    latest,
    launch,
    page,
    problems,
    sense,
    tick,
    unsynced,
)
from tests.samples.markets import aeo_book
from tests.support import contents, did, refresh, sql, typed_in

OUTLOOK = "/outlooks/aeo/supplement/excel/sup_elec.xlsx"


@pytest.fixture
def home(recorded_home, monkeypatch):
    monkeypatch.setenv("TAILRACE_WORKERS", "1")
    return recorded_home


@pytest.fixture
def instance(home):
    with instance_of(home) as opened:
        yield opened


def versions(instance):
    return {name: made.tags["dagster/data_version"] for name, made in latest(instance).items()}


def narrowed(home, instance, **selection):
    config = run_config(fetch=())
    config["resources"]["refresh"]["config"] = selection
    assert launch(home, config=config, assets=["warehouse"], instance=instance).success


def write_prices(home, usd_per_mwh):
    (home.inputs / "prices" / "mine.csv").write_text(f"year,price\n2026,{usd_per_mwh}\n2050,400\n")


def hubs():
    """Return a workbook of hub prices that is up to date."""
    row = {
        "Price hub": "Mid C Peak",
        "Delivery start date": date.today(),
        "Wtd avg price $/MWh": 40,
    }
    pd.DataFrame([row]).to_excel(book := BytesIO(), index=False)
    return book.getvalue()


def test_the_whole_job_names_what_it_recomputed_and_then_says_that_nothing_changed(home, instance):
    change_record(home, "boysen", 1000, 4715)
    assert launch(home, instance=instance).success
    assert_dagster_agrees(home, instance)
    assert unsynced(home, instance) == set()
    assert (home.report / "index.html").is_file()
    assert page(instance, "steps/simulate")["Recomputed"] == "boysen"
    assert (
        page(instance, "steps/simulate")["Reused"] == "canyon_ferry, davis, hoover and mill_creek"
    )
    assert page(instance, "funding_plan")["This run"].startswith("Recomputed boysen.")
    shown = page(instance, "steps/validate")
    for plant_id, rating in sql(home, "SELECT plant_id, rating FROM data_quality").values:
        assert f"|{plant_id}|{rating}|" in shown["Every plant's rating"].replace("\\", "")

    published = home.warehouse.read_bytes()
    again = launch(home, instance=instance)
    assert (home.warehouse.read_bytes() == published, page(instance, "report")["written"]) == (
        True,
        0,
    )
    recorded = {event.asset_key for event in again.get_asset_materialization_events()}
    assert recorded == set(chain_keys(home))
    assert page(instance, "funding_plan")["This run"].startswith("Nothing was recomputed")
    assert page(instance, "steps/simulate")["Recomputed"].startswith("Nothing")
    assert "Nothing has changed" in sense(home, instance)

    (home.report / "index.html").write_text("damaged")
    assert launch(home, assets=["report"], instance=instance).success
    assert page(instance, "report")["written"] == 1


@pytest.mark.parametrize(
    "assets", [["daily_flows"], ["steps/validate", "steps/decision", "plants"]], ids=str
)
def test_a_run_of_a_few_assets_records_all_that_it_changed(home, instance, assets):
    rows, recorded = contents(home), versions(instance)
    change_record(home, "canyon_ferry", 6000, 3790)
    result = launch(home, assets=assets, instance=instance)
    assert result.success
    assert_dagster_agrees(home, instance)
    new_rows, new_versions = contents(home), versions(instance)
    changed = {name for name in PUBLISHED if new_rows[name] != rows[name]}
    assert changed > {"daily_flows", "uprate_economics"}
    assert changed == {name for name in PUBLISHED if new_versions[name] != recorded[name]}
    made = [event.asset_key.to_user_string() for event in result.get_asset_materialization_events()]
    assert set(made) > set(assets)
    assert len(made) == len(set(made))


def test_an_asset_of_the_users_runs_after_the_table_that_it_depends_on_is_published(home):
    @dg.asset(deps=["daily_flows"])
    def peak():
        flow = "SELECT max(total_outflow_cfs) FROM daily_flows WHERE plant_id = 'boysen'"
        return sql(home, flow).iloc[0, 0]

    change_record(home, "boysen", 90_000, 4715)
    theirs = dg.Definitions([peak], jobs=[dg.define_asset_job("theirs", "+peak")])
    job = dg.Definitions.merge(build_definitions(home), theirs).resolve_job_def("theirs")
    assert job.execute_in_process(QUIET).output_for_node("peak") > 90_000


def test_a_run_narrowed_to_a_plant_keeps_anothers_failure_and_says_what_it_left_out(home, instance):
    (home.inputs / "flows" / "mill_creek.csv").write_text("date,total_outflow_cfs\n2020-01-01,1o\n")
    refresh(home)
    change_record(home, "canyon_ferry", 6000, 3790)
    change_record(home, "boysen", 1000, 4715)
    narrowed(home, instance, plants=["boysen"])
    assert_dagster_agrees(home, instance)
    assert did(home, "computed", "simulate") == ["boysen"]
    assert did(home, "failed", "ingest") == ["mill_creek"]
    assert "mill_creek" in check(instance, "funding_plan", "no_failures").description
    left_out = problems(instance, "steps/ingest", "nothing_left_out")
    assert [row["part"] for row in left_out] == ["canyon_ferry"]
    assert page(instance, "funding_plan")["Left out by a narrowed run"] == "canyon_ferry"
    assert "new records of canyon_ferry" in build_report(home, home.report).index.read_text("utf-8")
    assert isinstance(sense(home, instance), dg.RunRequest)


def test_a_run_narrowed_to_a_scenario_leaves_tables_that_agree(home, instance, tmp_path):
    append(home, "[scenarios.study_2010]\ndiscount_rate = 0.06\n")
    # Without the new prices, a whole run gives what the scenarios left out should have.
    refresh(whole := Home(shutil.copytree(home.root, tmp_path / "whole")))
    write_prices(home, 400)
    narrowed(home, instance, scenarios=["current"])
    assert_dagster_agrees(home, instance)
    assert did(home, "left_out", "prices") == ["dry_future"]
    for table in ("energy_prices", "uprate_economics", "investment_options", "scenario_vintages"):
        others = f"FROM {table} WHERE scenario <> 'current' ORDER BY ALL"
        assert sql(home, others).equals(sql(whole, others))
        own = f"FROM {table} WHERE scenario = 'current' ORDER BY ALL"
        assert not sql(home, own).equals(sql(whole, own))


def test_a_cancelled_run_records_no_table_and_the_sensor_tries_again(home, instance):
    def cancel(step, *_):
        if step == "options":
            instance.report_run_canceling(instance.get_runs(limit=1)[0])
            signal.raise_signal(signal.SIGINT)

    def start(request, **options):
        assets = [key.to_user_string() for key in request.asset_selection]
        config, tags = request.run_config, request.tags
        return launch(home, config=config, assets=assets, tags=tags, instance=instance, **options)

    rows = contents(home)
    change_record(home, "canyon_ferry", 6000, 3790)
    start(sense(home, instance), progress=cancel)
    assert instance.get_runs(limit=1)[0].status == dg.DagsterRunStatus.CANCELED
    assert contents(home) == rows
    assert_tables_agree(home, instance)
    assert "steps/decision" in unsynced(home, instance)

    assert start(sense(home, instance)).success
    assert contents(home) != rows
    assert_dagster_agrees(home, instance)
    assert "Nothing has changed" in sense(home, instance)


def test_a_command_is_a_run_and_the_plans_page_says_what_moved(home, instance):
    was = page(instance, "funding_plan")["npv_mean_usd"]
    write_prices(home, 400)
    (home.inputs / "flows" / "boysen.csv").write_text("date,total_outflow_cfs\n2020-01-01,1o\n")
    assert typed_in("run", "--home", home.root).returncode == 1
    [run] = instance.get_runs(limit=1)
    assert (run.job_name, run.tags["command"], run.is_success) == ("full_run", "tailrace run", True)
    assert_dagster_agrees(home, instance)
    assert "boysen.csv, line 2" in check(instance, "steps/ingest", "no_failures").description
    assert check(instance, "steps/ingest", "schema").passed
    now = page(instance, "funding_plan")
    assert f"was {words.usd(was)}, and is {words.usd(now['npv_mean_usd'])}" in now["What moved"]
    assert "By cause: the rest up" in now["What moved"]  # The earlier plan had no job to reprice.
    assert "Nothing has changed" in sense(home, instance)

    assert typed_in("report", "--home", home.root).returncode == 1
    assert page(instance, "report")["written"] > 5
    assert page(instance, "funding_plan")["What moved"].endswith(f"this run. {now['What moved']}")


def test_computed_rows_that_break_a_schema_fail_their_plant_and_the_check(
    home, instance, monkeypatch
):
    from tailrace.stages import validate

    def screen_flows(*arguments, screen=validate.screen_flows):
        tables = dict(screen(*arguments))
        tables["daily_flows"].loc[3, "total_outflow_cfs"] = float("inf")
        return tables

    monkeypatch.setattr(validate, "screen_flows", screen_flows)
    change_record(home, "boysen", 1000, 4715)
    assert launch(home, assets=["steps/validate"], instance=instance).success
    [problem] = problems(instance, "steps/validate", "schema")
    assert "plant_id boysen, date 2000-01-04: total_outflow_cfs is inf" in problem["message"]
    assert set(sql(home, "FROM daily_flows")["plant_id"]) == {"canyon_ferry", "mill_creek"}
    assert_dagster_agrees(home, instance)


def test_a_price_tick_against_a_service_that_answers_hangs_and_refuses(
    home, instance, monkeypatch, tmp_path
):
    def scheduled_run(succeeds=True):
        assets = ["downloads", "fresh_prices", "report"]
        assert launch(home, *tick(home), assets=assets, instance=instance).success == succeeds
        assert_dagster_agrees(home, instance)
        assert did(home, "computed", "simulate") == []
        value = "SELECT sum(pv_energy_usd) FROM uprate_economics WHERE scenario = 'current'"
        return sql(home, value).iloc[0, 0]

    def fresh_records():
        return len(instance.fetch_materializations(dg.AssetKey("fresh_prices"), limit=9).records)

    with Loopback() as server:
        monkeypatch.setenv("TAILRACE_FETCH_BASE_URL", server.url)
        append(home, f"{server.toml()}retries = 0\ntimeout_seconds = 1\n")
        append(home, 'skip = ["fred", "caiso", "ferc"]\nprice_years = 1\neia_markets = []\n')
        server.serve(f"/electricity/wholesale/xls/ice_electric-{date.today().year}.xlsx", hubs())
        append(home, '[schedule]\nfetch = ["prices"]\n')
        aeo_book(book := tmp_path / "outlook.xlsx", gas=6.0)
        server.serve(OUTLOOK, book.read_bytes())
        answered = scheduled_run()
        assert (problems(instance, "downloads", "no_stale_sources"), fresh_records()) == ([], 1)
        assert "The price vintage was" in page(instance, "funding_plan")["What moved"]
        assert "study_2010" in did(home, "reused", "outages")

        server.serve(OUTLOOK, Reply(silent=True))
        assert scheduled_run() == answered
        [hung] = problems(instance, "funding_plan", "no_stale_sources")

    assert scheduled_run(succeeds=False) == answered
    refused, other = problems(instance, "funding_plan", "no_stale_sources")
    assert hung["message"] != refused["message"]
    assert fresh_records() == 1
    assert page(instance, "funding_plan")["Stale sources"] == f"aeo_workbook and {other['source']}"
    assert "aeo_workbook" in (home.report / "index.html").read_text(encoding="utf-8")


def test_a_killed_run_is_marked_as_failed_by_the_next(home, instance):
    change_record(home, "boysen", 1000, 4715)
    command = [sys.executable, "-m", "pipelines", "run", "--home", home.root]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        assert b"ingest" in process.stderr.readline()
        process.kill()
    [killed] = instance.get_runs(limit=1)
    assert not killed.is_finished
    assert launch(home, assets=["warehouse"], instance=instance).success
    assert instance.get_run_by_id(killed.run_id).is_failure


def test_a_table_that_a_failed_run_had_planned_is_recorded_again(home, instance):
    config = run_config(fetch=["no such kind"])
    assert not launch(
        home, config=config, assets=["downloads", "plants"], instance=instance
    ).success
    result = launch(home, assets=["warehouse"], instance=instance)
    made = {event.asset_key.to_user_string() for event in result.get_asset_materialization_events()}
    assert made & set(PUBLISHED) == {"plants"}


def test_a_command_records_in_the_instance_that_the_user_names(
    home, instance, tmp_path, monkeypatch
):
    with instance_of(Home(tmp_path / "service")) as theirs:
        monkeypatch.setenv("DAGSTER_HOME", theirs.root_directory)
        home.settings_file.write_text("increment_pct = [5]")  # It fails at once, which is quick.
        assert typed_in("run", "--home", home.root).returncode == 1
        [run] = theirs.get_runs()
    assert (run.tags["command"], run.is_failure) == ("tailrace run", True)
    assert instance.get_run_by_id(run.run_id) is None
