"""The plan's asset, and command-line runs in its history."""

import time

import dagster as dg
import pytest
import requests

from assets.ledger import Start
from assets.plan_asset import PLAN
from benchmarks.synthetic import write_fleet
from pipelines.build import build_definitions
from pipelines.history import file_receipts
from pipelines.receipts import receipt_files, receipted
from pipelines.report_server import serving_report
from tailrace.errors import TailraceError
from tailrace.home import Home
from tests.support import refresh, sql, typed_in

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@pytest.fixture
def instance(tmp_path):
    (tmp_path / "dagster").mkdir()
    (tmp_path / "dagster" / "dagster.yaml").write_text("telemetry:\n  enabled: false\n")
    with dg.DagsterInstance.from_config(str(tmp_path / "dagster")) as opened:
        yield opened


PLOTTED = ("npv_mean_usd", "at_stake_usd")


def npv_of(home):
    plan = sql(home, "FROM answers.summary WHERE headline")
    return [round(plan[name].item()) for name in PLOTTED]


def test_commands_and_dagsters_own_runs_make_one_history(tmp_path, instance, monkeypatch):
    write_fleet(tmp_path / "home", 2)
    run_home = Home(tmp_path / "home")
    with receipted(run_home, Start.now(), "tailrace run"):
        refresh(run_home)
    npvs, first_ended = [npv_of(run_home)], time.time()

    settings = run_home.settings_file.read_text()
    run_home.settings_file.write_text(f"{settings}[scenarios.current]\ndiscount_rate = 0.03\n")
    years = "".join(f"synthetic_0000,{year},9e6\n" for year in range(2003, 2010))
    (run_home.inputs / "generation" / "slip.csv").write_text(f"plant_id,year,mwh\n{years}")
    monkeypatch.setenv("DAGSTER_HOME", instance.root_directory)
    assert typed_in("run", "--home", run_home.root).returncode == 0
    npvs.append(npv_of(run_home))
    assert npvs[0] != npvs[1]
    assert file_receipts(run_home, instance) == 0

    job = build_definitions(run_home).resolve_job_def("full_run")
    result = job.execute_in_process(QUIET, instance=instance, asset_selection=[PLAN])
    records = instance.fetch_materializations(PLAN, limit=9, ascending=True).records
    shown = [record.asset_materialization.metadata for record in records]
    assert [[each[name].value for name in PLOTTED] for each in shown] == [*npvs, npvs[1]]
    assert shown[1] == shown[2]
    assert shown[2]["Answer"].value.startswith("Your plants: ")
    assert records[0].timestamp < first_ended
    runs = [record.dagster_run for record in instance.get_run_records(ascending=True)]
    assert [(run.tags.get("command"), run.is_success) for run in runs] == [
        ("tailrace run", True),
        ("tailrace run", True),
        (None, True),
    ]

    checks = {check.check_name: check for check in result.get_asset_check_evaluations()}
    assert checks["no_failures"].passed
    assert not checks["no_blocked_plants"].passed
    blocked = checks["no_blocked_plants"].metadata["problems"].records
    assert {row.data["plant_id"] for row in blocked} == {"synthetic_0000"}
    filed = instance.all_logs(runs[1].run_id, of_type=dg.DagsterEventType.ASSET_CHECK_EVALUATION)
    assert {e.dagster_event.event_specific_data.check_name for e in filed} == checks.keys()


def test_the_sensor_files_a_failed_run_once_and_passes_over_a_damaged_receipt(home, instance):
    for _ in range(2):
        with (
            pytest.raises(TailraceError),
            receipted(home, Start.now(), "tailrace report"),
        ):
            raise TailraceError("the disk is full")
    receipt_files(home)[0].write_text("{")
    sensor = build_definitions(home).resolve_sensor_def("commands_sensor")
    for _ in range(2):
        sensor.evaluate_tick(dg.build_sensor_context(instance=instance))
    [record] = instance.get_run_records()
    assert record.dagster_run.is_failure
    assert "the disk is full" in instance.all_logs(record.dagster_run.run_id)[-1].message


def test_the_reports_address_says_what_to_do_before_any_run_and_serves_nothing_else(home):
    home.settings_file.write_text("bundled = false")
    with serving_report(home, 0) as address, requests.Session() as session:
        session.trust_env = False  # No proxy.
        assert "run `tailrace run` first" in session.get(address).text
        assert session.get(f"{address}%2e%2e/tailrace.toml").status_code == 404
        assert session.get(address, headers={"Host": "elsewhere.test"}).status_code == 403


def test_the_reports_asset_writes_what_its_address_then_serves(run_home):
    job = build_definitions(run_home).resolve_job_def("full_run")
    result = job.execute_in_process(QUIET, asset_selection=[dg.AssetKey("report")])
    [event] = result.get_asset_materialization_events()
    assert event.materialization.metadata["written"].value > 5
    with serving_report(run_home, 0) as address, requests.Session() as session:
        session.trust_env = False  # No proxy.
        assert session.get(address).content == (run_home.report / "index.html").read_bytes()
