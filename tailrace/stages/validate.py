"""Screening of each plant's record."""

from collections.abc import Iterator

from tailrace.records.screening import screen_flows
from tailrace.tables.flows import DAILY_FLOWS, RAW_FLOWS
from tailrace.tables.quality import GAP_COUNTS, QUARANTINE
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    for plant in run.plants:
        if run.has_rows(RAW_FLOWS, plant.id):
            raw = run.rows(RAW_FLOWS, plant_id=plant.id)
            settings = run.settings.screening
            yield Task(plant.id, screen_flows, plant.id, raw, settings, plant_id=plant.id)


VALIDATE = Stage(
    "validate",
    group="validate",
    description="Quarantines impossible values and spikes, and fills short gaps.",
    reads=(RAW_FLOWS,),
    writes=(DAILY_FLOWS, QUARANTINE, GAP_COUNTS),
    plan=_plan,
    essential=True,
    distributed=True,
)
