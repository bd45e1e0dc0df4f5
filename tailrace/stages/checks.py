"""Checks of each plant's file, records and fit."""

from collections.abc import Iterator

from tailrace.simulation.checks.tables import check_plant
from tailrace.tables.checks import PLANT_CHECKS
from tailrace.tables.flows import RECORDED_GENERATION
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    for plant in run.plants:
        if run.has_rows(RECORDED_GENERATION, plant.id):
            generation = run.rows(RECORDED_GENERATION, plant_id=plant.id)
            yield Task(plant.id, check_plant, plant.physical(), generation, plant_id=plant.id)


CHECKS = Stage(
    "checks",
    group="simulate",
    description="Looks for slips in each plant's file and records, and for fits that failed.",
    reads=(RECORDED_GENERATION,),
    writes=(PLANT_CHECKS,),
    plan=_plan,
    distributed=True,
)
