"""The rating of each plant's data."""

from collections.abc import Iterator

from tailrace.records.rating import rate_plant, rate_unusable
from tailrace.tables.flows import DAILY_FLOWS, RECORDED_GENERATION
from tailrace.tables.quality import DATA_QUALITY, QUARANTINE
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task

_READS = (DAILY_FLOWS, RECORDED_GENERATION, QUARANTINE)


def _plan(run: Run) -> Iterator[Task]:
    failed = run.failed_plants
    for plant_id, plant in sorted(run.catalog[0].items()):
        if plant_id in failed:
            reason = "its record failed to load: see the error in run_log"
            yield Task(plant_id, rate_unusable, plant_id, reason, plant_id=plant_id)
        elif run.has_rows(DAILY_FLOWS, plant_id):
            rows = [run.rows(table, plant_id=plant_id) for table in _READS]
            yield Task(plant_id, rate_plant, plant, *rows, plant_id=plant_id)
        else:
            yield Task(plant_id, rate_unusable, plant_id, "no flow record", plant_id=plant_id)


QUALITY = Stage(
    "quality",
    group="validate",
    description="Rates each plant's data from 1 to 4, and gives the reasons.",
    reads=_READS,
    writes=(DATA_QUALITY,),
    plan=_plan,
)
