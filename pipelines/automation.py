"""The price schedule and the sensor on ``inputs/``."""

import zoneinfo

import dagster as dg

from assets.digests import digest
from pipelines.jobs import FULL_RUN, PRICE_REFRESH, run_config
from tailrace.config import suggest
from tailrace.errors import InputError
from tailrace.home import Home, checksum, files_in
from tailrace.settings import load_settings
from tailrace.settings.schedule import ScheduleSettings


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


def price_schedule(home: Home, settings: ScheduleSettings) -> dg.ScheduleDefinition:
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
        return dg.RunRequest(run_config=run_config(now.fetch))

    return dg.ScheduleDefinition(
        name="price_schedule",
        job_name=PRICE_REFRESH,
        cron_schedule=settings.cron,
        execution_timezone=settings.timezone,
        execution_fn=request,
        description=description,
    )


def inputs_sensor(home: Home) -> dg.SensorDefinition:
    @dg.sensor(
        name="inputs_sensor",
        job_name=FULL_RUN,
        minimum_interval_seconds=30,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Starts a run when the content of inputs/ or tailrace.toml changes.",
    )
    def sensor(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        # The inventory is large, and only `tailrace add` and `tailrace plants` read it.
        read = (p for p in files_in(home.inputs) if not p.is_relative_to(home.inputs / "inventory"))
        files = [home.settings_file, *read]
        content = digest(
            [(path.relative_to(home.root).as_posix(), checksum(path)) for path in files]
        )
        if content == context.cursor:
            return dg.SkipReason("Nothing in inputs/ or tailrace.toml has changed.")
        context.update_cursor(content)
        return dg.RunRequest(run_config=run_config(fetch=()))

    return sensor
