"""The price schedule and the sensor on ``inputs/``."""

import zoneinfo
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

import dagster as dg

from assets.publishing.record import Published, Sources
from assets.running.lock import is_locked
from pipelines.jobs import FULL_RUN, PRICE_REFRESH, run_config
from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.home import Home
from tailrace.settings import load_settings
from tailrace.settings.schedule import ScheduleSettings

_SOURCES_TAG = "tailrace/sources"
#: A run that has not taken the home's lock by now is taken to have died.
_TIME_TO_START = timedelta(minutes=2)
#: Inputs that failed a whole run would most likely fail another at once.
_TIME_TO_RETRY = timedelta(hours=1)


def check_schedule(home: Home, settings: ScheduleSettings) -> None:
    """Refuse a time zone or a cron line that Dagster cannot follow."""
    if settings.timezone not in (zones := zoneinfo.available_timezones()):
        raise InputError(
            f"schedule.timezone: no time zone is called {settings.timezone!r}; "
            f"{suggest(settings.timezone, zones)}",
            file=home.settings_file,
        )
    try:
        dg.ScheduleDefinition(job_name=PRICE_REFRESH, cron_schedule=settings.cron)
    except dg.DagsterInvalidDefinitionError:
        raise InputError(
            f"schedule.cron: {settings.cron!r} is not a cron line; give minute, hour, day, month "
            f"and weekday, as in {ScheduleSettings().cron!r}",
            file=home.settings_file,
        ) from None


def price_schedule(
    home: Home, settings: ScheduleSettings, selection: Sequence[dg.AssetKey]
) -> dg.ScheduleDefinition:
    """Build the schedule. It starts switched off, because it uses the network."""
    description = "Fetches prices and revalues the fleet. Set it under [schedule]."
    try:
        check_schedule(home, settings)
    except InputError as error:
        # The jobs must still load. Every tick fails with this message until it is put right.
        settings, description = ScheduleSettings(), f"Not in working order. {error}"

    def request(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        now = load_settings(home.settings_file).schedule
        check_schedule(home, now)
        return dg.RunRequest(run_config=run_config(now.fetch), asset_selection=selection)

    return dg.ScheduleDefinition(
        name="price_schedule",
        job_name=PRICE_REFRESH,
        cron_schedule=settings.cron,
        execution_timezone=settings.timezone,
        execution_fn=request,
        description=description,
    )


def inputs_sensor(home: Home, selection: Sequence[dg.AssetKey]) -> dg.SensorDefinition:
    @dg.sensor(
        name="inputs_sensor",
        job_name=FULL_RUN,
        minimum_interval_seconds=30,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Starts a run when the inputs differ from those that were last published.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        if _run_under_way(home, context.instance):
            return dg.SkipReason("A run is under way. The inputs are compared when it has ended.")
        version, last = Sources.of(home).version, Published.load(home)
        # A run that this instance lacks has left its pages here out of date.
        run = context.instance.get_run_by_id(last.dagster_run_id)
        stands = run and run.status != dg.DagsterRunStatus.CANCELED and home.warehouse.exists()
        if stands and version == last.sources:
            return dg.SkipReason("Nothing has changed since the last results were published.")
        if failed := _recent_failure(context.instance, version):
            return dg.SkipReason(
                f"Run {failed.run_id} failed on these inputs. It is tried again when they change, "
                "or in an hour."
            )
        return dg.RunRequest(
            run_config=run_config(fetch=()), asset_selection=selection, tags={_SOURCES_TAG: version}
        )

    return sensor


def _run_under_way(home: Home, instance: dg.DagsterInstance) -> bool:
    status = dg.DagsterRunStatus
    starting = dg.RunsFilter(
        job_name=FULL_RUN,
        statuses=[status.NOT_STARTED, status.STARTING, status.STARTED],
        updated_after=datetime.now(UTC) - _TIME_TO_START,
    )
    queued = dg.RunsFilter(job_name=FULL_RUN, statuses=[status.QUEUED])
    return is_locked(home) or any(instance.get_run_records(f, limit=1) for f in (starting, queued))


def _recent_failure(instance: dg.DagsterInstance, version: str) -> dg.DagsterRun | None:
    """Return the latest run, if the sensor started it on these inputs and it has just failed."""
    for record in instance.get_run_records(dg.RunsFilter(job_name=FULL_RUN), limit=1):
        run, age = record.dagster_run, datetime.now(UTC) - record.update_timestamp
        failed = run.status == dg.DagsterRunStatus.FAILURE
        if failed and run.tags.get(_SOURCES_TAG) == version and age < _TIME_TO_RETRY:
            return run
    return None
