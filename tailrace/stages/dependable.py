"""Dependable capacity of each simulated plant."""

from collections.abc import Iterator

from tailrace.simulation.dependable_tables import dependable_tables
from tailrace.tables.calibration import CALIBRATION_PARAMETERS
from tailrace.tables.dependable import DEPENDABLE_INCREMENTS, DEPENDABLE_OUTAGES
from tailrace.tables.flows import DAILY_FLOWS
from tailrace.tables.simulation import SIMULATED_PLANTS
from tailrace.wiring.run import Run
from tailrace.wiring.stage import Stage
from tailrace.wiring.task import Task


def _plan(run: Run) -> Iterator[Task]:
    hydrologies = run.settings.hydrologies
    for plant in run.plants:
        if run.has_rows(SIMULATED_PLANTS, plant.id):
            yield Task(
                plant.id,
                dependable_tables,
                plant.physical(),
                run.rows(DAILY_FLOWS, plant_id=plant.id),
                run.rows(CALIBRATION_PARAMETERS, plant_id=plant.id),
                hydrologies,
                run.settings.increments_pct,
                run.settings.dependable.months_at(plant),
                run.settings.dependable.hours_at(plant),
                plant_id=plant.id,
            )


DEPENDABLE = Stage(
    "dependable",
    group="simulate",
    description="Finds the capacity that each plant's water supports through the peak season.",
    reads=(DAILY_FLOWS, CALIBRATION_PARAMETERS, SIMULATED_PLANTS),
    writes=(DEPENDABLE_INCREMENTS, DEPENDABLE_OUTAGES),
    plan=_plan,
    distributed=True,
)
