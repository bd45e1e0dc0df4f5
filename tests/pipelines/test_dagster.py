"""The definitions: the graph, the jobs and the schedule."""

import re
import runpy

import dagster as dg
import pytest

from pipelines.build import build_definitions, chain
from pipelines.instance import WORKSPACE
from pipelines.jobs import run_config
from tailrace.errors import InputError
from tailrace.stages import all_stages
from tailrace.tables import all_tables
from tests.pipelines.recorded import launch, tick
from tests.support import ROOT

TABLES = {table.name: table for stage in all_stages() for table in stage.writes}
CHAIN = "ingest validate markets simulate economics ghg decision studies warehouse report"


def failure_of(result):
    assert not result.success
    errors = [getattr(event.event_specific_data, "error", None) for event in result.all_events]
    return "\n".join(error.to_string() for error in errors if error)


def specs_of(home):
    specs = build_definitions(home).resolve_all_asset_specs()
    return {spec.key.to_user_string(): spec for spec in specs}


def upstream(specs, name):
    found, waiting = set(), [name]
    while waiting:
        new = {dep.asset_key.to_user_string() for dep in specs[waiting.pop()].deps} - found
        found |= new
        waiting += new
    return found


def test_each_link_of_the_chain_is_a_file_and_a_group_with_checked_steps(home):
    dg.Definitions.validate_loadable(build_definitions(home))
    files = {path.stem for path in (ROOT / "assets").glob("[a-z]*.py")}
    assert files == {spec.group_name for spec in specs_of(home).values()} == set(CHAIN.split())
    unchecked = [step.name for step in chain(home) if not step.checks]
    assert unchecked == ["warehouse", "report"]


def test_every_table_is_a_described_asset(home):
    specs = specs_of(home)
    of_runs = {"run_log", "result_history", "stage_inputs", "table_stages"}
    assert all_tables().keys() - TABLES.keys() == of_runs
    for name, table in TABLES.items():
        assert specs[name].description
        columns = specs[name].metadata["dagster/column_schema"].columns
        assert [column.name for column in columns] == [column.name for column in table.columns]


def test_the_lineage_has_all_that_a_table_or_step_is_made_from(home):
    specs = specs_of(home)
    for stage in all_stages():
        for table in stage.writes:
            assert {read.name for read in stage.reads} <= upstream(specs, table.name)
            own = f"steps/{specs[table.name].group_name}"
            feeding = {f"steps/{specs[read.name].group_name}" for read in stage.reads}
            assert feeding <= {own, *upstream(specs, own)} <= upstream(specs, "warehouse")
    assert {"downloads", "plants", "scenarios"} <= upstream(specs, "uprate_economics")
    assert "steps/markets" not in upstream(specs, "steps/validate")
    assert "scenarios" not in upstream(specs, "daily_flows")


def test_only_a_successful_fetch_counts_towards_freshness(home):
    assert [name for name, s in specs_of(home).items() if s.freshness_policy] == ["fresh_prices"]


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
    assert (ROOT / "workspace.yaml").read_text().encode() == WORKSPACE
    monkeypatch.setenv("TAILRACE_HOME", str(home.root))
    loaded = runpy.run_module("pipelines.definitions").values()
    [definitions] = [each for each in loaded if isinstance(each, dg.Definitions)]
    assert {job.name for job in definitions.jobs} == {"full_run", "price_refresh"}
