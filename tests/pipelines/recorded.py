"""Launching Dagster runs on a home folder, and reading what they recorded."""

import dagster as dg

from assets.cache.digests import digest
from assets.publishing.record import Published
from pipelines.build import build_definitions
from pipelines.instance import instance_folder
from pipelines.resources import log_progress
from tailrace.report.answer import answers
from tailrace.stages import all_stages
from tailrace.warehouse.files import reading
from tailrace.warehouse.headline import headline_scenario
from tests.support import sql, synthetic_flows

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
PUBLISHED = [table.name for stage in all_stages() for table in stage.writes if table.published]


def instance_of(home):
    return dg.DagsterInstance.from_config(str(instance_folder(home)))


def key(name):
    return dg.AssetKey.from_user_string(name)


def launch(home, job="full_run", config=None, *, assets=None, progress=log_progress, **options):
    """Run a job, or some of its assets, as the UI would."""
    return (
        build_definitions(home, progress)
        .resolve_job_def(job)
        .execute_in_process(
            (config or {}) | QUIET,
            asset_selection=assets and [key(name) for name in assets],
            raise_on_error=False,
            **options,
        )
    )


def tick(home):
    """Return the job and the settings that the price schedule asks for."""
    definitions = build_definitions(home)
    schedule = definitions.resolve_schedule_def("price_schedule")
    context = dg.build_schedule_context(repository_def=definitions.get_repository_def())
    [request] = schedule.evaluate_tick(context).run_requests
    return schedule.job_name, request.run_config


def sense(home, instance):
    """Return the run that the sensor asks for, or else its reason."""
    definitions = build_definitions(home)
    context = dg.build_sensor_context(instance=instance, definitions=definitions)
    found = definitions.resolve_sensor_def("inputs_sensor").evaluate_tick(context)
    return found.run_requests[0] if found.run_requests else found.skip_message


def append(home, text):
    home.settings_file.write_text(home.settings_file.read_text() + text)


def change_record(home, plant_id, mean_cfs, pool_ft):
    path = home.inputs / "flows" / f"{plant_id}.csv"
    synthetic_flows(mean_cfs, pool_ft, 9).to_csv(path, index=False)


def page(instance, name):
    """Return the metadata that an asset's page shows."""
    made = instance.get_latest_materialization_event(key(name)).asset_materialization
    return {label: entry.value for label, entry in made.metadata.items()}


def check(instance, name, check_name):
    """Return the latest evaluation of a check."""
    record = instance.get_latest_asset_check_evaluation_record(
        dg.AssetCheckKey(key(name), check_name)
    )
    return record.event.dagster_event.event_specific_data


def problems(instance, name, check_name):
    found = check(instance, name, check_name)
    rows = [row.data for row in found.metadata["problems"].records] if not found.passed else []
    assert len(rows) == found.metadata["count"].value
    return rows


def latest(instance):
    events = instance.get_latest_materialization_events(instance.get_asset_keys())
    return {k.to_user_string(): e.asset_materialization for k, e in events.items() if e}


def unsynced(home, instance):
    """Name the assets whose last record is not of their code and their inputs' last versions."""
    made, found = latest(instance), set()
    for spec in build_definitions(home).resolve_all_asset_specs():
        if own := made.get(spec.key.to_user_string()):
            source = dg.DataProvenance.from_tags(own.tags)
            now = {
                dep.asset_key: made[dep.asset_key.to_user_string()].tags["dagster/data_version"]
                for dep in spec.deps
            }
            then = {dep: version.value for dep, version in source.input_data_versions.items()}
            known = all(map(source.has_input_asset, now))
            if not known or then != now or spec.code_version not in (None, source.code_version):
                found.add(spec.key.to_user_string())
    return found


def assert_tables_agree(home, instance):
    """Each table's version and row count, and the plan's figures, are the warehouse's."""
    made, loaded = latest(instance), Published.load(home).versions
    counts = " UNION ALL ".join(f"SELECT '{name}', count(*) FROM {name}" for name in PUBLISHED)
    assert dict(sql(home, counts).values) == {
        name: made[name].metadata["dagster/row_count"].value for name in PUBLISHED
    }
    for name in PUBLISHED:
        checksums = [file.split()[0] for file in loaded[name]]
        assert made[name].tags["dagster/data_version"] == digest(checksums), name
    with reading(home) as connection:
        total = answers(connection, headline_scenario(connection))[0].total
    shown = page(instance, "funding_plan")
    for name in ("npv_mean_usd", "capital_usd"):
        assert shown.get(name) == (total and round(total[name] or 0))


def assert_dagster_agrees(home, instance):
    """So are the checks, and nothing but a report that was not asked for is unsynced."""
    assert_tables_agree(home, instance)
    listed = sql(home, "FROM answers.problems")
    for name, severity in (
        ("no_blocked_plants", "blocking"),
        ("no_plant_warnings", "warning"),
        ("no_failures", "failed"),
        ("nothing_left_out", "left_out"),
    ):
        messages = sorted(row["message"] for row in problems(instance, "funding_plan", name))
        assert messages == sorted(listed.loc[listed["severity"] == severity, "message"])
    steps = [name for name in latest(instance) if name.startswith("steps/")]
    failed = [row["message"] for step in steps for row in problems(instance, step, "no_failures")]
    assert sorted(failed) == sorted(listed.query("severity == 'failed'")["message"])
    stale = set(sql(home, "FROM source_status WHERE state = 'stale'")["source"])
    for name in ("downloads", "funding_plan"):
        assert {row["source"] for row in problems(instance, name, "no_stale_sources")} == stale
    assert unsynced(home, instance) <= {"report", "fresh_prices"}
