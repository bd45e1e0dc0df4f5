"""Assembling the Dagster definitions."""

import dagster as dg

from assets.dagster_assets import downloads, stage_assets, warehouse_asset
from assets.plan_asset import plan_asset, report_asset
from pipelines.automation import inputs_sensor, price_schedule
from pipelines.history import commands_sensor
from pipelines.jobs import jobs
from pipelines.resources import refresh_resource
from tailrace.errors import TailraceError
from tailrace.home import Home
from tailrace.settings import load_settings
from tailrace.settings.schedule import ScheduleSettings
from tailrace.stages import all_stages


def build_definitions(home: Home) -> dg.Definitions:
    """Return the assets, jobs, schedule and sensor of one home folder."""
    try:
        schedule = load_settings(home.settings_file).schedule
    except TailraceError:
        # The UI must still load; a run reports the error, and until then nothing is fetched.
        schedule = ScheduleSettings(fetch=())
    return dg.Definitions(
        assets=[
            downloads,
            *map(stage_assets, all_stages()),
            warehouse_asset(),
            plan_asset(home),
            report_asset(home),
        ],
        jobs=jobs(schedule.fetch),
        schedules=[price_schedule(home, schedule)],
        sensors=[inputs_sensor(home), commands_sensor(home)],
        resources={"refresh": refresh_resource(home)},
        # Steps share one lock and one pass over the home folder, and have workers of their own.
        executor=dg.in_process_executor,
    )
