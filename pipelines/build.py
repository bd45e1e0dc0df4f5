"""Assembling the Dagster definitions."""

import dagster as dg

from assets.decision import DECISION
from assets.economics import ECONOMICS
from assets.ghg import GHG
from assets.ingest import DOWNLOAD, FRESH_PRICES, INGEST
from assets.markets import MARKETS
from assets.recording.recorder import asset_definitions
from assets.recording.step import Step
from assets.report import report_steps
from assets.running.execute import Progress
from assets.simulate import SIMULATE
from assets.studies import STUDIES
from assets.validate import VALIDATE
from assets.warehouse import WAREHOUSE
from pipelines.automation import inputs_sensor, price_schedule
from pipelines.jobs import jobs
from pipelines.resources import log_progress, refresh_resource
from tailrace.errors import TailraceError
from tailrace.home import Home
from tailrace.settings import load_settings
from tailrace.settings.schedule import ScheduleSettings


def chain(home: Home) -> list[Step]:
    computing = [INGEST, VALIDATE, MARKETS, SIMULATE, ECONOMICS, GHG, DECISION, STUDIES]
    return [DOWNLOAD, *computing, WAREHOUSE, *report_steps(home)]


def chain_keys(home: Home) -> list[dg.AssetKey]:
    """Return each step's own asset.

    To select these is to run everything, without the event that Dagster logs in advance for each
    table that is selected. The tables that change are still recorded.
    """
    return [step.specs[0].key for step in chain(home)]


def build_definitions(home: Home, progress: Progress = log_progress) -> dg.Definitions:
    """Return the assets, jobs, schedule and sensor of one home folder."""
    try:
        schedule = load_settings(home.settings_file).schedule
    except TailraceError:
        # The UI must still load; a run reports the error, and until then nothing is fetched.
        schedule = ScheduleSettings(fetch=())
    return dg.Definitions(
        assets=asset_definitions(chain(home)),
        jobs=jobs(schedule.fetch),
        schedules=[price_schedule(home, schedule, [*chain_keys(home), FRESH_PRICES])],
        sensors=[inputs_sensor(home, chain_keys(home))],
        resources={"refresh": refresh_resource(home, progress)},
        # Steps share one lock and one pass over the home folder, and have workers of their own.
        executor=dg.in_process_executor,
    )
